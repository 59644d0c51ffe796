"""The genome sampler against enumeration, and against its joint distribution."""

from copy import deepcopy
from functools import cache
from itertools import product
from operator import attrgetter
from types import SimpleNamespace

import numba
import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.special import expit

from bbmf.dataset.data import Data
from bbmf.dataset.features import feature_table
from bbmf.kernels.packing import pack, unpack
from bbmf.model.models import GenomeModel
from bbmf.model.outline import Outline
from bbmf.sampler.chain import TRACES, Draws
from bbmf.sampler.models import genome
from bbmf.sampler.models.genome import lines, reference
from bbmf.sampler.models.genome.runs_prior import is_confined
from bbmf.sampler.moves import ALL_MOVES, ENTRIES, FACTORS, REFLECTIONS, ROWS
from bbmf.sampler.record import new_record
from bbmf.sampler.state import DEPARTURE, new_state, set_departures, set_effects, set_members
from bbmf.sampler.sweeper import Sweeper
from tests.sampler.drift import HIGHEST_Z, factors_of, largest_z

# Out of genome order, with three states on one chromosome, three regions, and a mutation.
FEW = [
    "1q_loss",
    "1p_gain",
    "2q21_gain",
    "1q_gain",
    "2p11_gain",
    "1p_loss",
    "2q31_gain",
    "TP53_mut",
]
EVERY_KIND = ["1p_gain", "1p_loss", "1p_loh", "1q_gain", "1q_amp", "1p_amp", "1q_loh", "2p_gain"]
EVERY_KIND += ["t(4;14)"]
# Three families, each with a level of its own, and a mutation on an arm that is in the matrix.
FAMILIES = ["17p_loss", "TP53_mut", "8q24_MYC_amp", "17q_loss", "8q_gain", "8p11_FGFR1_amp"]
FAMILIES += ["9p21_CDKN2A_del", "KRAS_mut"]
MANY = [f"{n}{arm}_{kind}" for kind in ("gain", "loss") for n in range(1, 18) for arm in "pq"]
# The prior of docs/model.md.
PRIOR = {
    # Of crisp features, and of graded ones.
    "means": np.array([[-2, 0, 0, 0, 1, 0, 0], [-2, 0, 0, 0, 2, 1, 2]]),
    "sds": np.array([[2, 3, 2, 1, 1.5, 2, 2], [2, 3, 2, 1, 1, 1, 1]]),
    "variance": (2, 0.1),
    "runs": np.array([[1, 3], [1, 1]]),
    "dirichlet": 1,
    "bound": 0.7,
    # The first factor's outline.
    "core": (),
    "barred": (),
    "strata": 0,
    "departure": (2, 4),
    "shift_variance": (2, 1),
}
# The core has the second of two neighbours, the first of two others, and another chromosome.
OUTLINED = PRIOR | {"core": (2, 3, 7), "barred": (0, 4)}
STRATIFIED = OUTLINED | {"strata": 3}


def structure(names):
    """A copy, which a test may spoil."""
    return deepcopy(_structure(tuple(names)))


@cache
def _structure(names):
    """Reading the names again would take half of each trial."""
    return Data.of(np.zeros((1, len(names))), feature_table(list(names)))


def draw_rates(data, prior, random):
    graded = np.isin(range(len(data.kinds)), prior["core"])
    groups = 16 * graded + 2 * data.kinds + (data.previous >= 0)
    while True:
        means = (
            random.normal(prior["means"], prior["sds"], (16, 2, 7)).swapaxes(0, 1).reshape(32, 7)
        )
        variances = prior["variance"][1] / random.gamma(prior["variance"][0], size=(32, 7))
        logits = random.normal(means[groups], np.sqrt(variances[groups]))
        logits[:, 1:4] += logits[:, :1]
        logits[~graded, 5:] += logits[~graded, 4:5]
        logits[graded, 4:] += logits[graded, :3]
        if (logits[:, 4] > logits[:, 0]).all():
            break
    highest = np.full((7, 2), prior["bound"])
    highest[:4, 0] = 5
    tried = random.normal(size=(200, data.families.max() + 1, 7, 2))
    tried[:, :, 0] = abs(tried[:, :, 0])
    first_allowed = (abs(tried) < highest).argmax(axis=0)
    loadings = np.take_along_axis(tried, first_allowed[None], axis=0)[0]
    pools = np.stack([means, variances], 2)
    return {"logits": logits, "pools": pools, "loadings": loadings, "graded": graded}


