"""The genome model's rates, their pools and their loadings, given the counts of each case."""

import math

import numpy as np

from bbmf.kernels.jit import inline, out_of_line
from bbmf.kernels.lanes import Reals, each, load, store, total
from bbmf.kernels.random import accepts, jitter, log_gamma, normal
from bbmf.sampler.models.genome.arrays import Genome
from bbmf.sampler.models.genome.contexts import BACKGROUND, HELD, RATES
from bbmf.sampler.models.genome.likelihood import loadings_of, log_rates, row_of, set_logs
from bbmf.sampler.models.genome.priors import (
    BASE,
    BURDEN,
    GROUPS,
    HIGHEST_LOADINGS,
    LOADED_AS,
    LOWEST_LOADINGS,
    MEANS,
    SDS,
    TILT,
    VARIANCE_SCALE,
    VARIANCE_SHAPE,
)


@inline
def has_rate(group: int, rate: int) -> bool:
    """A chromosome's first locus has no context, so only the two base rates."""
    return group % 2 == 1 or rate in (BACKGROUND, HELD)


@inline
def is_loaded_as(model: Genome, feature: int, own: int, row: tuple[int, int]) -> bool:
    """Whether a feature's `own` rate takes the loadings of this family and rate."""
    is_taken = model.family[feature] == row[0] and LOADED_AS[model.grade[feature], own] == row[1]
    return is_taken and has_rate(model.group[feature], own)


@inline
def departure(model: Genome, feature: int, rate: int) -> float:
    base = BASE[model.grade[feature], rate]
    return model.logits[feature, rate] - (model.logits[feature, base] if base != rate else 0.0)


@inline
def try_rate(
    model: Genome, at: tuple[int, int], rate: int, logit: float, loadings: tuple[float, float]
) -> Reals:
    """What each level's log likelihood would gain by these values in place of the present ones."""
    log_p, log_q = log_rates(model, at, rate, logit, loadings)
    store(model.tried, (at[0], 2 * rate), log_q)
    store(model.tried, (at[0], 2 * rate + 1), log_p)
    zeros, ones = (row_of(model, *at), 2 * rate), (row_of(model, *at), 2 * rate + 1)
    from_zeros = load(model.counts, zeros) * (log_q - load(model.logs, zeros))
    return from_zeros + load(model.counts, ones) * (log_p - load(model.logs, ones))


@inline
def adopt_rate(model: Genome, at: tuple[int, int], rate: int) -> None:
    for case in (2 * rate, 2 * rate + 1):
        store(model.logs, (row_of(model, *at), case), load(model.tried, (at[0], case)))


@inline
def information(model: Genome, at: tuple[int, int], rate: int) -> float:
    """Roughly the likelihood's curvature. A step's size may follow it, as it ignores the rates."""
    zeros = total(load(model.counts, (row_of(model, *at), 2 * rate)))
    ones = total(load(model.counts, (row_of(model, *at), 2 * rate + 1)))
    return (ones + 0.5) * (zeros + 0.5) / (ones + zeros + 1) if ones + zeros else 0.0


@out_of_line
def draw_rates(model: Genome, generators: np.ndarray) -> None:
    """A step of a random walk for each η, λ and λ'."""
    for family in range(len(model.levels)):
        for rate in range(RATES):
            curvature = 0.0
            for feature in range(len(model.logits)):
                if model.family[feature] == family and has_rate(model.group[feature], rate):
                    curvature += draw_logit(model, generators, feature, rate)
            for axis in (BURDEN, TILT):
                draw_loading(model, generators, (family, rate), axis, curvature)


@out_of_line
def draw_pools(model: Genome, generators: np.ndarray) -> float:
    """Return the log prior of the pools, the rates and the loadings, up to a constant."""
    log_prior = 0.0
    for loading in model.loadings.flat:
        log_prior -= 0.5 * loading**2
    for group in range(GROUPS):
        members = model.members[model.bounds[group] : model.bounds[group + 1]]
        for rate in range(RATES):
            if len(members) and has_rate(group, rate):
                log_prior += draw_pool(model, generators, members, rate)
    return log_prior


