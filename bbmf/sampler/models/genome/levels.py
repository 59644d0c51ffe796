"""Each sample's level of instability in each family of features, and the shares of the levels."""

import numpy as np

from bbmf.kernels.bits import ONE, lowest_bit
from bbmf.kernels.elementary import exp, log
from bbmf.kernels.jit import inline, routine
from bbmf.kernels.lanes import LANES, each, load, store, total, where
from bbmf.kernels.random import log_gammas, uniforms
from bbmf.sampler.models.genome.arrays import Genome
from bbmf.sampler.models.genome.contexts import CASE, CASES
from bbmf.sampler.models.genome.likelihood import row_of
from bbmf.sampler.state import LOG_LIKELIHOOD, NO_TURN, Side, State


@inline
def covers(work: np.ndarray, lane: int, feature: int) -> np.uint64:
    position = np.uint64(feature)
    return work[0, position >> np.uint64(6), lane] >> (position & np.uint64(63)) & ONE


@routine
def draw_levels(model: Genome, samples: Side, block: int, work: np.ndarray, family: int) -> None:
    """Gibbs, given Z in slot 0 of `work`. Add the log likelihood with the level summed out."""
    fits = model.level_fits
    first = block * LANES
    real = min(LANES, samples.size - first)
    # Most cells are uncovered zeros after normal loci, so only the others are visited.
    for lane in range(real):
        stratum = model.stratum[first + lane]
        cases, listed = model.cases[family, first + lane], np.uint64(0)
        fit = load(model.usual, (stratum, family))
        for word, unusual in enumerate(model.unusual[first + lane]):
            left = (unusual | work[0, word, lane]) & model.of_family[family, word]
            while left:
                g = np.uint64(64 * word + lowest_bit(left))
                left &= left - ONE
                previous = model.previous[g]
                before = covers(work, lane, max(previous, 0)) & np.uint64(previous >= 0)
                code, covered = model.codes[block, g, lane], covers(work, lane, g)
                case = np.int64(CASE[model.table[g], code, covered, before])
                row = row_of(model, stratum, np.int64(g))
                fit += load(model.logs, (row, case)) - load(model.logs, (row, 0))
                listed += ONE
                cases[listed] = row * CASES + case
        cases[0] = listed
        store(fits, (block, lane), fit)
    # From here on the samples are in the lanes.
    for row in range(LANES):
        for column in range(row):
            lower, upper = fits[block, row, column], fits[block, column, row]
            fits[block, row, column], fits[block, column, row] = upper, lower
    best, mass = load(fits, (block, 0)), each(0.0)
    for level in range(1, LANES):
        best = where(load(fits, (block, level)) > best, load(fits, (block, level)), best)
    for level in range(LANES):
        mass += exp(load(fits, (block, level)) - best)
        store(fits, (block, level), mass)
    is_real = load(samples.turn, block) != NO_TURN
    so_far = load(samples.notes, (block, LOG_LIKELIHOOD))
    store(samples.notes, (block, LOG_LIKELIHOOD), so_far + where(is_real, best + log(mass), 0.0))
    threshold, chosen = mass * uniforms(samples.generators, block), each(0.0)
    for level in range(LANES - 1):
        chosen += where(load(fits, (block, level)) < threshold, 1.0, 0.0)
    store(fits, (block, 0), chosen)
    for lane in range(real):
        model.levels[family, first + lane] = fits[block, 0, lane]


@routine
def count_cases(model: Genome) -> None:
    counts = model.counts
    for row in range(len(counts)):
        for case in range(CASES):
            store(counts, (row, case), 0.0)
    for family in range(len(model.levels)):
        for stratum in range(len(model.sizes)):
            store(model.sizes, (stratum, family), 0.0)
        cases = model.cases[family]
        for sample, level in enumerate(model.levels[family]):
            model.sizes[model.stratum[sample], family, level] += 1
            for listed in cases[sample, 1 : 1 + cases[sample, 0]]:
                counts[listed // np.uint32(CASES), listed % np.uint32(CASES), level] += 1
    for stratum in range(len(model.sizes)):
        for feature, family in enumerate(model.family):
            row, usual = row_of(model, stratum, feature), load(model.sizes, (stratum, family))
            for case in range(1, CASES):
                usual -= load(counts, (row, case))
            store(counts, (row, 0), usual)


@inline
def draw_shares(model: Genome, state: State) -> None:
    """Gibbs on each stratum's and family's, under a flat Dirichlet prior."""
    for stratum in range(len(model.sizes)):
        for family in range(len(model.levels)):
            drawn = log_gammas(state.generators, 0, 1.0 + load(model.sizes, (stratum, family)))
            store(model.log_shares, (stratum, family), drawn - log(each(total(exp(drawn)))))
