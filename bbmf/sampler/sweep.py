"""One sweep of either model, and what is recorded after it.

A sweep is a few stages. In stage 0 and the last, one thread works alone. Every stage between
updates the blocks of one side, which are independent, so threads may share them out.
"""

import numpy as np

from bbmf.kernels.jit import inline, kernel
from bbmf.kernels.lanes import any_of, each, load
from bbmf.kernels.random import index_below
from bbmf.sampler import adaptive_noise, adaptive_prior, paper_prior
from bbmf.sampler.entries import EVERY_FACTOR, draw_entries, frozen_entries, rebuild_rows
from bbmf.sampler.paper_prior import noted
from bbmf.sampler.rates import count_cases
from bbmf.sampler.record import Record, keep
from bbmf.sampler.state import LOG_HYPERPRIOR, LOG_PRIOR, Side, State
from bbmf.sampler.whole_factor import move_factor

# Moves on W and H, to be added together. With none, a sweep draws the parameters alone.
ENTRIES, ROWS, FACTORS = 1, 2, 4
ALL_MOVES = ENTRIES + ROWS + FACTORS
# A whole-row move costs about three single-entry passes, so most sweeps go without.
ROWS_EVERY, FACTORS_EVERY = 8, 4
SAMPLE_STAGE = 1


@kernel
def run_stages(
    state: State,
    record: Record,
    work: np.ndarray,
    moves: int,
    sweeps: tuple[int, int],
    stages: tuple[int, int],
    share: tuple[int, int],
) -> None:
    """Run a range of stages of a range of sweeps, on share i of n of the blocks."""
    for sweep in range(*sweeps):
        due = moves
        if sweep % ROWS_EVERY:
            due &= ~ROWS
        if sweep % FACTORS_EVERY:
            due &= ~FACTORS
        for stage in range(*stages):
            if stage == 0:
                begin(state, work, due)
            elif stage < stage_count(state) - 1:
                update_side(state, work, due, share, record.scoring, stage)
            else:
                finish(state, record, sweep)


@inline
def stage_count(state: State) -> int:
    return 3 + state.features.turns


@inline
def blocks_of(side: Side, share: tuple[int, int]) -> range:
    blocks = len(side.entries)
    return range(blocks * share[0] // share[1], blocks * (share[0] + 1) // share[1])


@inline
def begin(state: State, work: np.ndarray, moves: int) -> None:
    order = state.order
    if moves & ROWS:
        for last in range(len(order) - 1, 0, -1):
            chosen = index_below(state.generators, last + 1)
            order[last], order[chosen] = order[chosen], order[last]
    if moves & FACTORS and len(order):
        move_factor(state, work)


@inline
def update_side(
    state: State, work: np.ndarray, moves: int, share: tuple[int, int], scoring: bool, stage: int
) -> None:
    """W or one turn of H, and then each unit's own parameters."""
    of_samples = stage == SAMPLE_STAGE
    side, other = (state.samples, state.features) if of_samples else (state.features, state.samples)
    turn = 0 if of_samples else stage - SAMPLE_STAGE - 1
    members, weights = other.members, state.noise.weights
    for block in blocks_of(side, share):
        if not any_of(load(side.turn, block) == turn):
            continue
        frozen = frozen_entries(side, block, turn, work)
        if moves & ROWS:
            rebuild_rows(side, block, frozen, members, weights, work, state.order)
        frozen = frozen if moves & ENTRIES else each(EVERY_FACTOR)
        # The same call three times: in the first two, the compiler drops the loops over words.
        if members.shape[1] == 1:  # noqa: SIM114
            draw_entries(side, block, frozen, members, weights, work, scoring)
        elif members.shape[1] == 2:
            draw_entries(side, block, frozen, members, weights, work, scoring)
        else:
            draw_entries(side, block, frozen, members, weights, work, scoring)
        if not of_samples:
            count_cases(side, block, state.noise, work)
        if state.adaptive:
            adaptive_prior.draw_offsets(side, block)
            if scoring and turn == 0:
                adaptive_prior.score_offsets(side, block)
            if not of_samples:
                adaptive_noise.draw_rates(state, block)
        elif of_samples:
            paper_prior.draw_alpha(side, block, state.prior)
        else:
            paper_prior.draw_psi_and_beta(side, block, state.prior)


@inline
def finish(state: State, record: Record, sweep: int) -> None:
    """The parameters that all units share, and the record."""
    samples, features = state.samples, state.features
    if state.adaptive:
        log_prior_W, of_samples = adaptive_prior.draw_effects_and_spread(state, samples)
        log_prior_H, of_features = adaptive_prior.draw_effects_and_spread(state, features)
        log_hyperprior = of_samples + of_features + adaptive_noise.draw_pools(state)
    else:
        log_prior_W, log_prior_H = noted(samples, LOG_PRIOR), noted(features, LOG_PRIOR)
        log_hyperprior = noted(samples, LOG_HYPERPRIOR) + noted(features, LOG_HYPERPRIOR)
        log_hyperprior += paper_prior.draw_shared(state)
    keep(state, record, sweep, (log_prior_W, log_prior_H, log_hyperprior))
