"""What both models do with the noise rates p11 (rate 0) and p10 (rate 1)."""

import numpy as np

from bbmf.kernels.elementary import exp, log, log_ratio
from bbmf.kernels.jit import inline, routine
from bbmf.kernels.lanes import Flags, Reals, any_of, count, each, load, store, total, where
from bbmf.kernels.random import uniforms
from bbmf.sampler.state import Noise, Side

MOST_SHRINKINGS = 60
# Rates that a slice step proposes stay this far from 0 and 1, where their logarithms fail.
MARGIN = 1e-14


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

    Elsewhere the rate takes a slice step within its bound. The chance of that does not depend on
    the rate's present value, so the mixture leaves the truncated Beta invariant.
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
