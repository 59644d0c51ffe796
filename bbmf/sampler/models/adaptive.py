"""The adaptive model: a logistic prior on W and on H, and noise rates for each feature."""

from typing import Any, NamedTuple

import numpy as np

from bbmf.dataset.data import Data
from bbmf.kernels.bits import ONE, ZERO, lowest_bit
from bbmf.kernels.jit import inline
from bbmf.kernels.lanes import (
    LANES,
    Reals,
    each,
    load,
    where,
)
from bbmf.model.models import AdaptiveModel
from bbmf.sampler.chain import Draws
from bbmf.sampler.coverage import log_prior_ratio as log_prior_ratio
from bbmf.sampler.guesses import BY_LIKENESS
from bbmf.sampler.hooks import draw_prior_of_W, is_updated_by_block
from bbmf.sampler.models import logistic_prior, pooled_rates
from bbmf.sampler.models.independent_noise import (
    COVERED_ONE,
    COVERED_ZERO,
    Noise,
    cells,
    count_cases,
    counted_evidence,
    describe_noise,
    keep_rates,
    new_noise,
    reset_rates,
    set_rates,
)
from bbmf.sampler.models.independent_noise import refresh as refresh
from bbmf.sampler.models.independent_prediction import cell_probabilities as cell_probabilities
from bbmf.sampler.models.independent_prediction import simulations as simulations
from bbmf.sampler.models.logistic_prior import parameters as parameters
from bbmf.sampler.state import (
    Side,
    State,
)

UPDATES_COLUMNS = True
SEARCH = BY_LIKENESS
FAINT_SHARE = 0.5


class Adaptive(NamedTuple):
    noise: Noise
    pool: np.ndarray  # [2, 2]: logit mode and log concentration, of the p11s and of the p10s


def new_model(data: Data, rank: int, model: AdaptiveModel) -> Adaptive:
    return Adaptive(new_noise(data, 0.8, 0.1), pool=np.array([[2.0, 3.0], [-2.0, 3.0]]))


def variables(model: Adaptive) -> list[np.ndarray]:
    return [*model.noise, model.pool]


def restart(state: State, changed: np.ndarray) -> None:
    logistic_prior.restart_prior(state, changed)
    logistic_prior.reset_effects(state.features, changed)
    reset_rates(state.model.noise)


def load_draw(state: State, draw: Draws) -> dict[str, np.ndarray]:
    set_rates(state.model.noise, *draw.rates.astype(float))
    logistic_prior.load_prior(state, draw.parameters)
    return {}


@inline
def evidence(
    model: Adaptive,
    side: Side,
    block: int,
    row: np.ndarray,
    work: np.ndarray,
    slots: tuple[int, int],
) -> Reals:
    """A sample's cells differ in their rates, so they are weighed one by one."""
    if not side.of_samples:
        return counted_evidence(model.noise, block, side, block, row, work, slots)
    weights = model.noise.weights
    from_ones = from_zeros = each(0.0)
    for word in range(len(row)):
        uncovered = ~(load(work, (slots[0], word)) | load(work, (slots[1], word)))
        ones = uncovered & load(side.ones, (block, word))
        zeros = uncovered & load(side.zeros, (block, word))
        left = row[word]
        while left:
            flag = left & (ZERO - left)
            feature = np.uint64(64 * word + lowest_bit(left))
            at = feature // np.uint64(LANES), feature % np.uint64(LANES)
            from_ones = where(ones & flag != 0, from_ones + weights[0][at], from_ones)
            from_zeros = where(zeros & flag != 0, from_zeros + weights[1][at], from_zeros)
            left ^= flag
    return from_ones + from_zeros


@inline
def draw_own_parameters(
    model: Adaptive,
    state: State,
    side: Side,
    block: int,
    work: np.ndarray,
    sweep: int,
    moves: int,
    scoring: bool,
) -> None:
    if is_updated_by_block(state.design, side):
        logistic_prior.update_offsets(side, block, scoring)
    if not side.of_samples:
        count_cases(side, block, model.noise, work)
        pooled_rates.draw_rates(state, block)


@inline
def draw_shared_parameters(
    model: Adaptive, state: State, sweep: int, moves: int, scoring: bool
) -> tuple[float, float, float]:
    log_prior_W, of_samples = draw_prior_of_W(state.design, state)
    log_prior_H, of_features = logistic_prior.draw_effects_and_spread(state, state.features)
    return log_prior_W, log_prior_H, of_samples + of_features + pooled_rates.draw_pools(state)


@inline
def describe(model: Adaptive, state: State) -> tuple[float, float, float, float]:
    return describe_noise(model.noise, state.features.size)


@inline
def keep_parameters(model: Adaptive, state: State, kept: Any, index: int) -> None:
    keep_rates(model.noise, state, kept.rates[index])
    logistic_prior.keep_prior(state.samples, kept.of_model, index)
    mark_faint(model.noise, kept.rates[index, 0], kept.faint[index])


@inline
def mark_faint(noise: Noise, p11: np.ndarray, faint: np.ndarray) -> None:
    """Mark each feature that is never seen, or whose p11 is far below that of all covered cells."""
    ones, zeros = cells(noise, COVERED_ONE), cells(noise, COVERED_ZERO)
    lowest = FAINT_SHARE * ones / max(ones + zeros, 1.0)
    for word in range(len(faint)):
        faint[word] = ZERO
    for feature in range(len(p11)):
        if p11[feature] < lowest or noise.seen[feature // LANES, 0, feature % LANES] == 0:
            faint[feature // 64] |= ONE << np.uint64(feature % 64)