def draw_row(data, prior, random, core=(), barred=()):
    while True:
        rates = random.beta(*prior["runs"].T)
        row = np.zeros(len(data.previous) + 1, bool)
        for feature in reference.in_order(data):
            row[feature] = random.random() < rates[int(row[data.previous[feature]])]
        has_rivals = (row[:-1] & row[data.rivals]).any()
        is_within = row[list(core)].all() and not row[list(barred)].any()
        if is_within and not has_rivals and len(set(data.chromosomes.numbers[row[:-1]])) != 1:
            return row[:-1], np.log([rates, 1 - rates]).T


def draw_from_prior(data, samples, rank, prior, random):
    v = SimpleNamespace(**draw_rates(data, prior, random))
    outlines = [(prior["core"], prior["barred"]), *[()] * (rank - 1)]
    rows = [draw_row(data, prior, random, *outline) for outline in outlines]
    v.barred = np.isin(range(len(data.kinds)), prior["barred"])
    v.H, v.runs = map(np.array, zip(*rows, strict=True))
    v.spread = stats.norm.ppf(random.uniform(0.5, stats.norm.cdf(0.5)))
    v.effects = random.normal(-1, 1.5, rank)
    v.offsets = random.normal(0, v.spread, samples)
    draw_strata(v, samples, prior, random)
    v.W = random.random((samples, rank)) < expit(v.offsets[:, None] + v.stratum_effects[v.stratum])
    v.shares = random.dirichlet(
        np.full(16, prior["dirichlet"]), (len(v.stratum_effects), len(v.loadings))
    )
    below = v.shares.cumsum(axis=2)[v.stratum]
    v.levels = (below <= random.random((*below.shape[:2], 1))).sum(axis=2).T
    return v


def draw_strata(v, samples, prior, random):
    """The strata take turns, and the last is the smallest."""
    count, (sd, widest), (shape, scale) = (
        prior[key] for key in ("strata", "departure", "shift_variance")
    )
    v.stratum, v.departures, v.shifts = np.zeros(samples, int), np.zeros((0, len(v.H))), None
    if count:
        v.stratum = np.arange(samples) % (2 * count - 1) // 2
        inside = stats.norm.cdf(widest / sd)
        v.departures = sd * stats.norm.ppf(random.uniform(1 - inside, inside, (count, len(v.H))))
        v.shift_variances = scale / random.gamma(shape, size=3)
        v.shifts = random.normal(0, np.sqrt(v.shift_variances), (count, len(v.logits), 3))
    v.stratum_effects = v.effects + (v.departures if count else np.zeros((1, 1)))


def in_strata(data, v):
    return data if v.shifts is None else data.in_strata(v.stratum)


def given(v, **changes):
    """What the reference likelihood takes."""
    variables = v.W @ v.H, v.levels, v.logits, v.loadings, v.graded, v.shifts
    return reference.Variables(*variables)._replace(**changes)


def state_of(v, X, names, seed):
    data = in_strata(structure(names)._replace(ones=X == 1, zeros=X == 0), v)
    state = new_state(data, len(v.H), GenomeModel(), np.random.SeedSequence(seed))
    first = (np.arange(len(v.H)) == 0)[:, None]
    genome.keep_within(state, Outline(v.H, first & v.graded, ~(first & v.barred), v.graded))
    set_members(state.samples, v.W.T)
    set_members(state.features, v.H)
    set_effects(state.samples, v.effects)
    state.samples.offset.ravel()[: len(X)], state.samples.spread[0] = v.offsets, v.spread
    set_parameters(state, v)
    return state, data


