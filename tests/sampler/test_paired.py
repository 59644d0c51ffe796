"""The joint sampler of a patient's times against enumeration and against its joint distribution."""

from itertools import product

import numpy as np
import pytest
from scipy.special import expit

from bbmf.dataset.data import Data
from bbmf.kernels.packing import pack, unpack
from bbmf.model.models import AdaptiveModel, GenomeModel
from bbmf.sampler import run as run_module
from bbmf.sampler import sweeper
from bbmf.sampler.chain import TRACES
from bbmf.sampler.checkpoint import resume, save_checkpoint
from bbmf.sampler.models.genome import reference
from bbmf.sampler.models.independent_noise import set_rates
from bbmf.sampler.moves import ALL_MOVES, ENTRIES, FACTORS, REFLECTIONS, ROWS
from bbmf.sampler.record import new_record
from bbmf.sampler.run import Run
from bbmf.sampler.state import DEPARTURE, new_state, set_effects, set_members
from bbmf.sampler.sweeper import Sweeper
from tests.sampler import test_genome, test_run
from tests.sampler.drift import HIGHEST_Z, factors_of, largest_z

pytestmark = pytest.mark.slow

# Out of order: patient 0 at three times, with two samples at the second, and patient 1 once.
VISITS = np.array([[0, 7.0], [1, 0], [0, 2], [0, -1], [0, 2]])
X = np.array([[1, 1, 0], [0, 1, 1], [1, np.nan, 1], [1, 0, 0], [0, 0, 1]])
H = np.array([[1, 1, 0], [0, 1, 1]], bool)
P11, P10, EFFECTS = 0.8, 0.2, np.array([-1.0, 0.3])
KEPT, ACQUIRED, DISCORDANCE = np.array([0.9, 0.3]), np.array([0.1, 0.6]), 0.15


def bernoulli(value, probability):
    return np.where(value, probability, 1 - probability).prod()


def exact_posterior():
    """Of all 1,024 values of W, with the state at the time of two samples summed out."""
    weights = np.zeros(1024)
    for number, middle in product(range(1024), product([0, 1], repeat=2)):
        W = (number >> np.arange(10) & 1).reshape(5, 2)
        last, alone, one, first, other = W
        weights[number] += (
            bernoulli([first, alone], expit(EFFECTS))
            * bernoulli(middle, np.where(first, KEPT, ACQUIRED))
            * bernoulli([one != middle, other != middle], DISCORDANCE)
            * bernoulli(last, np.where(middle, KEPT, ACQUIRED))
            * bernoulli(X[~np.isnan(X)], np.where(W @ H, P11, P10)[~np.isnan(X)])
        )
    return weights / weights.sum()


def distance_from_exact(moves, spoil=None):
    """Total variation, over 1,000 copies of the two patients."""
    copies = 1000
    visits = np.vstack([VISITS + np.array([2 * copy, 0]) for copy in range(copies)])
    data = Data.of(np.tile(X, (copies, 1)))._replace(visits=visits)
    state = new_state(data, 2, AdaptiveModel(), np.random.SeedSequence(1))
    set_members(state.features, H)
    set_effects(state.samples, EFFECTS)
    set_rates(state.model.noise, np.full(3, P11), np.full(3, P10))
    state.samples.spread[0], state.design.discordance[0] = 1e-3, DISCORDANCE
    state.design.transitions.T[:] = ACQUIRED, KEPT
    if spoil:
        spoil(state.design)
    runner, counts = Sweeper(state), np.zeros(1024)
    for step in range(-10, 200):
        runner.run_samples_only(0, 1, moves)
        numbers = factors_of(state).W.reshape(copies, 10) @ (1 << np.arange(10))
        counts += np.bincount(numbers, minlength=1024) * (step >= 0)
    return abs(counts / counts.sum() - exact_posterior()).sum() / 2


@pytest.mark.parametrize("moves", [ENTRIES, ENTRIES + ROWS], ids=["columns", "and rows"])
def test_the_joint_sampler_matches_enumeration(moves):
    assert distance_from_exact(moves) < 0.03


def _forget_the_last_link(design):
    design.follows[2::4] = False


def _share_one_pair_of_rates(design):
    design.transitions[:] = design.transitions.mean(axis=0)


@pytest.mark.parametrize("spoil", [_forget_the_last_link, _share_one_pair_of_rates])
def test_a_broken_sampler_misses_the_enumeration(spoil):
    assert distance_from_exact(ENTRIES, spoil) > 0.1


