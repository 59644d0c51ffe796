"""Each patient's factors as Markov chains through time. docs/paired.md defines the model.

A visit is a patient at one time, and V[t,r] says that the tumour then carries factor r.

    first visit      logit P(V[t,r] = 1) = u + v_r, as `logistic_prior` has it, with u the patient's
    later visits     P(V[t,r] = 1) = kept_r if V[t−1,r] = 1, else acquired_r
    a lone sample    W[k,r] = V[t,r]
    one of several   P(W[k,r] ≠ V[t,r]) = discordance

kept and acquired are uniform between 0 and 1, and discordance between 0 and 1/2. A patient's
stratum is that of their first sample.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from bbmf.dataset.data import Data
from bbmf.kernels.bits import ONE, ZERO, bit, lowest_bit, popcount
from bbmf.kernels.blocks import aligned, in_blocks
from bbmf.kernels.elementary import exp
from bbmf.kernels.jit import inline, routine
from bbmf.kernels.lanes import each, lane_of, load, store, total, where
from bbmf.kernels.packing import word_count
from bbmf.kernels.random import accepts, index_below, log_beta, uniform
from bbmf.sampler.coverage import cover_by_others, frozen_entries, has_strata, set_entries, set_row
from bbmf.sampler.hooks import evidence, log_prior_ratio
from bbmf.sampler.models import logistic_prior
from bbmf.sampler.moves import ENTRIES, FACTORS, ROWS
from bbmf.sampler.moves.rows import rebuild_rows
from bbmf.sampler.moves.whole_factor import holds_rivals, propose
from bbmf.sampler.record import take_score
from bbmf.sampler.state import (
    ACCEPTED,
    DEPARTURE_ODDS,
    FIRST_TURN,
    NO_TURN,
    ODDS,
    SCORE,
    TRIED,
    Side,
    State,
)

# Columns of `Paired.transitions`, which are also the values of the earlier V.
ACQUIRED, KEPT = range(2)
FIRST_TRANSITIONS = 0.15, 0.6
# Evidence beyond this is as good as certain, and its exponential could overflow a product.
MOST_EVIDENCE = 100.0


class Paired(NamedTuple):
    # What the data fix. A patient's visits are neighbours, in order of time.
    by_visit: np.ndarray  # the samples, visit by visit
    bounds: np.ndarray  # [visit + 1]: where each visit begins among them
    patient: np.ndarray  # [visit]
    follows: np.ndarray  # [visit + 1]: whether the visit before is the same patient's
    # The variables.
    patients: Side  # its entries are V of the first visits
    V: np.ndarray  # [visit]: bit r says that it carries factor r
    transitions: np.ndarray  # [factor, 2]
    discordance: np.ndarray  # [1]
    # Room for work.
    ratios: np.ndarray  # [block, lane]: each sample's likelihood with a factor, over that without
    messages: np.ndarray  # [visit, 2]: the likelihood from this visit on, at V = 0 and at V = 1
    old_rows: np.ndarray  # [block, lane]


def new_design(data: Data, samples: Side) -> Paired:
    assert data.visits is not None
    visits, visit_of, sizes = np.unique(
        data.visits, axis=0, return_inverse=True, return_counts=True
    )
    patient = np.unique(visits[:, 0], return_inverse=True)[1]
    by_visit, bounds = np.argsort(visit_of.ravel(), kind="stable"), np.append(0, sizes.cumsum())
    first_samples = by_visit[bounds[np.unique(patient, return_index=True)[1]]]
    return Paired(
        by_visit=by_visit,
        bounds=bounds,
        patient=patient,
        follows=np.array([False, *(np.diff(patient) == 0), False]),
        patients=_side_of_patients(samples, data.stratum[first_samples]),
        V=np.zeros(len(visits), np.uint64),
        transitions=np.tile(FIRST_TRANSITIONS, (len(samples.effect), 1)),
        discordance=np.full(1, 0.05),
        ratios=aligned(samples.entries.shape),
        messages=np.zeros((len(visits), 2)),
        old_rows=aligned(samples.entries.shape, np.uint64),
    )


def _side_of_patients(samples: Side, strata: np.ndarray) -> Side:
    """It shares the samples' effects, spread and generators."""
    size = len(strata)
    turn = in_blocks(np.full(size, FIRST_TURN), np.uint64, spare=NO_TURN)
    members = np.zeros((len(samples.effect), word_count(size)), np.uint64)
    return samples._replace(
        size=size,
        turn=turn,
        entries=aligned(turn.shape, np.uint64),
        members=members,
        members_by_block=members.view(samples.members_by_block.dtype),
        offset=aligned(turn.shape),
        stratum=in_blocks(strata, np.uint64),
        notes=aligned((len(turn), *samples.notes.shape[1:])),
    )


