"""What the genome model predicts. A locus has three states: normal, its event, or the rival's."""

from collections.abc import Iterator

import numpy as np
from scipy.special import expit

from bbmf.dataset.data import Data
from bbmf.kernels.jit import kernel
from bbmf.kernels.packing import unpack
from bbmf.model.factors import Factors
from bbmf.sampler.chain import Draws
from bbmf.sampler.models.genome.contexts import NORMAL, OPPOSITE, RATE, RATES, SAME, depths, tables
from bbmf.sampler.models.genome.priors import (
    FLOORS,
    LEVELS,
    LOADED_AS,
    SHIFTED_AS,
    SIGNS,
    UNSHIFTED,
    groups,
)

# Draws are thinned to about this many cells in all.
CELLS_TO_PREDICT = 30_000_000
FEWEST_DRAWS = 20


def cell_probabilities(draws: Draws, data: Data) -> np.ndarray:
    """Each cell's probability given Z, the level, and the chromosome's other observed loci."""
    draws = draws.evenly(max(CELLS_TO_PREDICT // data.ones.size, FEWEST_DRAWS))
    along = np.argsort(depths(data), kind="stable")
    loci = along[data.gain_of[along] < 0]
    ones, zeros = np.ascontiguousarray(data.ones), np.ascontiguousarray(data.zeros)
    sums = np.zeros(ones.shape)
    for draw in map(draws.take, range(len(draws.W))):
        (rates, levels), Z = _rates(draw, data), _Z(draw, data)
        _add_draw(rates, levels, Z, ones, zeros, loci, data.previous, data.rivals, sums)
    return sums / len(draws.W)


def simulations(draw: Draws, data: Data, random: np.random.Generator) -> Iterator[np.ndarray]:
    (rates, levels), Z = _rates(draw, data), _Z(draw, data)
    steps = 2 * depths(data) + (data.gain_of >= 0)
    order, ends = np.argsort(steps, kind="stable"), np.bincount(steps).cumsum()
    neighbours = data.previous, data.rivals, data.gain_of
    while True:
        X = np.zeros(Z.shape, bool)
        _draw_cells(rates, levels, Z, order, ends, neighbours, random.random(Z.size), X)
        yield X


def _Z(draw: Draws, data: Data) -> np.ndarray:
    samples, features = data.ones.shape
    return Factors(unpack(draw.W, samples).T, unpack(draw.H, features)).Z.view(np.uint8)


def _rates(draw: Draws, data: Data) -> tuple[np.ndarray, np.ndarray]:
    """[place, feature, context, is the cell covered, is the previous one], and each cell's place.

    A place is a stratum and a level that some sample has.
    """
    of_samples = data.stratum * LEVELS.shape[1] + draw.parameters["sample_levels"]
    is_used = np.bincount(of_samples.ravel()) > 0
    strata, levels = np.divmod(np.flatnonzero(is_used), LEVELS.shape[1])
    grades = draw.parameters["feature_grades"]
    loadings = draw.parameters["loadings"][data.families[:, None], LOADED_AS[grades]]
    burden, tilt = (np.multiply.outer(LEVELS[axis, levels], loadings[..., axis]) for axis in (0, 1))
    logits = draw.parameters["feature_logits"].T + burden + tilt * SIGNS[groups(data), None]
    features = np.arange(len(grades))[:, None]
    if data.stratum_count:
        taken = SHIFTED_AS[grades]
        shifts = draw.parameters["feature_shifts_by_stratum"][:, taken, features]
        logits += (shifts * (taken != UNSHIFTED))[strata]
    rates = FLOORS[grades] + (1 - FLOORS[grades]) * expit(logits)
    chosen = features[..., None, None] * RATES + RATE[tables(grades, data.previous)]
    places = (is_used.cumsum(dtype=np.int32) - 1)[of_samples].T.take(data.families, axis=1)
    return rates.reshape(len(rates), -1).take(chosen, axis=1), places


@kernel
def _draw_cells(
    rates: np.ndarray,
    levels: np.ndarray,
    Z: np.ndarray,
    order: np.ndarray,
    ends: np.ndarray,
    neighbours: tuple[np.ndarray, np.ndarray, np.ndarray],
    uniforms: np.ndarray,
    X: np.ndarray,
) -> None:
    """A step along every chromosome at a time. `ends` cuts the features' `order` into steps."""
    previous, rivals, gain_of = neighbours
    start = used = 0
    for end in ends:
        for k in range(len(Z)):
            for place in range(start, end):
                g, context, covered_before = order[place], NORMAL, np.uint8(0)
                before, gain = previous[g], gain_of[g]
                if before >= 0:
                    rival, covered_before = rivals[before], Z[k, before]
                    context = SAME * X[k, before] + OPPOSITE * (rival >= 0 and X[k, rival])
                rate = rates[levels[k, g], g, context, Z[k, g], covered_before]
                X[k, g] = uniforms[used] < rate and not (gain >= 0 and X[k, gain])
                used += 1
        start = end


@kernel
def _add_draw(
    rates: np.ndarray,
    levels: np.ndarray,
    Z: np.ndarray,
    ones: np.ndarray,
    zeros: np.ndarray,
    loci: np.ndarray,
    previous: np.ndarray,
    rivals: np.ndarray,
    sums: np.ndarray,
) -> None:
    """The forward-backward algorithm, with each locus's own cells left out of its prediction."""
    features = len(previous)
    steps, forward = np.zeros((features, 3, 3)), np.zeros((features, 3))
    allowed, backward = np.zeros((features, 3)), np.zeros((features, 3))
    for k in range(len(Z)):
        for g in loci:
            level, before, rival = levels[k, g], previous[g], rivals[g]
            allowed[g, 0] = not (ones[k, g] or (rival >= 0 and ones[k, rival]))
            allowed[g, 1] = not (zeros[k, g] or (rival >= 0 and ones[k, rival]))
            allowed[g, 2] = rival >= 0 and not (ones[k, g] or zeros[k, rival])
            for state in range(3):
                forward[g, state], backward[g, state] = 0.0, 1.0
            for old in range(3 if before >= 0 else 1):
                own = rates[level, g, old, Z[k, g], Z[k, before] if before >= 0 else np.uint8(0)]
                other = 0.0
                if rival >= 0:
                    covered_before = Z[k, previous[rival]] if before >= 0 else np.uint8(0)
                    context = (NORMAL, OPPOSITE, SAME)[old]
                    other = (1 - own) * rates[level, rival, context, Z[k, rival], covered_before]
                weight = forward[before, old] * allowed[before, old] if before >= 0 else 1.0
                for state, probability in enumerate((1 - own - other, own, other)):
                    steps[g, old, state] = probability
                    forward[g, state] += weight * probability
            scale = 1 / (forward[g, 0] + forward[g, 1] + forward[g, 2])
            for state in range(3):
                forward[g, state] *= scale
        for g in loci[::-1]:
            normal, own, other = (
                forward[g, 0] * backward[g, 0],
                forward[g, 1] * backward[g, 1],
                forward[g, 2] * backward[g, 2],
            )
            scale = 1 / (normal + own + other)
            sums[k, g] += own * scale
            if rivals[g] >= 0:
                sums[k, rivals[g]] += other * scale
            if previous[g] >= 0:
                for old in range(3):
                    onward = 0.0
                    for state in range(3):
                        onward += steps[g, old, state] * allowed[g, state] * backward[g, state]
                    backward[previous[g], old] = onward * scale