def set_parameters(state, v):
    for name in ("logits", "pools", "loadings", "levels", "runs"):
        getattr(state.model, name)[:] = getattr(v, name)
    state.model.log_shares[:] = np.log(v.shares)
    if v.shifts is not None:
        state.model.shifts[:], state.model.shift_variances[:] = v.shifts, v.shift_variances
        set_departures(state.samples, v.departures.T)


def statistics_of_strata(state, data):
    """Some of them tie each stratum's variables to that stratum's own samples."""
    if not data.stratum_count:
        return []
    model, W, departures = state.model, factors_of(state).W, state.samples.by_stratum[DEPARTURE].T
    values = [
        *departures.ravel(),
        (departures**2).mean(),
        (departures[data.stratum] * (W - 0.5)).mean(),
    ]
    values += [*np.log(model.shift_variances), *np.abs(model.shifts).mean(axis=(0, 1))]
    values += [
        *model.shifts[:, :, 0].mean(axis=1),
        model.log_shares[data.stratum, -1, model.levels[-1]].mean(),
    ]
    return [*values, (model.shifts[data.stratum, :, 0] * (1.0 * data.ones - data.zeros)).mean()]


def statistics(state, data, graded):
    model, (W, H) = state.model, factors_of(state)
    Z = W @ H
    shifts = model.shifts if data.stratum_count else None
    fit = reference.log_likelihoods(
        data, reference.Variables(Z, model.levels, model.logits, model.loadings, graded, shifts)
    )
    followers, used = data.previous >= 0, np.unique(model.group)
    values = [fit.sum(), Z.mean(), W.mean(), W[-1, 0], state.samples.effect.mean()]
    values += [state.samples.spread[0]]
    values += [H.mean(), H[:, -1].mean(), (H & H[:, data.previous])[:, followers].mean()]
    values += [
        *model.runs[:, :, 0].mean(axis=0),
        *model.loadings.ravel(),
        (model.loadings**2).sum(),
    ]
    values += [*model.logits[followers].mean(axis=0), *model.logits[:, ::4].std(axis=0)]
    values += [*H[0, :8], *model.logits[graded].sum(axis=0), *model.pools[16:, 4:, 0].sum(axis=0)]
    values += [*model.pools[1, :, 0] ** 2, np.log(model.pools[used, ::4, 1]).mean()]
    values += [sum(len(set(data.chromosomes.numbers[row])) == 1 for row in H)]
    values += statistics_of_strata(state, data)
    for family, levels in enumerate(model.levels):
        values += [levels.mean(), levels @ data.ones[:, data.families == family].sum(axis=1)]
    return np.array([*values, model.log_shares.mean()], float)


def largest_drift(names, samples, trials, moves=ALL_MOVES, prior=PRIOR, spoil=None):
    random, shape, changes = np.random.default_rng(1), structure(names), []
    loci = pd.factorize(feature_table(names)["locus"])[0]
    for trial in range(trials):
        v = draw_from_prior(shape, samples, 2, prior, random)
        # Whole loci go missing, as in real cohorts.
        observed = (random.random((samples, len(names))) > 0.15)[:, loci]
        X = reference.simulate(in_strata(shape, v), given(v), observed, random)
        state, data = state_of(v, X, names, trial)
        before = statistics(state, data, v.graded)
        if spoil:
            spoil(state)
        Sweeper(state).run(0, 96, moves)
        changes.append(statistics(state, data, v.graded) - before)
    return largest_z(changes)


@pytest.mark.slow
@pytest.mark.parametrize(
    "moves", [ENTRIES, ROWS, FACTORS], ids=["entries and runs", "rows", "factors"]
)
def test_each_move_keeps_the_joint_distribution(moves):
    assert largest_drift(FEW, 7, 800, moves) < HIGHEST_Z


@pytest.mark.slow
@pytest.mark.parametrize(
    "moves", [ENTRIES, ROWS, FACTORS], ids=["entries and runs", "rows", "factors"]
)
def test_each_move_keeps_it_within_an_outline_and_with_every_kind_of_event(moves):
    assert largest_drift(EVERY_KIND, 7, 500, moves, OUTLINED) < HIGHEST_Z


