"""The adaptive sampler against its joint distribution."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats
from scipy.special import expit, logit

from bbmf import AdaptiveModel
from bbmf.dataset.data import Data
from bbmf.sampler.chain import TRACES
from bbmf.sampler.models.independent_noise import set_rates
from bbmf.sampler.moves import ALL_MOVES, ENTRIES, FACTORS, ROWS
from bbmf.sampler.record import new_record
from bbmf.sampler.state import new_state, set_effects, set_members
from bbmf.sampler.sweeper import Sweeper
from tests.sampler.drift import HIGHEST_Z, factors_of, largest_z

# The prior of docs/model.md.
PRIOR = {"effect": -1.0, "effect_sd": 1.5, "spread_sd": 1.0, "kappa": 3.0, "kappa_sd": 1.5}


def draw_side(size, rank, prior, random):
    spread = abs(random.normal(0, prior["spread_sd"]))
    offset = random.normal(0, spread, size)
    effect = random.normal(prior["effect"], prior["effect_sd"], rank)
    members = random.random((rank, size)) < expit(offset + effect[:, None])
    return SimpleNamespace(spread=spread, offset=offset, effect=effect, members=members)


def draw_noise(features, prior, random):
    while True:
        mode = random.random((2, 1))
        kappa = np.exp(random.normal(prior["kappa"], prior["kappa_sd"], (2, 1)))
        rates = random.beta(1 + kappa * mode, 1 + kappa * (1 - mode), (2, features))
        if (rates[0] > rates[1]).all():
            return np.hstack([logit(mode), np.log(kappa)]), rates


def state_from_prior(shape, rank, prior, random, rivals=False):
    samples, features = (draw_side(size, rank, prior, random) for size in shape)
    while rivals and (features.members[:, 0] & features.members[:, -1]).any():
        features = draw_side(shape[1], rank, prior, random)
    pool, rates = draw_noise(shape[1], prior, random)
    X = random.random(shape) < np.where(samples.members.T @ features.members, *rates)
    X = np.where(random.random(shape) < 0.15, np.nan, X)
    data = Data.of(X)
    if rivals:
        data.rivals[[0, -1]] = shape[1] - 1, 0

    state = new_state(data, rank, AdaptiveModel(), np.random.SeedSequence(random.integers(2**62)))
    for side, drawn in ((state.samples, samples), (state.features, features)):
        set_members(side, drawn.members)
        set_effects(side, drawn.effect)
        side.offset.ravel()[: side.size] = drawn.offset
        side.spread[0] = drawn.spread
    set_rates(state.model.noise, *rates)
    state.model.pool[:] = pool
    return state, X


def rates_of(state):
    logs = state.model.noise.log_rates[:, ::2].transpose(1, 0, 2).reshape(2, -1)
    return np.exp(logs[:, : state.features.size])


def statistics(state, X):
    W, H = factors_of(state)
    Z, rates, pool = W @ H, rates_of(state), state.model.pool
    probability = np.where(Z, *rates)
    values = [
        Z.mean(),
        Z[-1, -1],
        np.nansum(X * np.log(probability) + (1 - X) * np.log1p(-probability)),
    ]
    values += [*rates.mean(axis=1), *np.log(rates.std(axis=1)), *pool.ravel(), *pool.ravel() ** 2]
    for side, members in ((state.samples, W.T), (state.features, H)):
        standard = side.offset.ravel()[: side.size] / side.spread[0]
        values += [members.mean(), members[:, -1].mean(), (members * standard).mean()]
        values += [side.effect.mean(), side.effect.var(), side.spread[0], (standard**2).mean()]
    return np.array(values, float)


def largest_drift(shape, rank, trials, moves=ALL_MOVES, prior=PRIOR, rivals=False):
    """The z-score of the statistic that 64 sweeps change most."""
    random = np.random.default_rng(1)
    changes = []
    for _ in range(trials):
        state, X = state_from_prior(shape, rank, prior, random, rivals)
        before = statistics(state, X)
        Sweeper(state).run(0, 64, moves)
        changes.append(statistics(state, X) - before)
    return largest_z(changes)


@pytest.mark.slow
@pytest.mark.parametrize(
    "moves", [ENTRIES, ROWS, FACTORS, ALL_MOVES], ids=["entries", "rows", "factors", "all"]
)
def test_each_move_keeps_the_joint_distribution(moves):
    assert largest_drift((6, 5), 3, 1000, moves, rivals=True) < HIGHEST_Z


@pytest.mark.slow
@pytest.mark.parametrize(("shape", "rank"), [((17, 66), 2), ((66, 18), 18), ((130, 131), 3)])
def test_the_joint_distribution_is_kept_across_blocks_and_words(shape, rank):
    assert largest_drift(shape, rank, 400) < HIGHEST_Z


@pytest.mark.parametrize("wrong", [{"effect": -0.6}, {"spread_sd": 1.4}, {"kappa": 2.5}], ids=str)
def test_a_sampler_with_another_prior_drifts(wrong):
    assert largest_drift((6, 5), 3, 500, prior=PRIOR | wrong) > HIGHEST_Z


def test_a_sampler_that_halves_the_weight_of_zeros_drifts(monkeypatch):
    run = Sweeper.run

    def with_wrong_weights(sweeper, first, last, moves):
        for sweep in range(10):
            sweeper.state.model.noise.weights[1] /= 2
            run(sweeper, sweep, sweep + 1, moves)

    monkeypatch.setattr(Sweeper, "run", with_wrong_weights)
    assert largest_drift((6, 16), 3, 500) > HIGHEST_Z


def log_joint_density(state, X):
    """In the coordinates that the sampler moves in: logit m and log κ for the pools."""
    W, H = factors_of(state)
    rates = rates_of(state)
    probability = np.where(W @ H, *rates)
    total = np.nansum(X * np.log(probability) + (1 - X) * np.log1p(-probability))
    for side, members in ((state.samples, W.T), (state.features, H)):
        offset = side.offset.ravel()[: side.size]
        total += stats.bernoulli.logpmf(members, expit(offset + side.effect[:, None])).sum()
        total += stats.norm.logpdf(offset, 0, side.spread[0]).sum()
        total += stats.norm.logpdf(side.effect, PRIOR["effect"], PRIOR["effect_sd"]).sum()
        total += stats.halfnorm.logpdf(side.spread[0], scale=PRIOR["spread_sd"])
    for own, (logit_mode, log_kappa) in zip(rates, state.model.pool, strict=True):
        mode, kappa = expit(logit_mode), np.exp(log_kappa)
        total += stats.beta.logpdf(own, 1 + kappa * mode, 1 + kappa * (1 - mode)).sum()
        total += stats.logistic.logpdf(logit_mode)
        total += stats.norm.logpdf(log_kappa, PRIOR["kappa"], PRIOR["kappa_sd"])
    return total


def test_the_log_posterior_is_the_joint_density_up_to_a_constant():
    state, X = state_from_prior((70, 67), 5, PRIOR, np.random.default_rng(1))
    record, gaps = new_record(state, 0, 30, 0), []
    for sweep in range(30):
        Sweeper(state).run(sweep, sweep + 1, ALL_MOVES, record)
        traced = record.traces[sweep, TRACES.index("log_posterior")]
        gaps.append(traced - log_joint_density(state, X))
    assert np.ptp(gaps) < 1e-4
