"""Cells that are independent given Z, at the rate p11 (rate 0) if covered, else p10 (rate 1).

This is the likelihood of the paper's model and of the adaptive one.
"""

from typing import Any, NamedTuple

import numpy as np

from bbmf.dataset.data import Data
from bbmf.kernels.bits import ZERO
from bbmf.kernels.blocks import aligned, block_count, in_blocks
from bbmf.kernels.elementary import exp, log, log_ratio
from bbmf.kernels.jit import inline, routine
from bbmf.kernels.lanes import (
    LANES,
    Flags,
    Reals,
    any_of,
    as_reals,
    count,
    each,
    lane_numbers,
    load,
    popcounts,
    store,
    total,
    where,
)
from bbmf.kernels.random import uniforms
from bbmf.sampler.state import (
    Side,
    State,
)

# Rows of `Noise.counts` and `Noise.log_rates`: the four cases of (Z, X).
COVERED_ONE, COVERED_ZERO, UNCOVERED_ONE, UNCOVERED_ZERO = range(4)
MOST_SHRINKINGS = 60
# Rates that a slice step proposes stay this far from 0 and 1, where their logarithms fail.
MARGIN = 1e-14


class Noise(NamedTuple):
    """Each feature's noise rates, laid out as the features are."""

    seen: np.ndarray  # [block, 2, lane]: the numbers of ones and of zeros
    counts: np.ndarray  # [block, case, lane]
    log_rates: np.ndarray  # [block, case, lane]: log of p11, 1 − p11, p10 and 1 − p10
    weights: np.ndarray  # [2, block, lane]: what covering a one, or a zero, adds to log likelihood


def new_noise(data: Data, p11: float, p10: float) -> Noise:
    blocks = block_count(data.ones.shape[1])
    noise = Noise(
        seen=in_blocks(np.stack([data.ones.sum(axis=0), data.zeros.sum(axis=0)], axis=1), float),
        counts=aligned((blocks, 4, LANES)),
        log_rates=aligned((blocks, 4, LANES)),
        weights=aligned((2, blocks, LANES)),
    )
    set_rates(noise, p11, p10)
    return noise


def set_rates(noise: Noise, p11: float | np.ndarray, p10: float | np.ndarray) -> None:
    """Set the noise rates: one for all features, or one each."""
    rates = np.tile([[0.75], [0.25]], noise.weights[0].size)
    for row, given in zip(rates, (p11, p10), strict=True):
        row[: np.size(given) if np.ndim(given) else None] = given
    rates = rates.clip(1e-300, 1 - 1e-16)
    logs = np.stack([np.log(rates), np.log1p(-rates)], axis=1).reshape(4, -1, LANES)
    noise.log_rates[:] = logs.transpose(1, 0, 2)
    noise.weights[:] = logs[:2] - logs[2:]


def reset_rates(noise: Noise) -> None:
    """Rates that have grown round the old factors would turn freshly guessed ones away."""
    covered_ones, covered_zeros, bare_ones, bare_zeros = noise.counts.sum(axis=(0, 2))
    p11 = max((covered_ones + 8) / (covered_ones + covered_zeros + 10), 0.7)
    set_rates(noise, p11, min((bare_ones + 1) / (bare_ones + bare_zeros + 10), p11 / 2))


@inline
def refresh(model: Any, state: State) -> None:
    """Nothing to do, as `set_rates` sets the weights too."""


@inline
def counted_evidence(
    noise: Noise,
    rates: int,
    side: Side,
    block: int,
    row: np.ndarray,
    work: np.ndarray,
    slots: tuple[int, int],
) -> Reals:
    """The evidence, where all of a unit's cells share the rates of one lane of block `rates`.

    Each newly covered one adds log(p11/p10), and each zero log((1 − p11)/(1 − p10)).
    """
    ones = zeros = each(ZERO)
    for word in range(len(row)):
        alone = row[word] & ~(load(work, (slots[0], word)) | load(work, (slots[1], word)))
        ones += popcounts(alone & load(side.ones, (block, word)))
        zeros += popcounts(alone & load(side.zeros, (block, word)))
    weights = noise.weights
    return as_reals(ones) * load(weights, (0, rates)) + as_reals(zeros) * load(weights, (1, rates))


