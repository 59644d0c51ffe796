"""Each sample's level of instability in each family of features, and the shares of the levels."""

import numpy as np

from bbmf.kernels.bits import ONE, bit, lowest_bit
from bbmf.kernels.elementary import exp, log
from bbmf.kernels.jit import inline, routine
from bbmf.kernels.lanes import LANES, each, load, store, total, where
from bbmf.kernels.random import log_gammas, uniforms
from bbmf.sampler.coverage import clear
from bbmf.sampler.models.genome.arrays import Genome
from bbmf.sampler.models.genome.contexts import CASE, CASES
from bbmf.sampler.models.genome.likelihood import row_of
from bbmf.sampler.state import LOG_LIKELIHOOD, NO_TURN, Side, State


@inline
def mark_followers(model: Genome, work: np.ndarray) -> None:
    """Slot 1 of `work` gets the cells whose previous one slot 0 covers."""
    clear(work, 1, work.shape[1])
    for g, following in enumerate(model.following):
        if following >= 0:
            covered, at = load(work, (0, g >> 6)) >> (g & 63) & ONE, (1, following >> 6)
            store(work, at, load(work, at) | covered << (following & 63))


@routine
def draw_levels(model: Genome, samples: Side, block: int, work: np.ndarray, family: int) -> None:
    """Gibbs, given Z in slot 0 of `work`. Add the log likelihood with the level summed out."""
    fits = model.level_fits
    first = block * LANES
    real = min(LANES, samples.size - first)
    mark_followers(model, work)
    # Named once, or each store would make the compiler look every array up again.
    logs, codes, table = model.logs, model.codes[block].flat, model.table.flat
    # Most cells are uncovered zeros after normal loci, so only the others are visited.
    for lane in range(real):
        stratum = model.stratum[first + lane]
        cases, listed = model.cases[family, first + lane].flat, 0
        fit, first_row = load(model.usual, (stratum, family)), row_of(model, stratum, 0)
        for word, unusual in enumerate(model.unusual[first + lane]):
            covered, after_covered = work[0, word, lane], work[1, word, lane]
            left = (unusual | covered) & model.of_family[family, word]
            while left:
                place = lowest_bit(left)
                left &= left - ONE
                g = 64 * word + place
                own, code = np.uint64(table[g]), codes[g * LANES + lane]
                case = CASE[own, code, bit(covered, place), bit(after_covered, place)]
                usual = (first_row + g) * CASES  # counted from the first row, as in `cases`
                fit += load(logs, (0, usual + case)) - load(logs, (0, usual))
                listed += 1
                cases[listed] = usual + case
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