def variables(design: Paired) -> list[np.ndarray]:
    patients = design.patients
    of_patients = patients.entries, patients.members, patients.offset, patients.notes
    return [*of_patients, design.V, design.transitions, design.discordance]


class Parameters(NamedTuple):
    factor_acquired: np.ndarray
    factor_kept: np.ndarray
    discordance: np.ndarray


def parameters(design: Paired) -> Parameters:
    rates = np.zeros(len(design.transitions), np.float32)
    return Parameters(rates, rates, np.zeros((), np.float32))


def restart(design: Paired, changed: np.ndarray) -> None:
    design.transitions[changed] = FIRST_TRANSITIONS


def load_draw(design: Paired, drawn: dict[str, np.ndarray]) -> None:
    # In single precision, a probability may have been rounded to 1.
    design.transitions.T[:] = np.minimum([drawn["factor_acquired"], drawn["factor_kept"]], 1 - 1e-7)
    design.discordance[0] = drawn["discordance"]


@inline
def keep_design(design: Paired, kept: Any, index: int) -> None:
    for factor in range(len(design.transitions)):
        kept.factor_acquired[index, factor] = design.transitions[factor, ACQUIRED]
        kept.factor_kept[index, factor] = design.transitions[factor, KEPT]
    kept.discordance[index] = design.discordance[0]


@inline
def is_updated_by_block(design: Paired, side: Side) -> bool:
    return not side.of_samples


@routine
def move_across_blocks(
    design: Paired, state: State, work: np.ndarray, moves: int, scoring: bool
) -> None:
    """Each patient's u, and every move on W."""
    samples, patients, H = state.samples, design.patients, state.features.members
    for block in range(len(patients.entries)):
        logistic_prior.update_offsets(patients, block, scoring)
    if moves & FACTORS and len(H):
        move_factor(design, state, work)
    score = take_score(patients)
    if moves & ENTRIES:
        for factor in range(len(H)):
            sum_column_out(design, state, work, factor, H[factor])
            score += draw_column(design, state, factor)
    if scoring:
        samples.notes[0, SCORE, 0] += score
    if moves & ROWS:
        move_rows(design, state, work)
    for visit in range(len(design.V)):
        if is_lone(design, visit):
            design.V[visit] = samples.entries[lane_of(design.by_visit[design.bounds[visit]])]
        if not design.follows[visit]:
            patients.entries[lane_of(design.patient[visit])] = design.V[visit]
    for side in (samples, patients):
        for block in range(len(side.entries)):
            set_entries(side, block, load(side.entries, block))


@inline
def is_lone(design: Paired, visit: int) -> bool:
    return design.bounds[visit + 1] - design.bounds[visit] == 1


@inline
def odds_at(side: Side, at: tuple[int, int], factor: int) -> float:
    """The exponential of a factor's effect, in the stratum of one unit."""
    if not has_strata(side):
        return side.effect_odds[factor]
    return side.effect_odds[factor] * side.by_stratum[DEPARTURE_ODDS, factor, side.stratum[at]]


@inline
def first_odds(design: Paired, visit: int, factor: int) -> float:
    block, lane = at = lane_of(design.patient[visit])
    return design.patients.notes[block, ODDS, lane] * odds_at(design.patients, at, factor)


