"""A move that changes a factor's features and all its carriers at once."""

import numpy as np

from bbmf.kernels.bits import ONE, ZERO, bit, lowest_bit
from bbmf.kernels.elementary import softplus
from bbmf.kernels.jit import inline, routine
from bbmf.kernels.lanes import LANES, each, load, packed, store, total, where
from bbmf.kernels.random import accepts, bernoullis, index_below, uniform
from bbmf.sampler.coverage import cover_by_others, effects_in, set_row
from bbmf.sampler.hooks import evidence, log_prior_ratio
from bbmf.sampler.state import ACCEPTED, NO_TURN, PROPOSED, TRIED, Side, State


@routine
def move_factor(state: State, work: np.ndarray) -> None:
    """Metropolis on one row h of H with its column of W summed out, then a fresh column.

    Given the other factors, the samples are independent, so the weight of h is
    prior(h) · Π_k (1 + exp x_k(h)), where x_k(h) is the log odds that sample k carries it.
    """
    samples, H = state.samples, state.features.members
    factor = index_below(state.generators, len(H))
    proposal = state.proposal
    propose(state, factor, proposal)
    state.tally[TRIED] += 1
    if holds_rivals(state.features, proposal):
        return
    log_ratio = log_prior_ratio(state.model, state, factor, proposal)
    gain = each(0.0)
    for block in range(len(samples.entries)):
        cover_by_others(work, load(samples.entries, block), H, factor)
        prior = load(samples.offset, block) + effects_in(samples, block, factor)
        old = prior + evidence(state.model, samples, block, H[factor], work, (0, 0))
        new = prior + evidence(state.model, samples, block, proposal, work, (0, 0))
        store(samples.notes, (block, PROPOSED), new)
        gain += softplus(new) - softplus(old)
    if accepts(state.generators, log_ratio + total(gain)):
        state.tally[ACCEPTED] += 1
        adopt(state, factor, proposal)


@inline
def propose(state: State, factor: int, proposal: np.ndarray) -> None:
    """Toggle a set of features that is chosen without looking at the factor, so symmetrically.

    The set is one feature, two neighbours, another factor's features, or the ones of a sample that
    no other factor covers.
    """
    samples, H, generators = state.samples, state.features.members, state.generators
    rank, words = H.shape
    for word in range(words):
        proposal[word] = H[factor, word]
    kind = uniform(generators)
    if kind < 0.25 and rank > 1:
        other = (factor + 1 + index_below(generators, rank - 1)) % rank
        for word in range(words):
            proposal[word] ^= H[other, word]
    elif kind < 0.5:
        block, lane = divmod(index_below(generators, samples.size), LANES)
        for word in range(words):
            uncovered = samples.ones[block, word, lane]
            for other in range(rank):
                if other != factor and bit(samples.entries[block, lane], other):
                    uncovered &= ~H[other, word]
            proposal[word] ^= uncovered
    else:
        first = index_below(generators, state.features.size)
        for feature in range(first, min(first + 1 + (kind < 0.75), state.features.size)):
            proposal[feature // 64] ^= ONE << np.uint64(feature % 64)


@inline
def holds_rivals(features: Side, row: np.ndarray) -> bool:
    for word in range(len(row)):
        left = row[word]
        while left:
            rival = features.rival[divmod(64 * word + lowest_bit(left), LANES)]
            if rival >= 0 and bit(row[rival // 64], rival % 64):
                return True
            left &= left - ONE
    return False


@inline
def adopt(state: State, factor: int, proposal: np.ndarray) -> None:
    samples = state.samples
    flag = ONE << np.uint64(factor)
    set_row(state.features, factor, proposal)
    for block in range(len(samples.entries)):
        carriers = bernoullis(samples.generators, block, load(samples.notes, (block, PROPOSED)))
        carriers &= load(samples.turn, block) != NO_TURN
        entries = load(samples.entries, block) & ~flag | where(carriers, flag, ZERO)
        store(samples.entries, block, entries)
        samples.members_by_block[factor, block] = packed(carriers)
