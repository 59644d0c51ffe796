"""Updates of one block of units: sixteen rows of W, or sixteen columns of H.

The docstrings speak of W. For H, read features for samples.
"""

import numpy as np

from bbmf.kernels.bits import ONE, ZERO, lowest_bit
from bbmf.kernels.elementary import log, softplus
from bbmf.kernels.jit import inline, routine
from bbmf.kernels.lanes import (
    LANES,
    Flags,
    Reals,
    Words,
    as_reals,
    each,
    load,
    packed,
    popcounts,
    store,
    where,
)
from bbmf.kernels.random import bernoullis, uniforms
from bbmf.sampler.state import BY_BIT, BY_LANE, SCORE, Side

EVERY_FACTOR = ~ZERO
CERTAIN = 1e30


@inline
def holds(entries: Words, factor: int) -> Flags:
    return entries & (ONE << np.uint64(factor)) != 0


@inline
def set_entries(side: Side, block: int, entries: Words) -> None:
    store(side.entries, block, entries)
    for factor in range(len(side.effect)):
        side.members_by_block[factor, block] = packed(holds(entries, factor))


@inline
def add_to_score(side: Side, block: int, amount: Reals) -> None:
    store(side.notes, (block, SCORE), load(side.notes, (block, SCORE)) + amount)


@inline
def frozen_entries(side: Side, block: int, turn: int, work: np.ndarray) -> Words:
    """The entries that may not change: those that a rival holds, and all that are out of turn."""
    taken = each(ZERO)
    if side.turns > 1:
        for lane in range(LANES):
            rival = side.rival[block, lane]
            work[0, 0, lane] = side.entries[rival // LANES, rival % LANES] if rival >= 0 else ZERO
        taken = load(work, (0, 0))
    return where(load(side.turn, block) == turn, taken, EVERY_FACTOR)


@inline
def clear(work: np.ndarray, slot: int, words: int) -> None:
    for word in range(words):
        store(work, (slot, word), ZERO)


@inline
def cover(work: np.ndarray, slot: int, source: int, carriers: Flags, features: np.ndarray) -> None:
    """work[slot] = work[source], plus `features` in the lanes of `carriers`."""
    for word in range(len(features)):
        store(
            work, (slot, word), load(work, (source, word)) | where(carriers, features[word], ZERO)
        )


@inline
def evidence(
    side: Side,
    block: int,
    weights: np.ndarray,
    features: np.ndarray,
    work: np.ndarray,
    slots: tuple[int, int],
) -> Reals:
    """What a sample's log likelihood gains if it carries a factor that holds `features`.

    Only the cells that neither slot of `work` covers can change. Each one among them adds
    log(p11/p10), and each zero log((1 − p11)/(1 − p10)).
    """
    if side.weighting == BY_BIT:
        from_ones = from_zeros = each(0.0)
        for word in range(len(features)):
            uncovered = ~(load(work, (slots[0], word)) | load(work, (slots[1], word)))
            ones = uncovered & load(side.ones, (block, word))
            zeros = uncovered & load(side.zeros, (block, word))
            left = features[word]
            while left:
                bit = left & (ZERO - left)
                feature = np.uint64(64 * word + lowest_bit(left))
                at = feature // np.uint64(LANES), feature % np.uint64(LANES)
                from_ones = where(ones & bit != 0, from_ones + weights[0][at], from_ones)
                from_zeros = where(zeros & bit != 0, from_zeros + weights[1][at], from_zeros)
                left ^= bit
        return from_ones + from_zeros
    ones = zeros = each(ZERO)
    for word in range(len(features)):
        alone = features[word] & ~(load(work, (slots[0], word)) | load(work, (slots[1], word)))
        ones += popcounts(alone & load(side.ones, (block, word)))
        zeros += popcounts(alone & load(side.zeros, (block, word)))
    own = block if side.weighting == BY_LANE else 0
    return as_reals(ones) * load(weights, (0, own)) + as_reals(zeros) * load(weights, (1, own))


@inline
def prior_odds(side: Side, block: int, frozen: Words, factor: int) -> Reals:
    """The prior log odds of an entry, or certainty of its present value if it is frozen."""
    as_it_is = where(holds(load(side.entries, block), factor), CERTAIN, -CERTAIN)
    return where(holds(frozen, factor), as_it_is, load(side.offset, block) + side.effect[factor])


@inline
def draw_entries(
    side: Side,
    block: int,
    frozen: Words,
    H: np.ndarray,
    weights: np.ndarray,
    work: np.ndarray,
    scoring: bool,
) -> None:
    """Gibbs: logit P(W[k,r] = 1 | rest) = prior log odds + evidence, for each r in turn.

    Slot r + 1 of `work` holds what the factors after r cover, and slot 0 what those before it do,
    so slot 0 ends as the rows of Z. If `scoring`, each draw's −log probability joins the score.
    """
    rank, words = H.shape
    before = load(side.entries, block)
    clear(work, rank, words)
    for factor in range(rank - 1, 0, -1):
        cover(work, factor, factor + 1, holds(before, factor), H[factor])
    clear(work, 0, words)
    entries = each(ZERO)
    for factor in range(rank):
        log_odds = prior_odds(side, block, frozen, factor)
        log_odds += evidence(side, block, weights, H[factor], work, (0, factor + 1))
        carriers = bernoullis(side.generators, block, log_odds)
        cover(work, 0, 0, carriers, H[factor])
        entries |= where(carriers, ONE << np.uint64(factor), ZERO)
        if scoring:
            surprise = softplus(where(carriers, -log_odds, log_odds))
            add_to_score(side, block, surprise)
    set_entries(side, block, entries)


@routine
def rebuild_rows(
    side: Side,
    block: int,
    frozen: Words,
    H: np.ndarray,
    weights: np.ndarray,
    work: np.ndarray,
    order: np.ndarray,
) -> None:
    """Metropolis–Hastings on a whole row, which can trade one factor for an overlapping one.

    The proposal starts from an empty row and offers it the factors in `order`, each with its
    log odds x_r given those taken so far. The x_r of the factors taken add up to the row's log
    posterior, so posterior over proposal is the product of (1 + exp x_r), for the new row and for
    the old one alike.
    """
    old = load(side.entries, block)
    new = each(ZERO)
    log_ratio = each(0.0)
    clear(work, 0, H.shape[1])
    clear(work, 1, H.shape[1])
    for factor in order:
        prior = prior_odds(side, block, frozen, factor)
        old_odds = prior + evidence(side, block, weights, H[factor], work, (0, 0))
        new_odds = prior + evidence(side, block, weights, H[factor], work, (1, 1))
        log_ratio += softplus(new_odds) - softplus(old_odds)
        carriers = bernoullis(side.generators, block, new_odds)
        cover(work, 0, 0, holds(old, factor), H[factor])
        cover(work, 1, 1, carriers, H[factor])
        new |= where(carriers, ONE << np.uint64(factor), ZERO)
    accepted = log(uniforms(side.generators, block)) < log_ratio
    store(side.entries, block, where(accepted, new, old))