@inline
def draw_logit(model: Genome, generators: np.ndarray, feature: int, rate: int) -> float:
    """Metropolis on one η. Return its `information`."""
    grade, group, logits = model.grade[feature], model.group[feature], model.logits[feature]
    precision = slope = 0.0
    for other in range(RATES):
        if has_rate(group, other) and (other == rate or BASE[grade, other] == rate):
            mean, variance = model.pools[group, other, 0], model.pools[group, other, 1]
            pull = (mean - departure(model, feature, other)) / variance
            slope += pull if other == rate else -pull
            precision += 1 / variance
    strata, curvature = range(len(model.usual)), 0.0
    for stratum in strata:
        curvature += information(model, (stratum, feature), rate)
    step = 2.4 * jitter(generators) / math.sqrt(precision + curvature)
    new = logits[rate] + step
    in_order = (
        new < logits[HELD] if rate == BACKGROUND else rate != HELD or new > logits[BACKGROUND]
    )
    if in_order:
        gain, loadings = each(0.0), loadings_of(model, feature, rate)
        for stratum in strata:
            gain += try_rate(model, (stratum, feature), rate, new, loadings)
        if accepts(generators, total(gain) + step * (slope - 0.5 * precision * step)):
            logits[rate] = new
            for stratum in strata:
                adopt_rate(model, (stratum, feature), rate)
    return curvature


@inline
def draw_loading(
    model: Genome, generators: np.ndarray, row: tuple[int, int], axis: int, curvature: float
) -> None:
    """Metropolis on one λ or λ', of this family and rate."""
    family, rate = row
    old = model.loadings[family, rate, axis]
    new = old + 2.4 * jitter(generators) / math.sqrt(4 + curvature)
    if not LOWEST_LOADINGS[rate, axis] < new < HIGHEST_LOADINGS[rate, axis]:
        return
    burden, tilt = model.loadings[family, rate, BURDEN], model.loadings[family, rate, TILT]
    proposed = (new, tilt) if axis == BURDEN else (burden, new)
    gain = each(0.0)
    for feature, logits in enumerate(model.logits):
        for own in range(RATES):
            if is_loaded_as(model, feature, own, row):
                for stratum in range(len(model.usual)):
                    gain += try_rate(model, (stratum, feature), own, logits[own], proposed)
    if accepts(generators, total(gain) + 0.5 * (old**2 - new**2)):
        model.loadings[family, rate, axis] = new
        for feature in range(len(model.logits)):
            for own in range(RATES):
                if is_loaded_as(model, feature, own, row):
                    set_logs(model, feature, own)


@inline
def draw_pool(model: Genome, generators: np.ndarray, members: np.ndarray, rate: int) -> float:
    """Gibbs on μ, then on τ². Return the log prior of these, and of the rate's η."""
    grade, pool = model.grade[members[0]], model.pools[model.group[members[0]], rate]
    usual, sd = MEANS[grade, rate], SDS[grade, rate]
    size, summed, squared = len(members), 0.0, 0.0
    for feature in members:
        summed += departure(model, feature, rate)
        squared += departure(model, feature, rate) ** 2
    precision = sd**-2 + size / pool[1]
    mean = (usual / sd**2 + summed / pool[1]) / precision
    mean += normal(generators) / math.sqrt(precision)
    shape = VARIANCE_SHAPE + size / 2
    scale = VARIANCE_SCALE + 0.5 * (squared - 2 * mean * summed + size * mean**2)
    log_variance = math.log(scale) - log_gamma(generators, shape)
    pool[0], pool[1] = mean, math.exp(log_variance)
    standard_square = ((mean - usual) / sd) ** 2
    return -0.5 * standard_square - (shape + 1) * log_variance - scale / pool[1]