def state_from_prior(copies, random, shapes=(1, 1), strata=0):
    """The genome model. Each copy holds the five samples of VISITS."""
    shape = test_genome.structure(test_genome.FEW)
    v = test_genome.draw_from_prior(
        shape, 5 * copies, 2, test_genome.PRIOR | {"strata": strata}, random
    )
    # A patient's stratum is that of their first sample, whatever the later ones'.
    effects = v.stratum_effects[v.stratum.reshape(copies, 5)[:, [3, 1]]]
    offsets = random.normal(0, v.spread, (copies, 2))
    transitions, discordance = random.beta(*shapes, (2, 2)), random.random() / 2

    def carried(probability):
        return random.random((copies, 2)) < probability

    first, alone = (
        carried(expit(offsets[:, [patient]] + effects[:, patient])) for patient in range(2)
    )
    middle = carried(np.where(first, *transitions.T[::-1]))
    last = carried(np.where(middle, *transitions.T[::-1]))
    rows = last, alone, middle ^ carried(discordance), first, middle ^ carried(discordance)
    W = np.stack(rows, axis=1).reshape(-1, 2)
    observed = np.ones((len(W), len(test_genome.FEW)), bool)
    shape = test_genome.in_strata(shape, v)
    cells = reference.simulate(shape, test_genome.given(v, Z=W @ v.H), observed, random)
    visits = np.vstack([VISITS + np.array([2 * copy, 0]) for copy in range(copies)])
    data = shape._replace(ones=cells == 1, zeros=cells == 0, visits=visits)

    state = new_state(data, 2, GenomeModel(), np.random.SeedSequence(random.integers(2**62)))
    set_members(state.samples, W.T)
    set_members(state.features, v.H)
    set_effects(state.samples, v.effects)
    test_genome.set_parameters(state, v)
    state.samples.spread[0] = v.spread
    design = state.design
    design.V[:] = pack(np.stack([first, middle, last, alone], axis=1).reshape(-1, 2))[:, 0]
    set_members(design.patients, np.stack([first, alone], axis=1).reshape(-1, 2).T)
    design.patients.offset.ravel()[: offsets.size] = offsets.ravel()
    design.transitions[:], design.discordance[0] = transitions, discordance
    return state, data


def log_prior_terms(state):
    """log p of the first visits, of the later ones, and of the samples that share a visit."""
    design, W = state.design, factors_of(state).W.reshape(-1, 5, 2)
    V = unpack(design.V[:, None], 2).reshape(-1, 4, 2)
    offsets = design.patients.offset.ravel()[: 2 * len(V)].reshape(-1, 2, 1)
    if state.samples.by_stratum.size:
        strata = state.model.stratum.reshape(-1, 5)[:, [3, 1]]
        offsets = offsets + state.samples.by_stratum[DEPARTURE].T[strata]
    terms = (
        (V[:, [0, 3]], expit(offsets + state.samples.effect)),
        (V[:, 1:3], np.where(V[:, :2], *design.transitions.T[::-1])),
        (W[:, [2, 4]] != V[:, [1]], design.discordance),
    )
    return [np.log(np.where(value, p, 1 - p)).sum() for value, p in terms]


def largest_drift(copies, trials, moves, shapes=(1, 1), strata=0):
    def statistics():
        design, W = state.design, factors_of(state).W.reshape(-1, 5, 2)
        own = [*log_prior_terms(state), *W.mean(axis=(0, 2)), (W[:, 0] == W[:, 3]).mean()]
        own += [*design.transitions.mean(axis=0), design.discordance[0], state.samples.spread[0]]
        own += test_genome.statistics_of_strata(state, data)
        return np.array([*own, *test_genome.statistics(state, data, state.model.grade == 1)[:8]])

    random, changes = np.random.default_rng(1), []
    for _ in range(trials):
        state, data = state_from_prior(copies, random, shapes, strata)
        before = statistics()
        Sweeper(state).run(0, 96, moves)
        changes.append(statistics() - before)
    return largest_z(changes)


@pytest.mark.parametrize(
    ("copies", "moves"),
    [(2, ROWS), (2, FACTORS), (33, ALL_MOVES), (2, ENTRIES + REFLECTIONS)],
    ids=["rows", "factors", "all, across words", "reflections"],
)
def test_each_move_keeps_the_joint_distribution(copies, moves):
    assert largest_drift(copies, 400, moves) < HIGHEST_Z


def test_the_joint_distribution_is_kept_with_strata():
    assert largest_drift(4, 400, ALL_MOVES, strata=3) < HIGHEST_Z


def test_a_sampler_with_another_prior_drifts():
    assert largest_drift(2, 150, ALL_MOVES, shapes=(3, 1)) > HIGHEST_Z


@pytest.mark.parametrize("strata", [0, 3])
def test_the_traced_prior_of_W_is_its_density(strata):
    state, _ = state_from_prior(20, np.random.default_rng(1), strata=strata)
    record = new_record(state, 0, 9, 0)
    Sweeper(state).run(0, 9, ALL_MOVES, record)
    traced = record.traces[-1, TRACES.index("log_prior_W")]
    assert traced == pytest.approx(sum(log_prior_terms(state)))


def test_threads_slices_and_checkpoints_change_nothing(monkeypatch, tmp_path):
    samples = np.arange(len(test_run.X))
    data = test_run.DATA._replace(visits=np.column_stack([samples % 40, samples % 7 // 3]))
    data = data.in_strata(samples % 40 % 3)
    recipe = test_run.recipe(GenomeModel(), sweeps=200, burn_in=150)
    whole = test_run.finished(Run(data, recipe))
    monkeypatch.setattr(sweeper, "SECONDS_PER_THREAD", 1e-9)
    monkeypatch.setattr(run_module, "SLICE_SECONDS", 3e-4)
    run = Run(data, recipe, threads=3)
    while run.done < recipe.sweeps:
        run.advance()
        save_checkpoint(run, "origin", tmp_path / "chain.npz")
        run = Run(data, recipe, threads=3)
        resume(run, "origin", tmp_path / "chain.npz")
    np.testing.assert_equal(test_run.finished(run), whole)
