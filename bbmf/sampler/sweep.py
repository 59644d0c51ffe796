"""One sweep of any model, and what is recorded after it.

A sweep is a few stages. In stage 0 and the last, one thread works alone. Every stage between
updates the blocks of one side, which are independent, so threads may share them out.
"""

from functools import cache
from typing import Any

import numpy as np

from bbmf.kernels.jit import inline, kernel
from bbmf.kernels.lanes import any_of, each, load
from bbmf.kernels.random import index_below
from bbmf.kernels.references import by_reference
from bbmf.sampler.coverage import EVERY_FACTOR, frozen_entries
from bbmf.sampler.hooks import (
    draw_own_parameters,
    draw_shared_parameters,
    is_updated_by_block,
    move_across_blocks,
    refresh,
)
from bbmf.sampler.moves import ENTRIES, FACTORS, REFLECTIONS, ROWS
from bbmf.sampler.moves.entries import draw_entries
from bbmf.sampler.moves.rows import rebuild_rows
from bbmf.sampler.record import Record, keep
from bbmf.sampler.state import NO_PARAMETERS, Side, State

# A whole-row move costs about three single-entry passes, so most sweeps go without.
ROWS_EVERY, FACTORS_EVERY = 8, 4
SAMPLE_STAGE = 1


@cache
def kernel_for(model_name: str, design_name: str) -> Any:
    return kernel(run_stages, f"{model_name}_{design_name}")


def run_stages(
    whole_state: State,
    whole_record: Record,
    work: np.ndarray,
    moves: int,
    sweeps: tuple[int, int],
    stages: tuple[int, int],
    share: tuple[int, int],
) -> None:
    """Run a range of stages of a range of sweeps, on share i of n of the blocks."""
    state, record = by_reference(whole_state), by_reference(whole_record)
    for sweep in range(*sweeps):
        due, scoring = moves, record.scoring and sweep >= record.first
        if sweep % ROWS_EVERY:
            due &= ~ROWS
        if sweep % FACTORS_EVERY:
            due &= ~FACTORS
        for stage in range(*stages):
            if stage == 0:
                begin(state, work, due, scoring)
            elif stage < stage_count(state) - 1:
                update_side(state, work, due, share, scoring, sweep, stage)
            else:
                log_priors = draw_shared_parameters(state.model, state, sweep, due, scoring)
                keep(state, record, sweep, log_priors)


@inline
def stage_count(state: State) -> int:
    return 3 + state.features.turns


@inline
def blocks_of(side: Side, share: tuple[int, int]) -> range:
    blocks = len(side.entries)
    return range(blocks * share[0] // share[1], blocks * (share[0] + 1) // share[1])


@inline
def begin(state: State, work: np.ndarray, moves: int, scoring: bool) -> None:
    if state.stale[0] != NO_PARAMETERS:
        refresh(state.model, state)
        state.stale[0] = NO_PARAMETERS
    order = state.order
    if moves & ROWS:
        for last in range(len(order) - 1, 0, -1):
            chosen = index_below(state.generators, last + 1)
            order[last], order[chosen] = order[chosen], order[last]
    move_across_blocks(state.design, state, work, moves, scoring)


@inline
def update_side(
    state: State,
    work: np.ndarray,
    moves: int,
    share: tuple[int, int],
    scoring: bool,
    sweep: int,
    stage: int,
) -> None:
    """W or one turn of H, and then each unit's own parameters."""
    of_samples = stage == SAMPLE_STAGE
    side, other = (state.samples, state.features) if of_samples else (state.features, state.samples)
    turn = 0 if of_samples else stage - SAMPLE_STAGE - 1
    model, members = state.model, other.members
    by_block = moves if is_updated_by_block(state.design, side) else 0
    flipping = moves & REFLECTIONS != 0
    for block in blocks_of(side, share):
        if not any_of(load(side.turn, block) == turn):
            continue
        frozen = frozen_entries(side, block, turn, work)
        if by_block & ROWS:
            rebuild_rows(model, side, block, frozen, members, work, state.order)
        frozen = frozen if by_block & ENTRIES else each(EVERY_FACTOR)
        # The same call three times: in the first two, the compiler drops the loops over words.
        if members.shape[1] == 1:  # noqa: SIM114
            draw_entries(model, side, block, frozen, members, work, scoring, flipping)
        elif members.shape[1] == 2:
            draw_entries(model, side, block, frozen, members, work, scoring, flipping)
        else:
            draw_entries(model, side, block, frozen, members, work, scoring, flipping)
        draw_own_parameters(model, state, side, block, work, sweep, moves, scoring and turn == 0)
