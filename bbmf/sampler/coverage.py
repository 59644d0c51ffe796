"""What the moves share: a block's entries, and the cells that its factors cover."""

from typing import Any

import numpy as np

from bbmf.kernels.bits import ONE, ZERO, bit, lowest_bit
from bbmf.kernels.jit import inline
from bbmf.kernels.lanes import (
    LANES,
    Flags,
    Reals,
    Words,
    each,
    gather,
    load,
    packed,
    store,
    where,
)
from bbmf.sampler.state import (
    DEPARTURE,
    DEPARTURE_ODDS,
    SCORE,
    Side,
    State,
)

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
def set_row(features: Side, factor: int, row: np.ndarray) -> None:
    for word in range(len(row)):
        toggled = row[word] ^ features.members[factor, word]
        features.members[factor, word] = row[word]
        while toggled:
            features.entries[divmod(64 * word + lowest_bit(toggled), LANES)] ^= ONE << np.uint64(
                factor
            )
            toggled &= toggled - ONE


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
def cover_by_others(work: np.ndarray, entries: Words, H: np.ndarray, factor: int) -> None:
    """work[0] = the cells that a block's factors cover, leaving one factor out."""
    clear(work, 0, H.shape[1])
    for other in range(len(H)):
        if other != factor:
            cover(work, 0, 0, holds(entries, other), H[other])


@inline
def log_prior_ratio(model: Any, state: State, factor: int, proposal: np.ndarray) -> float:
    """The hook, for a model whose entries of H are independent given offsets and effects."""
    features = state.features
    result = 0.0
    for word in range(len(proposal)):
        toggled = proposal[word] ^ features.members[factor, word]
        while toggled:
            position = lowest_bit(toggled)
            toggled &= toggled - ONE
            log_odds = (
                features.offset[divmod(64 * word + position, LANES)] + features.effect[factor]
            )
            result += log_odds if bit(proposal[word], position) else -log_odds
    return result


@inline
def has_strata(side: Side) -> bool:
    return side.by_stratum.shape[2] > 0


@inline
def effects_in(side: Side, block: int, factor: int) -> Reals:
    """A factor's effect in the stratum of each of a block's units."""
    effects = each(side.effect[factor])
    if has_strata(side):
        effects += gather(side.by_stratum[DEPARTURE, factor], load(side.stratum, block))
    return effects


@inline
def odds_in(side: Side, block: int, factor: int, effect_odds: float) -> Reals:
    """The exponential of `effects_in`, if that of the factor's own effect were `effect_odds`."""
    odds = each(effect_odds)
    if has_strata(side):
        odds *= gather(side.by_stratum[DEPARTURE_ODDS, factor], load(side.stratum, block))
    return odds


@inline
def prior_odds(side: Side, block: int, frozen: Words, factor: int) -> Reals:
    """The prior log odds of an entry, or certainty of its present value if it is frozen."""
    as_it_is = where(holds(load(side.entries, block), factor), CERTAIN, -CERTAIN)
    log_odds = load(side.offset, block) + effects_in(side, block, factor)
    return where(holds(frozen, factor), as_it_is, log_odds)
