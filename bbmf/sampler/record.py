"""What a chain keeps: scalar traces, its best draw, and a bounded, thinned set of draws."""

from typing import Any, NamedTuple

import numpy as np

from bbmf.kernels.jit import inline
from bbmf.kernels.lanes import each, load, store, total
from bbmf.sampler.chain import TRACES, Draws
from bbmf.sampler.designs import design_of
from bbmf.sampler.hooks import describe, keep_design, keep_parameters
from bbmf.sampler.models import home_of
from bbmf.sampler.state import SCORE, Side, State


class Kept(NamedTuple):
    """`Draws` as the kernel fills them. The last two are named tuples of parameters."""

    W: np.ndarray
    H: np.ndarray
    faint: np.ndarray
    rates: np.ndarray
    of_model: Any
    of_design: Any

    def as_draws(self) -> Draws:
        parameters = self.of_model._asdict() | self.of_design._asdict()
        return Draws(self.W, self.H, self.faint, self.rates, parameters)


class Record(NamedTuple):
    first: int  # the first sweep that is kept
    thinning: int
    # In a race, the score of a sweep stands in the place of its log posterior.
    scoring: bool
    traces: np.ndarray  # [kept sweep, quantity]
    draws: Kept
    best: Kept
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


def _new_draws(state: State, count: int) -> Kept:
    def room(one_draw: Any) -> Any:
        return one_draw._make(np.zeros((count, *one.shape), one.dtype) for one in one_draw)

    return Kept(
        W=np.zeros((count, *state.samples.members.shape), np.uint64),
        H=np.zeros((count, *state.features.members.shape), np.uint64),
        faint=np.zeros((count, state.features.members.shape[1]), np.uint64),
        rates=np.zeros((count, 2, state.features.size), np.float32),
        of_model=room(home_of(type(state.model)).parameters(state)),
        of_design=room(design_of(type(state.design)).parameters(state.design)),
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
    log_likelihood, p11, p10, covered = describe(state.model, state)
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
def keep_draw(state: State, draws: Kept, index: int) -> None:
    copy_words(state.samples.members, draws.W[index])
    copy_words(state.features.members, draws.H[index])
    keep_parameters(state.model, state, draws, index)
    keep_design(state.design, draws.of_design, index)