@inline
def prior_odds(design: Paired, visit: int, factor: int) -> float:
    """The odds of V given the earlier visits."""
    if not design.follows[visit]:
        return first_odds(design, visit, factor)
    probability = design.transitions[factor, np.int64(bit(design.V[visit - 1], factor))]
    return probability / (1 - probability)


@inline
def times(product: float, logarithm: float, term: float) -> tuple[float, float]:
    """Multiply product·exp(logarithm) by a term. A logarithm of every term would be slow."""
    product *= term
    if 1e-100 < product < 1e100:
        return product, logarithm
    return 1.0, logarithm + math.log(product)


@routine
def sum_column_out(
    design: Paired, state: State, work: np.ndarray, factor: int, row: np.ndarray
) -> float:
    """The log likelihood ratio of a factor with this row of H, over all its columns of V and W.

    Messages go backwards in time, and stay for `draw_column`.
    """
    samples, H = state.samples, state.features.members
    excess = each(0.0)
    for block in range(len(samples.entries)):
        cover_by_others(work, load(samples.entries, block), H, factor)
        gain = evidence(state.model, samples, block, row, work, (0, 0))
        bounded = where(gain > MOST_EVIDENCE, MOST_EVIDENCE, gain)
        store(design.ratios, block, exp(bounded))
        excess += gain - bounded
    acquired, kept = design.transitions[factor, ACQUIRED], design.transitions[factor, KEPT]
    mass, log_mass = 1.0, total(excess)
    absent = present = 1.0
    for visit in range(len(design.V) - 1, -1, -1):
        slip = 0.0 if is_lone(design, visit) else design.discordance[0]
        for place in range(design.bounds[visit], design.bounds[visit + 1]):
            ratio = design.ratios[lane_of(design.by_visit[place])]
            absent *= 1 - slip + slip * ratio
            present *= slip + (1 - slip) * ratio
            both = absent + present
            absent, present = absent / both, present / both
            mass, log_mass = times(mass, log_mass, both)
        design.messages[visit, 0], design.messages[visit, 1] = absent, present
        if design.follows[visit]:
            absent, present = (
                (1 - acquired) * absent + acquired * present,
                (1 - kept) * absent + kept * present,
            )
        else:
            odds = first_odds(design, visit, factor)
            mass, log_mass = times(mass, log_mass, (absent + odds * present) / (1 + odds))
            absent = present = 1.0
    return log_mass + math.log(mass)


@inline
def choose(state: State, absent: float, present: float) -> tuple[bool, float]:
    """One draw with these weights, and its probability."""
    carried = uniform(state.generators) * (absent + present) < present
    return carried, (present if carried else absent) / (absent + present)


@routine
def draw_column(design: Paired, state: State, factor: int) -> float:
    """Gibbs on a factor's V and W, forwards in time. Return minus the draw's log probability."""
    entries, flag = state.samples.entries, ONE << np.uint64(factor)
    mass, log_mass = 1.0, 0.0
    for visit in range(len(design.V)):
        present = prior_odds(design, visit, factor) * design.messages[visit, 1]
        carried, probability = choose(state, design.messages[visit, 0], present)
        mass, log_mass = times(mass, log_mass, probability)
        design.V[visit] = design.V[visit] & ~flag | (flag if carried else ZERO)
        expected = 1 - design.discordance[0] if carried else design.discordance[0]
        for place in range(design.bounds[visit], design.bounds[visit + 1]):
            at = lane_of(design.by_visit[place])
            if not is_lone(design, visit):
                carried, probability = choose(state, 1 - expected, expected * design.ratios[at])
                mass, log_mass = times(mass, log_mass, probability)
            entries[at] = entries[at] & ~flag | (flag if carried else ZERO)
    return -log_mass - math.log(mass)