@pytest.mark.slow
@pytest.mark.parametrize("part", ["cores", "barred", "model.grade"])
def test_a_sampler_that_forgets_a_part_of_the_outline_drifts(part):
    def forget(state):
        attrgetter(part)(state).fill(0)

    assert largest_drift(EVERY_KIND, 7, 150, prior=OUTLINED, spoil=forget) > HIGHEST_Z


@pytest.mark.slow
@pytest.mark.parametrize("prior", [PRIOR, STRATIFIED], ids=["plain", "stratified"])
def test_it_is_kept_with_peaks_and_mutations(prior):
    assert largest_drift(FAMILIES, 19, 300, prior=prior) < HIGHEST_Z


@pytest.mark.slow
def test_a_sampler_with_one_burden_for_all_families_drifts():
    def merge(state):
        state.model.family[:], state.model.of_family[1:] = 0, 0
        state.model.of_family[0] = 255

    assert largest_drift(FAMILIES, 19, 100, spoil=merge) > HIGHEST_Z


@pytest.mark.slow
def test_the_joint_distribution_is_kept_across_blocks_and_words():
    assert largest_drift(MANY, 67, 250) < HIGHEST_Z


@pytest.mark.slow
@pytest.mark.parametrize(
    "wrong",
    [
        {"runs": np.array([[1, 3], [4, 1]])},
        {"variance": (2, 0.3)},
        {"dirichlet": 3},
        {"bound": 0.4},
    ],
    ids=["runs", "variance", "shares", "loadings"],
)
def test_a_sampler_with_another_prior_drifts(wrong):
    assert largest_drift(FEW, 7, 200, prior=PRIOR | wrong) > HIGHEST_Z


def _forget_neighbours(state):
    state.model.codes[state.model.codes < 16] %= 4
    state.model.codes_seen[:] = 0b1111


def _allow_one_chromosome(state):
    state.model.chromosomes.numbers[:] = range(len(state.model.previous))


@pytest.mark.slow
@pytest.mark.parametrize("spoil", [_forget_neighbours, _allow_one_chromosome])
def test_a_broken_sampler_drifts(spoil):
    assert largest_drift(FEW, 20, 300, spoil=spoil) > HIGHEST_Z


@pytest.mark.slow
@pytest.mark.parametrize(
    ("samples", "moves"), [(19, ALL_MOVES), (7, ROWS), (7, FACTORS)], ids=["all", "rows", "factors"]
)
def test_each_move_keeps_it_with_strata(samples, moves):
    assert largest_drift(EVERY_KIND, samples, 400, moves, STRATIFIED) < HIGHEST_Z


@pytest.mark.slow
@pytest.mark.parametrize(
    ("names", "samples", "trials", "prior"),
    [(MANY, 19, 60, PRIOR), (EVERY_KIND, 67, 400, OUTLINED), (FAMILIES, 19, 300, STRATIFIED)],
    ids=["large groups", "outlined", "stratified"],
)
def test_reflections_keep_it(names, samples, trials, prior):
    assert largest_drift(names, samples, trials, ENTRIES + REFLECTIONS, prior) < HIGHEST_Z


def _one_background(state):
    state.model.stratum[:] = 0


def _one_prevalence(state):
    state.samples.stratum[:] = 0


@pytest.mark.slow
@pytest.mark.parametrize(
    ("wrong", "spoil"),
    [
        ({}, _one_background),
        ({}, _one_prevalence),
        ({"departure": (1, 4)}, None),
        ({"shift_variance": (2, 0.4)}, None),
    ],
    ids=["one background", "one prevalence", "departures", "shifts"],
)
def test_a_broken_sampler_of_strata_drifts(wrong, spoil):
    assert largest_drift(EVERY_KIND, 19, 100, prior=STRATIFIED | wrong, spoil=spoil) > HIGHEST_Z


