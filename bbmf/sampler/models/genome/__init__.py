"""The genome model: events run along chromosomes, and each sample has its own background."""

from typing import Any, NamedTuple

import numpy as np

from bbmf.kernels.elementary import exp
from bbmf.kernels.jit import inline, routine
from bbmf.kernels.lanes import each, load, store, total
from bbmf.kernels.packing import pack, unpack
from bbmf.model.outline import Outline
from bbmf.sampler.chain import Draws
from bbmf.sampler.guesses import Search, linked_pair
from bbmf.sampler.hooks import draw_prior_of_W, is_updated_by_block
from bbmf.sampler.models import logistic_prior
from bbmf.sampler.models.genome.arrays import FIRST_RUNS, Genome, set_grades
from bbmf.sampler.models.genome.arrays import new_model as new_model
from bbmf.sampler.models.genome.arrays import variables as variables
from bbmf.sampler.models.genome.contexts import BACKGROUND, CRISP, GRADED, HELD, RATES
from bbmf.sampler.models.genome.levels import count_cases, draw_levels, draw_shares
from bbmf.sampler.models.genome.likelihood import evidence as evidence
from bbmf.sampler.models.genome.likelihood import fetch_weights, weigh_cells, weigh_codes
from bbmf.sampler.models.genome.likelihood import refresh as refresh
from bbmf.sampler.models.genome.lines import reflect_rates
from bbmf.sampler.models.genome.prediction import cell_probabilities as cell_probabilities
from bbmf.sampler.models.genome.prediction import simulations as simulations
from bbmf.sampler.models.genome.priors import BASE, MEANS
from bbmf.sampler.models.genome.rates import draw_pools, draw_rates
from bbmf.sampler.models.genome.runs_prior import draw_run_rates
from bbmf.sampler.models.genome.runs_prior import log_prior_ratio as log_prior_ratio
from bbmf.sampler.models.genome.shifts import draw_shifts
from bbmf.sampler.moves import ENTRIES, REFLECTIONS
from bbmf.sampler.moves.runs import draw_runs
from bbmf.sampler.state import (
    LOG_LIKELIHOOD,
    NO_PARAMETERS,
    ONLY_UNITS,
    SCORE,
    Side,
    State,
    set_members,
)