@inline
def describe_noise(noise: Noise, size: int) -> tuple[float, float, float, float]:
    """The hook `describe`, with the rates averaged over the first `size` features."""
    log_likelihood = p11 = p10 = covered = each(0.0)
    for block in range(len(noise.counts)):
        for case in range(4):
            number = load(noise.counts, (block, case))
            log_likelihood += number * load(noise.log_rates, (block, case))
            if case in (COVERED_ONE, COVERED_ZERO):
                covered += number
        if block * LANES < size:
            real = lane_numbers() < size - block * LANES
            p11 += where(real, exp(load(noise.log_rates, (block, COVERED_ONE))), 0.0)
            p10 += where(real, exp(load(noise.log_rates, (block, UNCOVERED_ONE))), 0.0)
    return total(log_likelihood), total(p11) / size, total(p10) / size, total(covered)


@inline
def keep_rates(noise: Noise, state: State, rates: np.ndarray) -> None:
    for rate in range(2):
        for block in range(len(noise.log_rates)):
            store(state.scratch, 0, exp(load(noise.log_rates, (block, 2 * rate))))
            for lane in range(min(LANES, state.features.size - block * LANES)):
                rates[rate, block * LANES + lane] = state.scratch[0, lane]


@inline
def count_cases(features: Side, block: int, noise: Noise, work: np.ndarray) -> None:
    """Count each feature's cells in each case of (Z, X), given Z in slot 0 of `work`."""
    for outcome, seen in enumerate((features.ones, features.zeros)):
        covered = each(0.0)
        for word in range(seen.shape[1]):
            covered += count(load(work, (0, word)) & load(seen, (block, word)))
        store(noise.counts, (block, outcome), covered)
        store(noise.counts, (block, 2 + outcome), load(noise.seen, (block, outcome)) - covered)


@inline
def cells(noise: Noise, case: int) -> float:
    """The number of cells in one case of (Z, X), over all features."""
    result = each(0.0)
    for block in range(len(noise.counts)):
        result += load(noise.counts, (block, case))
    return total(result)


@inline
def set_rate(noise: Noise, block: int, rate: int, logs: tuple[Reals, Reals]) -> None:
    """Set one rate from log p and log(1 − p), and the weights that follow from it."""
    for outcome, value in enumerate(logs):
        store(noise.log_rates, (block, 2 * rate + outcome), value)
        covered = load(noise.log_rates, (block, outcome))
        uncovered = load(noise.log_rates, (block, 2 + outcome))
        store(noise.weights, (outcome, block), covered - uncovered)


@inline
def ordered(noise: Noise, block: int, rate: int, log_p: Reals) -> Flags:
    """Where p11 would exceed p10 if one of them had this logarithm."""
    other = load(noise.log_rates, (block, 2 - 2 * rate))
    return log_p > other if rate == 0 else log_p < other


@inline
def in_order(
    noise: Noise,
    generators: np.ndarray,
    block: int,
    rate: int,
    shapes: tuple[Reals, Reals],
    drawn: tuple[Reals, Reals],
) -> tuple[Reals, Reals]:
    """`drawn`, the logs of a draw from Beta(shapes), wherever it keeps p11 > p10.

    Elsewhere the rate takes a slice step within its bound. The probability of that does not depend
    on the rate's present value, so the mixture leaves the truncated Beta invariant.
    """
    kept = ordered(noise, block, rate, drawn[0])
    if not any_of(~kept):
        return drawn
    other = exp(load(noise.log_rates, (block, 2 - 2 * rate)))
    bounds = (other, each(1.0)) if rate == 0 else (each(0.0), other)
    present = exp(load(noise.log_rates, (block, 2 * rate)))
    p = slice_step(generators, block, present, shapes, bounds, ~kept)
    return where(kept, drawn[0], log(p)), where(kept, drawn[1], log(1.0 - p))


@routine
def slice_step(
    generators: np.ndarray,
    block: int,
    p: Reals,
    shapes: tuple[Reals, Reals],
    bounds: tuple[Reals, Reals],
    waiting: Flags,
) -> Reals:
    """Neal's slice sampler for a Beta cut to `bounds`, however little mass they hold."""
    low, high = bounds
    p = within(p)
    level = log(uniforms(generators, block))
    for _ in range(MOST_SHRINKINGS):
        trial = within(low + (high - low) * uniforms(generators, block))
        gain = (shapes[0] - 1.0) * log_ratio(trial, p)
        gain += (shapes[1] - 1.0) * log_ratio(1.0 - trial, 1.0 - p)
        accepted = waiting & (gain > level)
        low, high = where(trial < p, trial, low), where(trial < p, high, trial)
        p = where(accepted, trial, p)
        waiting &= ~accepted
        if not any_of(waiting):
            break
    return p


@inline
def within(p: Reals) -> Reals:
    return where(p < MARGIN, MARGIN, where(p > 1 - MARGIN, 1 - MARGIN, p))
