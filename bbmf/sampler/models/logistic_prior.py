"""A prior on W in which each sample and each factor has an effect of its own.

    logit P(W[k,r] = 1) = u_k + v_r
    u_k ~ Normal(0, s²)    v_r ~ Normal(EFFECT_MEAN, EFFECT_SD²)    s ~ HalfNormal(SPREAD_SD)

The adaptive model's H has a prior of the same form. `stratum_effects` adds a term for strata.
u is a side's `offset`, v its `effect` and s its `spread`, which is cut at `widest_spread`.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from bbmf.kernels.bits import popcount
from bbmf.kernels.elementary import exp, log, log_ratio
from bbmf.kernels.jit import inline, out_of_line, routine
from bbmf.kernels.lanes import any_of, count, each, load, store, total, where
from bbmf.kernels.random import accepts, jitter, uniform, uniforms
from bbmf.sampler.coverage import add_to_score, has_strata, odds_in
from bbmf.sampler.designs import design_of
from bbmf.sampler.models.stratum_effects import draw_departures
from bbmf.sampler.moves.reflections import (
    Terrain,
    accepts_reflection,
    reflected_step,
    with_normal_prior,
)
from bbmf.sampler.state import (
    DEPARTURE,
    NO_TURN,
    ODDS,
    PROPOSED,
    Side,
    State,
    set_departures,
    set_effects,
)

EFFECT_MEAN, EFFECT_SD = -1.0, 1.5
SPREAD_SD = 1.0
GUESSED_EFFECT = -1.5
# u and v stay within ±LIMIT, so a product of TERMS factors 1 + exp(u + v) cannot overflow,
# even with a stratum's departure.
LIMIT, TERMS = 20.0, 16


def reset_effects(side: Side, changed: np.ndarray) -> None:
    side.effect[changed], side.by_stratum[DEPARTURE, changed] = GUESSED_EFFECT, 0
    set_effects(side, side.effect)
    set_departures(side, side.by_stratum[DEPARTURE])


def restart_prior(state: State, changed: np.ndarray) -> None:
    reset_effects(state.samples, changed)
    design_of(type(state.design)).restart(state.design, changed)


class Parameters(NamedTuple):
    factor_effects: np.ndarray
    factor_departures_by_stratum: np.ndarray
    spread: np.ndarray


def parameters(state: State) -> Parameters:
    shapes = len(state.order), state.samples.by_stratum[DEPARTURE].T.shape, ()
    return Parameters(*(np.zeros(shape, np.float32) for shape in shapes))


def load_prior(state: State, parameters: dict[str, np.ndarray]) -> None:
    set_effects(state.samples, parameters["factor_effects"])
    set_departures(state.samples, parameters["factor_departures_by_stratum"].T)
    state.samples.spread[0] = parameters["spread"]
    design_of(type(state.design)).load_draw(state.design, parameters)


@inline
def keep_prior(samples: Side, kept: Any, index: int) -> None:
    for factor, effect in enumerate(samples.effect):
        kept.factor_effects[index, factor] = effect
        for stratum, departure in enumerate(samples.by_stratum[DEPARTURE, factor]):
            kept.factor_departures_by_stratum[index, stratum, factor] = departure
    kept.spread[index] = samples.spread[0]


@inline
def update_offsets(side: Side, block: int, scoring: bool) -> None:
    draw_offsets(side, block)
    if scoring:
        score_offsets(side, block)


@inline
def draw_offsets(side: Side, block: int) -> None:
    """Metropolis on each u: the log target is u·Σ_r W[k,r] − Σ_r log(1 + exp(u + v_r)) − u²/2s²."""
    rank = len(side.effect)
    precision = side.spread[0] ** -2
    width = 8.0 / math.sqrt(precision + 0.15 * rank)
    old = load(side.offset, block)
    new = old + width * (uniforms(side.generators, block) - 0.5)
    real = load(side.turn, block) != NO_TURN
    new = where(real & (new * new < LIMIT**2), new, old)
    old_odds, new_odds = exp(old), exp(new)
    gain = (new - old) * (count(load(side.entries, block)) - 0.5 * precision * (new + old))
    for first in range(0, rank, TERMS):
        old_product = new_product = each(1.0)
        for factor in range(first, min(first + TERMS, rank)):
            effect_odds = odds_in(side, block, factor, side.effect_odds[factor])
            old_product *= 1.0 + old_odds * effect_odds
            new_product *= 1.0 + new_odds * effect_odds
        gain -= log_ratio(new_product, old_product)
    accepted = log(uniforms(side.generators, block)) < gain
    store(side.offset, block, where(accepted, new, old))
    store(side.notes, (block, ODDS), where(real, where(accepted, new_odds, old_odds), 0.0))


@routine
def score_offsets(side: Side, block: int) -> None:
    """Turn a race's score given the offsets into one with them summed out (Laplace's method).

    Left alone, it would favour a wide spread, whose offsets fit their own entries closely.
    """
    offset, odds = load(side.offset, block), load(side.notes, (block, ODDS))
    information = each(0.0)
    for factor, effect_odds in enumerate(side.effect_odds):
        probability = 1.0 / (1.0 + odds * odds_in(side, block, factor, effect_odds))
        information += probability * (1.0 - probability)
    variance = side.spread[0] ** 2
    correction = 0.5 * (1.0 - offset * offset / variance - log(1.0 + variance * information))
    add_to_score(side, block, where(load(side.turn, block) != NO_TURN, correction, 0.0))


@inline
def normaliser(side: Side, row: int, factor: int, effect_odds: float) -> float:
    """Σ_k log(1 + exp(u_k + v)), given exp(u) in a row of the notes."""
    blocks = len(side.notes)
    result = each(0.0)
    for first in range(0, blocks, TERMS):
        product = each(1.0)
        for block in range(first, min(first + TERMS, blocks)):
            odds = odds_in(side, block, factor, effect_odds)
            product *= 1.0 + load(side.notes, (block, row)) * odds
        result += log(product)
    return total(result)


@inline
def log_normal(x: float, mean: float, sd: float) -> float:
    return -0.5 * ((x - mean) / sd) ** 2


@inline
def log_spread_ratio(side: Side, new: float) -> float:
    """The prior density of log s at `new`, over that at its present value."""
    old = side.spread[0]
    ratio = 0.5 * (old**2 - new**2) / SPREAD_SD**2 + math.log(new / old)
    return ratio if new < side.widest_spread else -math.inf


@inline
def member_count(side: Side, factor: int) -> int:
    members = 0
    for word in side.members[factor]:
        members += popcount(word)
    return members


@routine
def draw_effects_and_spread(state: State, side: Side) -> tuple[float, float]:
    """Update every v and s. Return log p(W | u, v) and, up to a constant, log p(u, v, s)."""
    from_effects = normalisers = log_hyperprior = 0.0
    for factor in range(len(side.effect)):
        members = member_count(side, factor)
        if has_strata(side):
            from_departures, log_prior = draw_departures(state, side, factor)
            from_effects += from_departures
            log_hyperprior += log_prior
        normalisers += draw_effect(state, side, factor, members)
        from_effects += members * side.effect[factor]
        log_hyperprior += log_normal(side.effect[factor], EFFECT_MEAN, EFFECT_SD)

    weighted = squared = each(0.0)
    for block in range(len(side.offset)):
        offset = load(side.offset, block)
        weighted += offset * count(load(side.entries, block))
        squared += offset * offset
    from_offsets, squares = total(weighted), total(squared)
    draw_spread(state, side, squares)
    standard_squares = squares / side.spread[0] ** 2
    from_offsets_less_normalisers = rescale(state, side, from_offsets, normalisers)
    log_hyperprior += log_normal(side.spread[0], 0.0, SPREAD_SD)
    log_hyperprior -= 0.5 * standard_squares + side.size * math.log(side.spread[0])
    return from_effects + from_offsets_less_normalisers, log_hyperprior


@inline
def draw_effect(state: State, side: Side, factor: int, members: int) -> float:
    """Metropolis on one v. Return its normaliser."""
    precision = EFFECT_SD**-2 + 0.8 * members * (side.size - members) / side.size
    old = side.effect[factor]
    new = old + 2.4 * jitter(state.generators) / math.sqrt(precision)
    new_odds = math.exp(new)
    before = normaliser(side, ODDS, factor, side.effect_odds[factor])
    if abs(new) >= LIMIT:
        return before
    after = normaliser(side, ODDS, factor, new_odds)
    prior = log_normal(new, EFFECT_MEAN, EFFECT_SD) - log_normal(old, EFFECT_MEAN, EFFECT_SD)
    if not accepts(state.generators, members * (new - old) - after + before + prior):
        return before
    side.effect[factor], side.effect_odds[factor] = new, new_odds
    return after


@out_of_line
def reflect_effects(state: State, side: Side) -> None:
    """Straight after `draw_offsets`, whose notes it reads."""
    for factor, old in enumerate(side.effect):
        here = terrain_of_effect(side, factor, old)
        step = reflected_step(state.generators, here)
        there = terrain_of_effect(side, factor, old + step)
        if abs(old + step) < LIMIT and accepts_reflection(state.generators, step, here, there):
            side.effect[factor], side.effect_odds[factor] = old + step, math.exp(old + step)


@routine
def terrain_of_effect(side: Side, factor: int, effect: float) -> Terrain:
    members, effect_odds = member_count(side, factor), math.exp(effect)
    expected = variance = each(0.0)
    for block in range(len(side.notes)):
        odds = load(side.notes, (block, ODDS)) * odds_in(side, block, factor, effect_odds)
        probability = odds / (1.0 + odds)
        expected += probability
        variance += probability * (1.0 - probability)
    height = members * effect - normaliser(side, ODDS, factor, effect_odds)
    likelihood = Terrain(height, members - total(expected), total(variance))
    return with_normal_prior(likelihood, effect - EFFECT_MEAN, EFFECT_SD**2)


@inline
def draw_spread(state: State, side: Side, squares: float) -> None:
    """Metropolis on log s, with the u held still."""
    step = 1.7 * jitter(state.generators) / math.sqrt(side.size)
    old = side.spread[0]
    new = old * math.exp(step)
    gain = 0.5 * squares * (old**-2 - new**-2) - side.size * step
    if accepts(state.generators, gain + log_spread_ratio(side, new)):
        side.spread[0] = new


@inline
def rescale(state: State, side: Side, from_offsets: float, normalisers: float) -> float:
    """Metropolis on log s with u/s held still, which moves fast where `draw_spread` is slow.

    Return the part of log p(W | u, v) that depends on u.
    """
    # The best step depends on s, which the proposal must not, so its size is drawn too.
    smallest = 1 / math.sqrt(1 + 0.05 * side.size * len(side.effect))
    scale = math.exp(jitter(state.generators) * smallest ** uniform(state.generators))
    before = from_offsets - normalisers
    for block in range(len(side.offset)):
        offset = scale * load(side.offset, block)
        if any_of(offset * offset >= LIMIT**2):
            return before
        real = load(side.turn, block) != NO_TURN
        store(side.notes, (block, PROPOSED), where(real, exp(offset), 0.0))
    after = scale * from_offsets
    for factor, effect_odds in enumerate(side.effect_odds):
        after -= normaliser(side, PROPOSED, factor, effect_odds)
    prior = log_spread_ratio(side, scale * side.spread[0])
    if not accepts(state.generators, after - before + prior):
        return before
    side.spread[0] *= scale
    for block in range(len(side.offset)):
        store(side.offset, block, scale * load(side.offset, block))
    return after
