"""One sweep of either model, and what is recorded after it.

A sweep is a few stages. In stage 0 and the last, one thread works alone. Every stage between
updates the blocks of one side, which are independent, so threads may share them out.
"""

import numpy as np

from bbmf.jit import inline, kernel
from bbmf.sampler import adaptive_noise, adaptive_prior, paper_prior
from bbmf.sampler.draws import index_below
from bbmf.sampler.entries import EVERY_FACTOR, draw_entries, frozen_entries, rebuild_rows
from bbmf.sampler.lanes import any_of, count, each, load, store, total, where
from bbmf.sampler.record import Record, keep
from bbmf.sampler.state import LOG_HYPERPRIOR, LOG_PRIOR, NO_TURN, Noise, Side, State
from bbmf.sampler.whole_factor import move_factor

# Moves on W and H, to be added together. With none, a sweep draws the parameters alone.
ENTRIES, ROWS, FACTORS = 1, 2, 4
ALL_MOVES = ENTRIES + ROWS + FACTORS
# A whole-row move costs about three single-entry passes, so most sweeps go without.
ROWS_EVERY, FACTORS_EVERY = 8, 2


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
            elif stage == 1:
                update_samples(state, work, due, share, record.scoring)
            elif stage < stage_count(state) - 1:
                update_features(state, work, due, share, record.scoring, stage - 2)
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
def update_samples(
    state: State, work: np.ndarray, moves: int, share: tuple[int, int], scoring: bool
) -> None:
    """W, then each sample's own parameter."""
    samples, H, weights = state.samples, state.features.members, state.noise.weights
    for block in blocks_of(samples, share):
        frozen = frozen_entries(samples, block, 0, work)
        if moves & ROWS:
            rebuild_rows(samples, block, frozen, H, weights, work, state.order)
        frozen = frozen if moves & ENTRIES else each(EVERY_FACTOR)
        draw_entries(samples, block, frozen, H, weights, work, scoring)
        if state.adaptive:
            adaptive_prior.draw_offsets(samples, block)
        else:
            paper_prior.draw_alpha(samples, block, state.prior)


@inline
def update_features(
    state: State, work: np.ndarray, moves: int, share: tuple[int, int], scoring: bool, turn: int
) -> None:
    """H, then each feature's own parameters."""
    features, W, weights = state.features, state.samples.members, state.noise.weights
    for block in blocks_of(features, share):
        if not any_of(load(features.turn, block) == turn):
            continue
        frozen = frozen_entries(features, block, turn, work)
        if moves & ROWS:
            rebuild_rows(features, block, frozen, W, weights, work, state.order)
        frozen = frozen if moves & ENTRIES else each(EVERY_FACTOR)
        draw_entries(features, block, frozen, W, weights, work, scoring)
        count_cases(features, block, state.noise, work)
        if state.adaptive:
            adaptive_prior.draw_offsets(features, block)
            adaptive_noise.draw_rates(state, block)
            refresh_weights(state.noise, block)
        else:
            paper_prior.draw_psi_and_beta(features, block, state.prior)


@inline
def count_cases(features: Side, block: int, noise: Noise, work: np.ndarray) -> None:
    """Count each feature's cells in each case of (Z, X), given Z in slot 0 of `work`."""
    for outcome, cells in enumerate((features.ones, features.zeros)):
        covered = each(0.0)
        for word in range(cells.shape[1]):
            covered += count(load(work, (0, word)) & load(cells, (block, word)))
        store(noise.counts, (block, outcome), covered)
        store(noise.counts, (block, 2 + outcome), load(noise.seen, (block, outcome)) - covered)


@inline
def refresh_weights(noise: Noise, block: int) -> None:
    for outcome in range(2):
        covered = load(noise.log_rates, (block, outcome))
        uncovered = load(noise.log_rates, (block, 2 + outcome))
        store(noise.weights, (outcome, block), covered - uncovered)


@inline
def finish(state: State, record: Record, sweep: int) -> None:
    """The parameters that all units share, and the record."""
    samples, features, noise = state.samples, state.features, state.noise
    if state.adaptive:
        log_prior_W, of_samples = adaptive_prior.draw_effects_and_spread(state, samples)
        log_prior_H, of_features = adaptive_prior.draw_effects_and_spread(state, features)
        log_hyperprior = of_samples + of_features + adaptive_noise.draw_pools(state)
    else:
        log_prior_W, log_prior_H = noted(samples, LOG_PRIOR), noted(features, LOG_PRIOR)
        log_hyperprior = noted(samples, LOG_HYPERPRIOR) + noted(features, LOG_HYPERPRIOR)
        log_hyperprior += paper_prior.draw_shared(state)
        for block in range(len(noise.log_rates)):
            refresh_weights(noise, block)
    keep(state, record, sweep, (log_prior_W, log_prior_H, log_hyperprior))


@inline
def noted(side: Side, row: int) -> float:
    result = each(0.0)
    for block in range(len(side.notes)):
        result += where(load(side.turn, block) != NO_TURN, load(side.notes, (block, row)), 0.0)
    return total(result)
