"""A move that changes a factor's features and all its carriers at once."""

import numpy as np

from bbmf.kernels.bits import ONE, ZERO, bit, lowest_bit
from bbmf.kernels.elementary import softplus
from bbmf.kernels.jit import inline, routine
from bbmf.kernels.lanes import LANES, each, load, packed, store, total, where
from bbmf.kernels.random import accepts, bernoullis, index_below, uniform
from bbmf.sampler.entries import clear, cover, evidence, holds
from bbmf.sampler.state import NO_TURN, PROPOSED, State


@routine
def move_factor(state: State, work: np.ndarray) -> None:
    """Metropolis on one row h of H with its column of W summed out, then a fresh column.

    Given the other factors, the samples are independent, so the weight of h is
    prior(h) · Π_k (1 + exp x_k(h)), where x_k(h) is the log odds that sample k carries it.
    """
    samples, H = state.samples, state.features.members
    rank, words = H.shape
    factor = index_below(state.generators, rank)
    proposal = state.proposal
    propose(state, factor, proposal)
    log_ratio = log_prior_ratio(state, factor, proposal)
    if log_ratio == -np.inf:
        return
    gain = each(0.0)
    for block in range(len(samples.entries)):
        entries = load(samples.entries, block)
        clear(work, 0, words)
        for other in range(rank):
            if other != factor:
                cover(work, 0, 0, holds(entries, other), H[other])
        prior = load(samples.offset, block) + samples.effect[factor]
        old = prior + evidence(samples, block, state.noise.weights, H[factor], work, (0, 0))
        new = prior + evidence(samples, block, state.noise.weights, proposal, work, (0, 0))
        store(samples.notes, (block, PROPOSED), new)
        gain += softplus(new) - softplus(old)
    if accepts(state.generators, log_ratio + total(gain)):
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
def log_prior_ratio(state: State, factor: int, proposal: np.ndarray) -> float:
    """log prior(proposal) − log prior(present row); minus infinity if it would hold two rivals."""
    features = state.features
    log_ratio = 0.0
    for word in range(len(proposal)):
        toggled = proposal[word] ^ features.members[factor, word]
        while toggled:
            position = lowest_bit(toggled)
            toggled &= toggled - ONE
            block, lane = divmod(64 * word + position, LANES)
            log_odds = features.offset[block, lane] + features.effect[factor]
            rival = features.rival[block, lane]
            if not bit(proposal[word], position):
                log_ratio -= log_odds
            elif rival >= 0 and bit(proposal[rival // 64], rival % 64):
                return -np.inf
            else:
                log_ratio += log_odds
    return log_ratio


@inline
def adopt(state: State, factor: int, proposal: np.ndarray) -> None:
    samples, features = state.samples, state.features
    flag = ONE << np.uint64(factor)
    for word in range(len(proposal)):
        toggled = proposal[word] ^ features.members[factor, word]
        features.members[factor, word] = proposal[word]
        while toggled:
            features.entries[divmod(64 * word + lowest_bit(toggled), LANES)] ^= flag
            toggled &= toggled - ONE
    for block in range(len(samples.entries)):
        carriers = bernoullis(samples.generators, block, load(samples.notes, (block, PROPOSED)))
        carriers &= load(samples.turn, block) != NO_TURN
        entries = load(samples.entries, block) & ~flag | where(carriers, flag, ZERO)
        store(samples.entries, block, entries)
        samples.members_by_block[factor, block] = packed(carriers)
