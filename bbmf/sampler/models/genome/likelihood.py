"""The genome model's likelihood, as weights that the moves on W and H can add up.

Given the rates and levels, a sample's log likelihood is a constant plus
Σ_g Z_g·(own_g + pair_g·Z_previous(g)), with two weights for each cell.
"""

import numpy as np

from bbmf.kernels.bits import ONE, ZERO, bit, lowest_bit
from bbmf.kernels.elementary import exp, log_ratio
from bbmf.kernels.jit import inline, routine
from bbmf.kernels.lanes import (
    LANES,
    Flags,
    Reals,
    Words,
    bits_of,
    each,
    from_bits,
    load,
    prefetch,
    store,
    where,
)
from bbmf.sampler.models.genome.arrays import Genome
from bbmf.sampler.models.genome.contexts import (
    CASE,
    CODES,
    ONE_THEN_ONE,
    ONE_THEN_ZERO,
    RATES,
    SAME,
)
from bbmf.sampler.models.genome.priors import (
    BURDEN,
    FLOORS,
    LOADED_AS,
    SHIFTED_AS,
    SIGNS,
    TILT,
    UNSHIFTED,
)
from bbmf.sampler.state import ONLY_UNITS, Side, State

# Both weights fit in one word, as the upper halves of their floats: six digits are plenty.
HALF = np.uint64(32)


@inline
def own_weight(weights: Words) -> Reals:
    return from_bits(weights)


@inline
def pair_weight(weights: Words) -> Reals:
    return from_bits(weights << HALF)


@inline
def row_of(model: Genome, stratum: int, feature: int) -> int:
    return stratum * len(model.logits) + feature


@inline
def logs_of(
    model: Genome, at: tuple[int, int], code: int, covered: int, after_covered: int
) -> Reals:
    """`at` is a stratum and a feature, here and wherever the rates are updated."""
    case = CASE[model.table[at[1]], code, covered, after_covered]
    return load(model.logs, (row_of(model, *at), np.int64(case)))


@inline
def log_rates(
    model: Genome, at: tuple[int, int], rate: int, logit: float, loadings: tuple[float, float]
) -> tuple[Reals, Reals]:
    """log p and log(1 − p) at each level."""
    stratum, feature = at
    grade, tilt = model.grade[feature], loadings[TILT] * SIGNS[model.group[feature]]
    if len(model.shifts) and SHIFTED_AS[grade, rate] != UNSHIFTED:
        logit += model.shifts[stratum, feature, SHIFTED_AS[grade, rate]]
    odds = exp(logit + loadings[BURDEN] * load(model.grid, BURDEN) + tilt * load(model.grid, TILT))
    floor = FLOORS[grade, rate]
    return log_ratio(floor + odds, 1.0 + odds), log_ratio(each(1.0 - floor), 1.0 + odds)


@inline
def loadings_of(model: Genome, feature: int, rate: int) -> tuple[float, float]:
    family, row = model.family[feature], LOADED_AS[model.grade[feature], rate]
    return model.loadings[family, row, BURDEN], model.loadings[family, row, TILT]


@routine
def set_logs(model: Genome, feature: int, rate: int) -> None:
    logit, loadings = model.logits[feature, rate], loadings_of(model, feature, rate)
    for stratum in range(len(model.usual)):
        log_p, log_q = log_rates(model, (stratum, feature), rate, logit, loadings)
        store(model.logs, (row_of(model, stratum, feature), 2 * rate), log_q)
        store(model.logs, (row_of(model, stratum, feature), 2 * rate + 1), log_p)


@inline
def refresh(model: Genome, state: State) -> None:
    if state.stale[0] != ONLY_UNITS:
        for feature in range(len(model.logits)):
            for rate in range(RATES):
                set_logs(model, feature, rate)
        weigh_codes(model)
    weigh_cells(model)


