"""Each stratum's shifts of the background, given the counts of each case."""

import math

import numpy as np

from bbmf.kernels.jit import inline, out_of_line
from bbmf.kernels.lanes import each, total
from bbmf.kernels.random import accepts, jitter, log_gamma
from bbmf.sampler.models.genome.arrays import Genome
from bbmf.sampler.models.genome.contexts import RATES
from bbmf.sampler.models.genome.likelihood import loadings_of
from bbmf.sampler.models.genome.priors import SHIFT_SCALE, SHIFT_SHAPE, SHIFTED_AS, SHIFTS
from bbmf.sampler.models.genome.rates import adopt_rate, has_rate, information, try_rate


@out_of_line
def draw_shifts(model: Genome, generators: np.ndarray) -> float:
    """Update each δ, then by Gibbs each σ². Return their log prior up to a constant."""
    log_prior = 0.0
    for shift in range(SHIFTS):
        shape, scale = SHIFT_SHAPE, SHIFT_SCALE
        for stratum in range(len(model.shifts)):
            for feature in range(len(model.logits)):
                if has_rate(model.group[feature], shift):
                    draw_shift(model, generators, (stratum, feature), shift)
                    shape += 0.5
                    scale += 0.5 * model.shifts[stratum, feature, shift] ** 2
        log_variance = math.log(scale) - log_gamma(generators, shape)
        model.shift_variances[shift] = math.exp(log_variance)
        log_prior -= (shape + 1) * log_variance + scale / model.shift_variances[shift]
    return log_prior


@inline
def is_shifted_by(model: Genome, feature: int, rate: int, shift: int) -> bool:
    return has_rate(model.group[feature], rate) and SHIFTED_AS[model.grade[feature], rate] == shift


@inline
def draw_shift(model: Genome, generators: np.ndarray, at: tuple[int, int], shift: int) -> None:
    """Metropolis on one δ, which moves every rate that takes it."""
    stratum, feature = at
    old, precision = model.shifts[stratum, feature, shift], 1 / model.shift_variances[shift]
    curvature = precision
    for rate in range(RATES):
        if is_shifted_by(model, feature, rate, shift):
            curvature += information(model, at, rate)
    step, gain = 2.4 * jitter(generators) / math.sqrt(curvature), each(0.0)
    model.shifts[stratum, feature, shift] = old + step
    for rate, logit in enumerate(model.logits[feature]):
        if is_shifted_by(model, feature, rate, shift):
            gain += try_rate(model, at, rate, logit, loadings_of(model, feature, rate))
    if accepts(generators, total(gain) - precision * step * (old + 0.5 * step)):
        for rate in range(RATES):
            if is_shifted_by(model, feature, rate, shift):
                adopt_rate(model, at, rate)
    else:
        model.shifts[stratum, feature, shift] = old
