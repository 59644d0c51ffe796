"""Reflections of the genome model's rates, along lines on which their prior holds them least.

A rate takes along those that depart from it, and a group's μ takes along all of its features.
"""

from typing import NamedTuple

import numpy as np

from bbmf.kernels.elementary import exp
from bbmf.kernels.jit import inline, out_of_line, routine
from bbmf.kernels.lanes import each, load, total
from bbmf.sampler.models.genome.arrays import Genome
from bbmf.sampler.models.genome.contexts import BACKGROUND, HELD, RATES
from bbmf.sampler.models.genome.likelihood import row_of, set_logs
from bbmf.sampler.models.genome.priors import (
    BASE,
    FLOORS,
    GROUPS,
    HIGHEST_LOADINGS,
    LOADED_AS,
    LOWEST_LOADINGS,
    MEANS,
    SDS,
    SIGNS,
    TILT,
)
from bbmf.sampler.models.genome.rates import departure, has_rate
from bbmf.sampler.moves.reflections import (
    Terrain,
    accepts_reflection,
    reflected_step,
    with_normal_prior,
)

# A line moves η, or else the λ of BURDEN or TILT.
LOGIT = 2
# [what moves, whose it is, grade, rate]: whether this rate changes with it.
_OWN = np.arange(RATES)[:, None, None]
_DEPARTS = (np.arange(RATES) == _OWN) | (BASE == _OWN)
_DEPARTS |= np.take_along_axis(BASE, BASE, axis=1) == _OWN
CHANGES = np.array([LOADED_AS == _OWN, LOADED_AS == _OWN, _DEPARTS])


class Line(NamedTuple):
    first: int  # its features are those of `Genome.members` from here
    last: int  # to just before here
    moved: int
    rate: int
    family: int  # of a λ


@out_of_line
def reflect_rates(model: Genome, generators: np.ndarray, with_groups: bool) -> None:
    for group in range(GROUPS):
        first, last = model.bounds[group], model.bounds[group + 1]
        for rate in range(RATES):
            if first == last or not has_rate(group, rate):
                continue
            grade, pool = model.grade[model.members[first]], model.pools[group, rate]
            if with_groups:
                prior = pool[0] - MEANS[grade, rate], SDS[grade, rate] ** 2
                pool[0] += reflect(model, generators, Line(first, last, LOGIT, rate, 0), prior)
            for place in range(first, last):
                prior = departure(model, model.members[place], rate) - pool[0], pool[1]
                reflect(model, generators, Line(place, place + 1, LOGIT, rate, 0), prior)
    for family in range(len(model.levels)):
        for rate in range(RATES):
            for axis in range(LOGIT):
                line = Line(0, len(model.members), axis, rate, family)
                reflect(model, generators, line, (model.loadings[family, rate, axis], 1.0))


@out_of_line
def reflect(model: Genome, generators: np.ndarray, line: Line, prior: tuple[float, float]) -> float:
    """`prior` is the distance above its mean, and its variance. Return the step that was taken."""
    distance, variance = prior
    here = with_normal_prior(likelihood_on(model, line), distance, variance)
    step = reflected_step(generators, here)
    is_allowed = slide(model, line, step)
    there = with_normal_prior(likelihood_on(model, line), distance + step, variance)
    if is_allowed and accepts_reflection(generators, step, here, there):
        return step
    slide(model, line, -step)
    return 0.0


@inline
def changes(model: Genome, line: Line, feature: int, rate: int) -> bool:
    return (
        CHANGES[line.moved, line.rate, model.grade[feature], rate]
        and has_rate(model.group[feature], rate)
        and (line.moved == LOGIT or model.family[feature] == line.family)
    )


@routine
def slide(model: Genome, line: Line, step: float) -> bool:
    """Return whether the prior allows the new values."""
    is_allowed = True
    if line.moved != LOGIT:
        loadings, at = model.loadings[line.family], (line.rate, line.moved)
        loadings[at] += step
        is_allowed = LOWEST_LOADINGS[at] < loadings[at] < HIGHEST_LOADINGS[at]
    for feature in model.members[line.first : line.last]:
        for rate in range(RATES):
            if changes(model, line, feature, rate):
                model.logits[feature, rate] += step if line.moved == LOGIT else 0.0
                set_logs(model, feature, rate)
        is_allowed &= model.logits[feature, HELD] > model.logits[feature, BACKGROUND]
    return is_allowed


@routine
def likelihood_on(model: Genome, line: Line) -> Terrain:
    height = slope = information = each(0.0)
    for feature in model.members[line.first : line.last]:
        # What a step of 1 adds to the logit at each level.
        pace = each(1.0) if line.moved == LOGIT else load(model.grid, line.moved)
        pace *= SIGNS[model.group[feature]] if line.moved == TILT else 1.0
        for rate in range(RATES):
            if not changes(model, line, feature, rate):
                continue
            floor = FLOORS[model.grade[feature], rate]
            for stratum in range(len(model.usual)):
                row = row_of(model, stratum, feature)
                zeros = load(model.counts, (row, 2 * rate))
                ones = load(model.counts, (row, 2 * rate + 1))
                log_q = load(model.logs, (row, 2 * rate))
                height += zeros * log_q + ones * load(model.logs, (row, 2 * rate + 1))
                # How fast log(1 − p) falls with the logit, and log p rises.
                q = exp(log_q)
                fall = 1.0 - q * (1 / (1 - floor))
                rise = q * fall / (1.0 - q) if floor else q
                slope += pace * (ones * rise - zeros * fall)
                information += pace * pace * (ones + zeros) * rise * fall
    return Terrain(total(height), total(slope), total(information))