# In FEW, graded features come before crisp ones, after them, and after each other.
GRADED = (2, 3, 4, 5, 34, 37)
every_grade = pytest.mark.parametrize(
    ("core", "strata"), [((), 0), (GRADED, 0), (GRADED, 3)], ids=["crisp", "graded", "stratified"]
)


def example(names, samples, core, strata):
    random, shape = np.random.default_rng(1), structure(names)
    v = draw_from_prior(
        shape, samples, 3, PRIOR | {"sds": PRIOR["sds"] / 3, "strata": strata}, random
    )
    v.graded = np.isin(range(len(names)), core)
    observed = np.ones((samples, len(names)), bool)
    X = reference.simulate(in_strata(shape, v), given(v), observed, random)
    return v, X


@every_grade
def test_the_traced_likelihood_is_the_references_with_the_level_summed_out(core, strata):
    names = [*MANY, "TP53_mut", "KRAS_mut"]
    v, X = example(names, 70, core, strata)
    X[np.random.default_rng(1).random(X.shape) < 0.1] = np.nan
    state, data = state_of(v, X, names, 1)
    record = new_record(state, 0, 1, 0)
    Sweeper(state).run(0, 1, 0, record)
    likelihoods = sum(
        v.shares[v.stratum[:, None], [0, 1], levels].prod(axis=1)
        * np.exp(reference.log_likelihoods(data, given(v, levels=np.tile(levels, (70, 1)).T)))
        for levels in product(range(16), repeat=2)
    )
    expected = np.log(likelihoods).sum()
    assert record.traces[0, TRACES.index("log_likelihood")] == pytest.approx(expected, abs=1e-6)


@numba.njit
def terrain_after(model, line, step):
    lines.slide(model, line, step)
    return lines.likelihood_on(model, line)


@pytest.mark.slow
@every_grade
def test_a_line_has_the_height_and_slope_of_the_reference_likelihood(core, strata):
    """A wrong slope would keep the posterior, but lose the speed of the reflections."""
    v, X = example(MANY, 200, core, strata)
    state, data = state_of(v, X, MANY, 1)
    Sweeper(state).run(0, 1, 0)
    model, step = state.model, 1e-3
    now = given(v, Z=factors_of(state).Z, levels=model.levels, logits=model.logits)
    now = now._replace(loadings=model.loadings, shifts=model.shifts if strata else None)
    for moved, rate in product(range(3), range(7)):
        line = lines.Line(0, len(MANY), moved, rate, 0)
        here = terrain_after(model, line, 0.0)
        before = reference.log_likelihoods(data, now).sum()
        there = terrain_after(model, line, step)
        gain = reference.log_likelihoods(data, now).sum() - before
        assert there.height - here.height == pytest.approx(gain, abs=1e-6)
        assert (here.slope + there.slope) / 2 == pytest.approx(gain / step, abs=1e-2)
        if rate < 4 and moved != lines.LOGIT:  # with no floor, the information is the curvature
            assert here.information == pytest.approx((here.slope - there.slope) / step, rel=0.01)


def one_draw(v):
    parameters = {"feature_logits": v.logits.T, "loadings": v.loadings, "sample_levels": v.levels}
    parameters["feature_grades"] = v.graded.astype(np.uint8)
    if v.shifts is not None:
        parameters["feature_shifts_by_stratum"] = v.shifts.swapaxes(1, 2)
    arrays = {"W": pack(v.W.T), "H": pack(v.H), "faint": np.zeros(1), "rates": np.zeros(1)}
    return Draws.from_arrays({name: a[None] for name, a in (arrays | parameters).items()})


def every_genome(v, sample):
    """Each genome that the features of FEW allow, and its probability for one sample."""
    shape = structure(FEW)
    X = np.array(list(product([0.0, 1.0], repeat=len(FEW))))
    X = X[~((X == 1) & (X[:, shape.rivals] == 1) & (shape.rivals >= 0)).any(axis=1)]
    masked = np.where((shape.gain_of >= 0) & (X[:, shape.gain_of] == 1), np.nan, X)
    Z, levels = np.tile(v.W[sample] @ v.H, (len(X), 1)), v.levels[:, [sample] * len(X)]
    data = Data.of(masked, feature_table(FEW))._replace(strata=np.full(len(X), v.stratum[sample]))
    return X, np.exp(reference.log_likelihoods(data, given(v, Z=Z, levels=levels)))