@inline
def move_factor(design: Paired, state: State, work: np.ndarray) -> None:
    """`whole_factor.move_factor`, with patients independent instead of samples."""
    H, proposal = state.features.members, state.proposal
    factor = index_below(state.generators, len(H))
    propose(state, factor, proposal)
    state.tally[TRIED] += 1
    if holds_rivals(state.features, proposal):
        return
    log_ratio = log_prior_ratio(state.model, state, factor, proposal)
    log_ratio -= sum_column_out(design, state, work, factor, H[factor])
    log_ratio += sum_column_out(design, state, work, factor, proposal)
    if accepts(state.generators, log_ratio):
        state.tally[ACCEPTED] += 1
        set_row(state.features, factor, proposal)
        draw_column(design, state, factor)


@inline
def conditional_odds(design: Paired, visit: int, factor: int) -> float:
    """The prior odds of W for one of a visit's samples, given all else of V and W."""
    if not is_lone(design, visit):
        odds = design.discordance[0] / (1 - design.discordance[0])
        return 1 / odds if bit(design.V[visit], factor) else odds
    odds = prior_odds(design, visit, factor)
    if not design.follows[visit + 1]:
        return odds
    acquired, kept = design.transitions[factor, ACQUIRED], design.transitions[factor, KEPT]
    is_there_later = bit(design.V[visit + 1], factor)
    return odds * (kept / acquired if is_there_later else (1 - kept) / (1 - acquired))


@routine
def move_rows(design: Paired, state: State, work: np.ndarray) -> None:
    """`rebuild_rows` is reversible under the log odds v_r, so its result serves as a proposal.

    The ratio of the true prior to that one then decides, for one sample at a time.
    """
    samples, H = state.samples, state.features.members
    for block in range(len(samples.entries)):
        store(design.old_rows, block, load(samples.entries, block))
        spare = frozen_entries(samples, block, FIRST_TURN, work)
        rebuild_rows(state.model, samples, block, spare, H, work, state.order)
    for visit in range(len(design.V)):
        for place in range(design.bounds[visit], design.bounds[visit + 1]):
            block, lane = at = lane_of(design.by_visit[place])
            toggled, log_ratio = samples.entries[at] ^ design.old_rows[at], 0.0
            while toggled:
                factor = lowest_bit(toggled)
                toggled &= toggled - ONE
                gain = math.log(
                    conditional_odds(design, visit, factor) / odds_at(samples, at, factor)
                )
                log_ratio += gain if bit(samples.entries[at], factor) else -gain
            if not accepts(state.generators, log_ratio):
                samples.entries[at] = design.old_rows[at]
                samples.tally[block, ACCEPTED, lane] -= 1
            if is_lone(design, visit):
                design.V[visit] = samples.entries[at]


@routine
def draw_prior_of_W(design: Paired, state: State) -> tuple[float, float]:
    log_prior, log_hyperprior = logistic_prior.draw_effects_and_spread(state, design.patients)
    for factor in range(len(design.transitions)):
        steps = before = after = both = 0
        for visit in range(1, len(design.V)):
            if design.follows[visit]:
                earlier, later = bit(design.V[visit - 1], factor), bit(design.V[visit], factor)
                steps, before, after = steps + 1, before + earlier, after + later
                both += earlier & later
        for column, ones, count in ((ACQUIRED, after - both, steps - before), (KEPT, both, before)):
            log_p, log_q = log_beta(state.generators, 1.0 + ones, 1.0 + count - ones)
            design.transitions[factor, column] = math.exp(log_p)
            log_prior += ones * log_p + (count - ones) * log_q
    return log_prior + draw_discordance(design, state), log_hyperprior


@inline
def draw_discordance(design: Paired, state: State) -> float:
    """Gibbs's draw, refused if it is over 1/2. Return log p(W | V)."""
    differing = alike = 0.0
    for visit in range(len(design.V)):
        if not is_lone(design, visit):
            for place in range(design.bounds[visit], design.bounds[visit + 1]):
                row = state.samples.entries[lane_of(design.by_visit[place])]
                differing += popcount(row ^ design.V[visit])
                alike += len(design.transitions)
    alike -= differing
    log_p, log_q = log_beta(state.generators, 1 + differing, 1 + alike)
    if log_p < log_q:
        design.discordance[0] = math.exp(log_p)
    return differing * math.log(design.discordance[0]) + alike * math.log1p(-design.discordance[0])
