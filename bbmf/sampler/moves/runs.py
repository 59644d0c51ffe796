"""Gibbs on a whole row of H at once, for the genome model.

Given all else, a row is a Markov chain along each chromosome, so it can be drawn exactly: messages
go backwards, and draws forwards. Single entries could not add both arms of a trisomy.
"""

import math

import numpy as np

from bbmf.kernels.bits import ONE, ZERO, bit, lowest_bit
from bbmf.kernels.jit import inline, routine
from bbmf.kernels.lanes import LANES, each, lane_of, load, prefetch, store, unpacked, where
from bbmf.kernels.random import uniform
from bbmf.sampler.coverage import CERTAIN, set_row
from bbmf.sampler.models.genome.arrays import Genome
from bbmf.sampler.models.genome.likelihood import own_weight, pair_weight
from bbmf.sampler.models.genome.runs_prior import is_confined
from bbmf.sampler.state import FIRST_TURN, SECOND_TURN, State

# Rows of `Genome.sums`: what a feature adds, what it adds with its previous one, and what its
# previous one adds through it.
ALONE, TOGETHER, FOR_PREVIOUS = range(3)
# Beyond these log odds, the less likely outcome is below the generator's resolution.
DECISIVE = 37.0
# A large cohort's weights lie outside the processor's own cache, and take this long to arrive.
CARRIERS_AHEAD = 12


@routine
def draw_runs(model: Genome, state: State, scoring: bool) -> float:
    """Draw each row in turn. If `scoring`, return minus the log probability of all the draws."""
    surprise = 0.0
    for factor in range(len(state.order)):
        set_previous(model, state, factor)
    for factor in range(len(state.order)):
        add_up_weights(model, state, factor)
        for turn in (FIRST_TURN, SECOND_TURN):
            surprise += draw_row(model, state, factor, turn, scoring)
        set_previous(model, state, factor)
    return surprise


@routine
def set_previous(model: Genome, state: State, factor: int) -> None:
    row, shifted = state.features.members[factor], model.H_previous[factor]
    for word in range(len(row)):
        shifted[word] = ZERO
    for word in range(len(row)):
        left = row[word]
        while left:
            following = model.following[64 * word + lowest_bit(left)]
            left &= left - ONE
            if following >= 0:
                shifted[following >> 6] |= ONE << np.uint64(following & 63)


@inline
def list_carriers(model: Genome, state: State, factor: int, word: int) -> int:
    """Each carrier, a word of the cells that its other factors cover, and of their followers."""
    samples, listed, present = state.samples, 0, ZERO
    for other in range(len(state.order)):
        if other != factor and state.features.members[other, word] | model.H_previous[other, word]:
            present |= ONE << np.uint64(other)
    for place, left in enumerate(samples.members[factor]):
        while left:
            sample = 64 * place + lowest_bit(left)
            left &= left - ONE
            covered = after_covered = ZERO
            others = samples.entries[lane_of(sample)] & present
            while others:
                covered |= state.features.members[lowest_bit(others), word]
                after_covered |= model.H_previous[lowest_bit(others), word]
                others &= others - ONE
            carrier = model.carriers[listed]
            carrier[0], carrier[1], carrier[2] = sample, covered, after_covered
            listed += 1
    return listed


@inline
def add_up_weights(model: Genome, state: State, factor: int) -> None:
    listed = 0
    for block in range(len(model.by_feature)):
        word, shift = divmod(block * LANES, 64)
        if shift == 0:
            listed = list_carriers(model, state, factor, word)
        alone = together = for_previous = each(0.0)
        # First as if no other factor covered anything here, as is so for most carriers.
        lanes, overlaps = np.uint64(2**LANES - 1) << np.uint64(shift), np.uint64(0)
        for place, carrier in enumerate(model.carriers[:listed]):
            later = model.carriers[np.uint64(min(place + CARRIERS_AHEAD, listed - 1)), 0]
            prefetch(model.by_feature, (block, np.int64(later)))
            weights = load(model.by_feature, (block, np.int64(carrier[0])))
            alone, together = alone + own_weight(weights), together + pair_weight(weights)
            model.overlapping[overlaps] = place
            overlaps += np.uint64((carrier[1] | carrier[2]) & lanes != 0)
        for place in model.overlapping[:overlaps]:
            carrier = model.carriers[place]
            weights = load(model.by_feature, (block, np.int64(carrier[0])))
            own, pair = own_weight(weights), pair_weight(weights)
            covered = unpacked(carrier[1] >> np.uint64(shift))
            completed = where(unpacked(carrier[2] >> np.uint64(shift)), pair, 0.0)
            blocked = where(covered, pair - completed, 0.0)
            alone += where(covered, -own, completed)
            together -= completed + blocked
            for_previous += blocked
        store(model.sums, (ALONE, block), alone)
        store(model.sums, (TOGETHER, block), together)
        store(model.sums, (FOR_PREVIOUS, block), for_previous)


@inline
def softplus(x: float) -> float:
    return max(x, 0.0) + (math.log1p(math.exp(-abs(x))) if abs(x) < DECISIVE else 0.0)


@routine
def draw_row(model: Genome, state: State, factor: int, turn: int, scoring: bool) -> float:
    """The features of one turn."""
    features, row = state.features, state.features.members[factor]
    alone, together, for_previous = (
        model.sums[ALONE],
        model.sums[TOGETHER],
        model.sums[FOR_PREVIOUS],
    )
    opening, extending, core = model.runs[factor, 0], model.runs[factor, 1], state.cores[factor]
    # ALONE and TOGETHER become the log odds after a locus that is not held, and after one that is.
    for feature in model.along[::-1]:
        at = lane_of(feature)
        if features.turn[at] != turn:
            continue
        rival, previous = features.rival[at], model.previous[feature]
        taken = rival >= 0 and bit(row[rival >> 6], rival & 63)
        is_barred = bit(state.barred[factor, feature >> 6], feature & 63)
        gain = -CERTAIN if taken or is_barred else alone[at]
        alone[at] = gain + opening[0] - opening[1]
        together[at] += gain + extending[0] - extending[1]
        if previous >= 0:
            if bit(core[feature >> 6], feature & 63):
                message = together[at] - alone[at]
            else:
                message = softplus(together[at]) - softplus(alone[at])
            message += extending[1] - opening[1]
            alone[lane_of(previous)] += for_previous[at] + message
    surprise, drawn = 0.0, state.proposal
    for word in range(len(row)):
        drawn[word] = row[word]
    for feature in model.along:
        at = lane_of(feature)
        if features.turn[at] != turn or bit(core[feature >> 6], feature & 63):
            continue
        previous = model.previous[feature]
        continues = previous >= 0 and bit(drawn[previous >> 6], previous & 63)
        log_odds = together[at] if continues else alone[at]
        held = log_odds > 0
        if abs(log_odds) < DECISIVE:
            probability = 1 / (1 + math.exp(-log_odds))
            held = uniform(state.generators) < probability
            if scoring:
                surprise -= math.log(probability if held else 1 - probability)
        if held != bit(row[feature >> 6], feature & 63):
            drawn[feature >> 6] ^= ONE << np.uint64(feature & 63)
    # The draw ignored the cut in the prior, so it is a proposal that only the cut can refuse.
    if not is_confined(model, drawn):
        set_row(features, factor, drawn)
    return surprise
