"""What a chain keeps: scalar traces, its best draw, and a bounded, thinned set of draws."""

from typing import NamedTuple

import numpy as np

from bbmf.kernels.bits import ONE, ZERO
from bbmf.kernels.elementary import exp
from bbmf.kernels.jit import inline
from bbmf.kernels.lanes import LANES, each, lane_numbers, load, store, total, where
from bbmf.sampler.chain import TRACES, Draws
from bbmf.sampler.rates import cells
from bbmf.sampler.state import COVERED_ONE, COVERED_ZERO, SCORE, UNCOVERED_ONE, Side, State

FAINT_SHARE = 0.5


class Record(NamedTuple):
    first: int  # the first sweep that is kept
    thinning: int
    # In a race, the score of a sweep stands in the place of its log posterior.
    scoring: bool
    traces: np.ndarray  # [kept sweep, quantity]
    draws: Draws
    best: Draws
    best_log_posterior: np.ndarray  # [1]
    recent_H: np.ndarray  # [sweep % its length, factor, word], or empty


def new_record(
    state: State, first: int, kept: int, draws: int, *, recent: int = 0, scoring: bool = False
) -> Record:
    """Room for `kept` sweeps from `first` on, and for at most `draws` of them in full."""
    thinning = -(-kept // draws) if draws else kept + 1
    return Record(
        first=first,
        thinning=thinning,
        scoring=scoring,
        traces=np.zeros((kept, len(TRACES))),
        draws=_new_draws(state, kept // thinning),
        best=_new_draws(state, 1),
        best_log_posterior=np.full(1, -np.inf),
        recent_H=np.zeros((recent, *state.features.members.shape), np.uint64),
    )


def _new_draws(state: State, count: int) -> Draws:
    return Draws(
        W=np.zeros((count, *state.samples.members.shape), np.uint64),
        H=np.zeros((count, *state.features.members.shape), np.uint64),
        faint=np.zeros((count, state.features.members.shape[1]), np.uint64),
        rates=np.zeros((count, 2, state.features.size), np.float32),
        effects=np.zeros((count, len(state.order)), np.float32),
        spreads=np.zeros(count, np.float32),
    )


@inline
def keep(state: State, record: Record, sweep: int, log_priors: tuple[float, float, float]) -> None:
    """Record a sweep, given the log priors of W, of H and of all else."""
    log_prior_W, log_prior_H, log_rest = log_priors
    if record.scoring:
        log_rest = take_score(state.samples) + take_score(state.features)
    row = sweep - record.first
    if not 0 <= row < len(record.traces):
        return
    log_likelihood, p11, p10, covered = describe_noise(state)
    log_posterior = log_likelihood + log_prior_W + log_prior_H + log_rest
    values = (log_likelihood, log_posterior, log_prior_W, log_prior_H, p11, p10, covered)
    for column, value in enumerate((*values, effective_rank(state))):
        record.traces[row, column] = value
    if log_posterior > record.best_log_posterior[0]:
        record.best_log_posterior[0] = log_posterior
        keep_draw(state, record.best, 0)
    if (row + 1) % record.thinning == 0:
        keep_draw(state, record.draws, row // record.thinning)
    if len(record.recent_H):
        copy_words(state.features.members, record.recent_H[sweep % len(record.recent_H)])


@inline
def take_score(side: Side) -> float:
    result = each(0.0)
    for block in range(len(side.notes)):
        result += load(side.notes, (block, SCORE))
        store(side.notes, (block, SCORE), 0.0)
    return total(result)


@inline
def describe_noise(state: State) -> tuple[float, float, float, float]:
    """The log likelihood, the features' mean p11 and p10, and the observed cells that Z covers."""
    noise, features = state.noise, state.features
    log_likelihood = p11 = p10 = covered = each(0.0)
    # Under the paper's model, the first feature has the rates of all.
    size = features.size if state.adaptive else 1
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
def effective_rank(state: State) -> float:
    result = 0.0
    for factor in range(len(state.order)):
        if has_members(state.samples, factor) and has_members(state.features, factor):
            result += 1
    return result


@inline
def has_members(side: Side, factor: int) -> bool:
    for word in side.members[factor]:  # noqa: SIM110 (numba compiles no generators)
        if word:
            return True
    return False


@inline
def copy_words(source: np.ndarray, target: np.ndarray) -> None:
    for factor in range(source.shape[0]):
        for word in range(source.shape[1]):
            target[factor, word] = source[factor, word]


@inline
def keep_draw(state: State, draws: Draws, index: int) -> None:
    copy_words(state.samples.members, draws.W[index])
    copy_words(state.features.members, draws.H[index])
    size = state.features.size
    for rate in range(2):
        for block in range(len(state.noise.log_rates)):
            store(state.scratch, 0, exp(load(state.noise.log_rates, (block, 2 * rate))))
            for lane in range(min(LANES, size - block * LANES)):
                draws.rates[index, rate, block * LANES + lane] = state.scratch[0, lane]
    for factor, effect in enumerate(state.samples.effect):
        draws.effects[index, factor] = effect
    draws.spreads[index] = state.samples.spread[0]
    if state.adaptive:
        mark_faint(state, draws.rates[index, 0], draws.faint[index])


@inline
def mark_faint(state: State, p11: np.ndarray, faint: np.ndarray) -> None:
    """Mark each feature that is never seen, or whose p11 is far below that of all covered cells."""
    noise = state.noise
    ones, zeros = cells(noise, COVERED_ONE), cells(noise, COVERED_ZERO)
    lowest = FAINT_SHARE * ones / max(ones + zeros, 1.0)
    for word in range(len(faint)):
        faint[word] = ZERO
    for feature in range(len(p11)):
        if p11[feature] < lowest or noise.seen[feature // LANES, 0, feature % LANES] == 0:
            faint[feature // 64] |= ONE << np.uint64(feature % 64)