UPDATES_COLUMNS = False
SEARCH = Search(
    linked_pair,
    # A link between two chromosomes is weak evidence, so a large cohort shows more samples for it.
    samples_seen=lambda samples: min(max(400, samples // 4), 2000),
    challengers=(0.7, 0, 0.1),
    replaces_idle_first=True,
)
# The levels and rates cost about six updates of W, and H about two.
RATES_EVERY, RUNS_EVERY = 8, 2
# A group's reflection undoes a part of what its features' do, so most sweeps go without.
GROUPS_EVERY = 4


class Parameters(NamedTuple):
    factor_effects: np.ndarray
    factor_departures_by_stratum: np.ndarray
    spread: np.ndarray
    feature_grades: np.ndarray
    feature_logits: np.ndarray
    feature_shifts_by_stratum: np.ndarray
    loadings: np.ndarray
    log_shares_by_stratum: np.ndarray
    sample_levels: np.ndarray


def parameters(state: State) -> Parameters:
    model = state.model
    return Parameters(
        **logistic_prior.parameters(state)._asdict(),
        feature_grades=np.zeros(len(model.grade), np.uint8),
        feature_logits=np.zeros(model.logits.T.shape, np.float32),
        feature_shifts_by_stratum=np.zeros(model.shifts.swapaxes(1, 2).shape, np.float32),
        loadings=np.zeros(model.loadings.shape, np.float32),
        log_shares_by_stratum=np.zeros(model.log_shares.shape, np.float32),
        sample_levels=np.zeros_like(model.levels),
    )


def restart(state: State, changed: np.ndarray) -> None:
    """A background that has grown round a pattern would turn its freshly guessed factor away."""
    logistic_prior.restart_prior(state, changed)
    H = unpack(state.features.members, state.features.size)
    H &= state.model.chromosomes.spanned(H)[:, None]
    set_members(state.features, H)
    guessed = H[changed].any(axis=0) & (state.model.grade == CRISP)
    logits = state.model.logits
    logits[guessed, BACKGROUND] = np.minimum(logits[guessed, BACKGROUND], -2)
    logits[guessed, HELD] = np.maximum(logits[guessed, HELD], 0.5)
    state.model.runs[changed] = FIRST_RUNS


def keep_within(state: State, outline: Outline) -> None:
    """From now on, sample the posterior that is conditioned on this outline."""
    model, graded = state.model, outline.graded
    state.cores[:], state.barred[:] = pack(outline.core), pack(~outline.allowed)
    set_grades(model, graded)
    uncovered = model.logits[graded][:, BASE[GRADED, HELD:]]
    model.logits[graded, HELD:] = uncovered + MEANS[GRADED, HELD:]


def load_draw(state: State, draw: Draws) -> dict[str, np.ndarray]:
    model, drawn = state.model, draw.parameters
    logistic_prior.load_prior(state, drawn)
    set_grades(model, drawn["feature_grades"])
    model.logits[:], model.loadings[:] = drawn["feature_logits"].T, drawn["loadings"]
    model.shifts[:] = drawn["feature_shifts_by_stratum"].swapaxes(1, 2)
    model.log_shares[:] = drawn["log_shares_by_stratum"]
    return {"sample_levels": model.levels}


@inline
def are_rates_due(sweep: int, moves: int) -> bool:
    return sweep % RATES_EVERY == 0 or moves & REFLECTIONS != 0


@inline
def draw_own_parameters(
    model: Genome,
    state: State,
    side: Side,
    block: int,
    work: np.ndarray,
    sweep: int,
    moves: int,
    scoring: bool,
) -> None:
    if is_updated_by_block(state.design, side):
        fetch_weights(model, state.features.members, min(block + 1, len(side.entries) - 1))
        logistic_prior.update_offsets(side, block, scoring)
    if are_rates_due(sweep, moves):
        store(side.notes, (block, LOG_LIKELIHOOD), 0.0)
        for family in range(len(model.levels)):
            draw_levels(model, side, block, work, family)
        state.stale[0] = ONLY_UNITS


@inline
def draw_shared_parameters(
    model: Genome, state: State, sweep: int, moves: int, scoring: bool
) -> tuple[float, float, float]:
    if moves & REFLECTIONS and is_updated_by_block(state.design, state.samples):
        logistic_prior.reflect_effects(state, state.samples)
    log_prior_W, of_effects = draw_prior_of_W(state.design, state)
    if are_rates_due(sweep, moves):
        count_cases(model)
        summarise(model, state.samples)
        draw_shares(model, state)
        if sweep % RATES_EVERY:
            reflect_rates(model, state.generators, sweep % GROUPS_EVERY == 1)
        else:
            draw_rates(model, state.generators)
        model.summary[4] = draw_pools(model, state.generators)
        if len(model.shifts):
            model.summary[4] += draw_shifts(model, state.generators)
        weigh_codes(model)
        weigh_cells(model)
        state.stale[0] = NO_PARAMETERS
    if moves & ENTRIES and sweep % RUNS_EVERY == 0:
        surprise = draw_runs(model, state, scoring)
        if scoring:
            state.features.notes[0, SCORE, 0] += surprise * RUNS_EVERY
    log_prior_H, of_runs = draw_run_rates(model, state)
    return log_prior_W, log_prior_H, of_effects + of_runs + model.summary[4]


@routine
def summarise(model: Genome, samples: Side) -> None:
    log_likelihood = covered = covered_ones = bare = bare_ones = each(0.0)
    for block in range(len(samples.notes)):
        log_likelihood += load(samples.notes, (block, LOG_LIKELIHOOD))
    for row in range(len(model.counts)):
        for rate in range(RATES):
            ones = load(model.counts, (row, 2 * rate + 1))
            cells = ones + load(model.counts, (row, 2 * rate))
            if rate >= HELD:
                covered, covered_ones = covered + cells, covered_ones + ones
            else:
                bare, bare_ones = bare + cells, bare_ones + ones
    model.summary[0], model.summary[3] = total(log_likelihood), total(covered)
    model.summary[1] = (total(covered_ones) + 0.5) / (total(covered) + 1)
    model.summary[2] = (total(bare_ones) + 0.5) / (total(bare) + 1)


@inline
def describe(model: Genome, state: State) -> tuple[float, float, float, float]:
    """As of the latest update of the rates. p11 and p10 are shares of ones among all cells."""
    return model.summary[0], model.summary[1], model.summary[2], model.summary[3]


@inline
def mean_rate(model: Genome, feature: int, first: int, last: int) -> float:
    """The mean of some of a feature's rates over its cells, or the first if it has none."""
    cells = 1e-6 * exp(load(model.log_shares, (0, model.family[feature])))
    expected = cells * exp(load(model.logs, (feature, 2 * first + 1)))
    for row in range(feature, len(model.counts), len(model.logits)):
        for rate in range(first, last):
            more = load(model.counts, (row, 2 * rate)) + load(model.counts, (row, 2 * rate + 1))
            cells += more
            expected += more * exp(load(model.logs, (row, 2 * rate + 1)))
    return total(expected) / total(cells)


@inline
def keep_parameters(model: Genome, state: State, kept: Any, index: int) -> None:
    logistic_prior.keep_prior(state.samples, kept.of_model, index)
    for feature in range(len(model.logits)):
        kept.of_model.feature_grades[index, feature] = model.grade[feature]
        kept.rates[index, 0, feature] = mean_rate(model, feature, HELD, RATES)
        kept.rates[index, 1, feature] = mean_rate(model, feature, BACKGROUND, HELD)
        for rate in range(RATES):
            kept.of_model.feature_logits[index, rate, feature] = model.logits[feature, rate]
    for stratum in range(len(model.shifts)):
        for feature in range(len(model.logits)):
            for shift, value in enumerate(model.shifts[stratum, feature]):
                kept.of_model.feature_shifts_by_stratum[index, stratum, shift, feature] = value
    for family in range(len(model.levels)):
        for rate in range(RATES):
            for axis, loading in enumerate(model.loadings[family, rate]):
                kept.of_model.loadings[index, family, rate, axis] = loading
        for stratum in range(len(model.log_shares)):
            for level, log_share in enumerate(model.log_shares[stratum, family]):
                kept.of_model.log_shares_by_stratum[index, stratum, family, level] = log_share
        for sample, level in enumerate(model.levels[family]):
            kept.of_model.sample_levels[index, family, sample] = level