@every_grade
def test_the_likelihood_sums_to_one_and_simulation_follows_it(core, strata):
    v, X = example(FEW, 5, core, strata)
    genomes, probabilities = every_genome(v, 4)
    assert probabilities.sum() == pytest.approx(1)
    v.W, v.stratum, X = (own[[4] * 40_000] for own in (v.W, v.stratum, X))
    v.levels = v.levels[:, [4] * 40_000]
    data = in_strata(Data.of(X, feature_table(FEW)), v)
    cohorts = genome.simulations(one_draw(v).take(0), data, np.random.default_rng(1))
    first, second = 1.0 * next(cohorts), 1.0 * next(cohorts)
    together, shares = (genomes.T * probabilities) @ genomes, probabilities @ genomes
    for found in (first, second):
        assert found.T @ found / len(found) == pytest.approx(together, abs=0.01)
    assert first.T @ second / len(first) == pytest.approx(np.outer(shares, shares), abs=0.01)


@every_grade
def test_a_prediction_is_the_probability_given_the_other_observed_loci(core, strata):
    v, X = example(FEW, 30, core, strata)
    loci = pd.factorize(feature_table(FEW)["locus"])[0]
    X[(np.random.default_rng(1).random(X.shape) < 0.3)[:, loci]] = np.nan
    found = genome.cell_probabilities(one_draw(v), in_strata(Data.of(X, feature_table(FEW)), v))
    for sample, cells in enumerate(X):
        genomes, probabilities = every_genome(v, sample)
        for feature, locus in enumerate(loci):
            known = (loci != locus) & ~np.isnan(cells)
            weights = probabilities * (genomes[:, known] == cells[known]).all(axis=1)
            assert found[sample, feature] == pytest.approx(
                np.average(genomes[:, feature], weights=weights)
            )


@every_grade
def test_new_samples_factors_match_enumeration(core, strata):
    v, X = example(MANY, 20, core, strata)
    v.spread, v.offsets = 1e-3, np.zeros(20)
    state, data = state_of(v, X, MANY, 1)
    sweeper, carried = Sweeper(state), np.zeros((3, 20))
    for _ in range(steps := 6000):
        sweeper.run_samples_only(0, 8, ENTRIES + ROWS)
        carried += unpack(state.samples.members, 20)
    rows = np.array(list(product([False, True], repeat=3)))
    joint = np.zeros((len(rows), 20))
    for (number, row), level in product(enumerate(rows), range(16)):
        Z, levels = np.tile(row @ v.H, (20, 1)), np.full((1, 20), level)
        fit = reference.log_likelihoods(data, given(v, Z=Z, levels=levels))
        joint[number] += v.shares[v.stratum, 0, level] * np.exp(
            fit + v.stratum_effects[v.stratum] @ row
        )
    assert carried / steps == pytest.approx(rows.T @ joint / joint.sum(axis=0), abs=0.04)


@numba.njit
def confined(model, row):
    return is_confined(model, row)


@pytest.mark.slow
def test_the_kernel_and_the_dataset_agree_on_which_rows_span_two_chromosomes():
    names = ["8p_gain", "8q_gain", "9p_loss", "MYC_gain", "MYC_amp", "PVT1_gain", "MYC", "TP53"]
    names += ["MYC_mut", "MYC.T58A_mut", "NBN_mut"]
    data = Data.of(np.zeros((1, len(names))), feature_table(names))
    model, H = (
        genome.new_model(data, 1, GenomeModel()),
        unpack(np.arange(2048, dtype="u8")[:, None], 11),
    )
    expected = H.any(axis=1) & ~data.chromosomes.spanned(H)
    assert [confined(model, row) for row in pack(H)] == expected.tolist()