@routine
def weigh_cells(model: Genome) -> None:
    blocks, features = len(model.codes), len(model.following)
    for family in range(len(model.levels)):
        places = model.places[family]
        for sample, level in enumerate(model.levels[family]):
            places[sample] = row_of(model, model.stratum[sample], 0) * CODES * LANES + level
    # Flat and in whole blocks, so that the compiler knows every stride and length.
    codes, weights = model.codes.flat, model.weights.flat
    by_sample, by_feature = model.by_sample.flat, model.by_feature.flat
    for block in range(blocks):
        for g, family in enumerate(model.family):
            own = model.places[family, block * LANES :].flat
            cell = (block * features + g) * LANES
            turned = (g // LANES * blocks + block) * LANES**2 + g % LANES
            for lane in range(LANES):
                weight = weights[own[lane] + (g * CODES + codes[cell + lane]) * LANES]
                by_sample[cell + lane] = by_feature[turned + lane * LANES] = weight


@routine
def weigh_codes(model: Genome) -> None:
    for stratum in range(len(model.usual)):
        weigh_stratum(model, stratum)


@inline
def weigh_stratum(model: Genome, stratum: int) -> None:
    for family in range(len(model.levels)):
        store(model.usual, (stratum, family), load(model.log_shares, (stratum, family)))
    for g, following in enumerate(model.following):
        at, after, row = (stratum, g), (stratum, following), row_of(model, stratum, g)
        its = stratum, model.family[g]
        store(model.usual, its, load(model.usual, its) + load(model.logs, (row, 0)))
        left = model.codes_seen[row]
        while left:
            code = lowest_bit(left)
            left &= left - ONE
            own = logs_of(model, at, code, 1, 0) - logs_of(model, at, code, 0, 0)
            pair = logs_of(model, at, code, 1, 1) - logs_of(model, at, code, 0, 1) - own
            # Covering an event also changes the rate of an uncovered cell after it.
            if following >= 0 and code % 4 in (ONE_THEN_ZERO, ONE_THEN_ONE):
                next_code = 4 * SAME + (code % 4 == ONE_THEN_ONE)
                own += logs_of(model, after, next_code, 0, 1)
                own -= logs_of(model, after, next_code, 0, 0)
            store(model.weights, (row, code), bits_of(own) >> HALF << HALF | bits_of(pair) >> HALF)


@inline
def fetch_weights(model: Genome, H: np.ndarray, block: int) -> None:
    """Ask ahead for what `evidence` will read, whose order the processor cannot foresee."""
    for word in range(H.shape[1]):
        left = ZERO
        for factor in range(len(H)):
            left |= H[factor, word]
        while left:
            prefetch(model.by_sample, (block, 64 * word + lowest_bit(left)))
            left &= left - ONE


@inline
def is_covered(work: np.ndarray, slots: tuple[int, int], feature: int) -> Flags:
    word = feature >> 6
    covered = load(work, (slots[0], word)) | load(work, (slots[1], word))
    return covered & (ONE << np.uint64(feature & 63)) != 0


@routine
def evidence(
    model: Genome, side: Side, block: int, row: np.ndarray, work: np.ndarray, slots: tuple[int, int]
) -> Reals:
    """Each newly covered cell adds its own weight, and that of each pair that it completes."""
    weights = model.by_sample
    result = each(0.0)
    for word in range(len(row)):
        left = row[word]
        while left:
            feature = 64 * word + lowest_bit(left)
            left &= left - ONE
            gain = own_weight(load(weights, (block, feature)))
            previous, following = model.previous[feature], model.following[feature]
            if previous >= 0:
                pair = pair_weight(load(weights, (block, feature)))
                if bit(row[previous >> 6], previous & 63):
                    gain += pair
                else:
                    gain += where(is_covered(work, slots, previous), pair, 0.0)
            if following >= 0:
                pair = pair_weight(load(weights, (block, following)))
                gain += where(is_covered(work, slots, following), pair, 0.0)
            result += where(is_covered(work, slots, feature), 0.0, gain)
    return result
