"""The arrays that a chain works on."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy.special import betaln

from bbmf.kernels.bits import pack, unpack, word_count
from bbmf.kernels.lanes import LANES
from bbmf.model.data import Data
from bbmf.model.factors import Factors
from bbmf.model.models import Model, PaperModel

# How a side weighs its cells: all alike, by the lane's own feature, or feature by feature.
ALIKE, BY_LANE, BY_BIT = range(3)
# Rivals take turns, so that they never enter a factor at once. Spare lanes have no turn.
FIRST_TURN, SECOND_TURN, NO_TURN = range(3)
# Rows of `Side.notes`.
LOG_PRIOR, LOG_HYPERPRIOR, SCORE, ODDS, PROPOSED, SLAB = range(6)
# Rows of `Noise.counts` and `Noise.log_rates`: the four cases of (Z, X).
COVERED_ONE, COVERED_ZERO, UNCOVERED_ONE, UNCOVERED_ZERO = range(4)


class Side(NamedTuple):
    """The samples with their rows of W, or the features with their columns of H.

    Call either a unit. Unit n sits in lane n % LANES of block n // LANES. Under both models, its
    entry for factor r has the prior log odds `offset[n] + effect[r]`.
    """

    size: int
    weighting: int
    turns: int
    ones: np.ndarray  # [block, word, lane]: the unit's cells seen to be 1, as bits
    zeros: np.ndarray  # likewise, seen to be 0
    turn: np.ndarray  # [block, lane]
    rival: np.ndarray  # [block, lane]: the unit that it may share no factor with, or -1
    entries: np.ndarray  # [block, lane]: bit r says that the unit is in factor r
    members: np.ndarray  # [factor, word]: the same, transposed
    members_by_block: np.ndarray  # [factor, block]: a view of `members`
    offset: np.ndarray  # [block, lane]: logit α or logit β; u or a
    effect: np.ndarray  # [factor]: zero; v or b
    effect_odds: np.ndarray  # [factor]: exp(effect)
    spread: np.ndarray  # [1]: s_u or s_a
    notes: np.ndarray  # [block, row, lane]: what one step leaves for the next
    generators: np.ndarray  # [block, 2, lane]


class Noise(NamedTuple):
    """Each feature's noise rates, laid out as the features are."""

    seen: np.ndarray  # [block, 2, lane]: the numbers of ones and of zeros
    counts: np.ndarray  # [block, case, lane]
    log_rates: np.ndarray  # [block, case, lane]: log of p11, 1 − p11, p10 and 1 − p10
    weights: np.ndarray  # [2, block, lane]: what covering a one, or a zero, adds to log likelihood
    pool: np.ndarray  # [2, 2]: logit mode and log concentration, of the p11s and of the p10s


class PaperPrior(NamedTuple):
    shapes: (
        np.ndarray
    )  # [4, 3]: for a, b, c and d, the two shapes and the log of their Beta function
    slab_evidence: np.ndarray  # [rank + 1]: log Bayes factor of slab to spike, for that many ones
    fixed: np.ndarray  # [2]: whether p11 and p10 stay as they are
    log_pi: np.ndarray  # [2]: log π and log(1 − π)


class State(NamedTuple):
    adaptive: bool
    samples: Side
    features: Side
    noise: Noise
    prior: PaperPrior
    order: np.ndarray  # the factors, in the order in which rows are next rebuilt
    generators: np.ndarray  # [1, 2, lane]: for draws that belong to no unit
    scratch: np.ndarray  # [1, lane]
    proposal: np.ndarray  # [word]: room for a row of H


def new_state(data: Data, rank: int, model: Model, seed: np.random.SeedSequence) -> State:
    """A state whose factors are all empty."""
    adaptive = not isinstance(model, PaperModel)
    paper = model if isinstance(model, PaperModel) else PaperModel()
    sample_seed, feature_seed, shared_seed = (_child(seed, index) for index in range(3))
    no_rivals = np.full(len(data.ones), -1)
    samples = _new_side(
        data.ones, data.zeros, no_rivals, rank, BY_BIT if adaptive else ALIKE, sample_seed
    )
    features = _new_side(data.ones.T, data.zeros.T, data.rivals, rank, BY_LANE, feature_seed)
    blocks = len(features.entries)
    noise = Noise(
        seen=_in_blocks(np.stack([data.ones.sum(axis=0), data.zeros.sum(axis=0)], axis=1), float),
        counts=_aligned((blocks, 4, LANES)),
        log_rates=_aligned((blocks, 4, LANES)),
        weights=_aligned((2, blocks, LANES)),
        pool=np.array([[2.0, 3.0], [-2.0, 3.0]]),
    )
    p11 = paper.p11 or max(0.8, (1 + (paper.p10 or 0)) / 2)
    set_rates(noise, p11, paper.p10 or p11 / 8)
    return State(
        adaptive,
        samples,
        features,
        noise,
        _paper_prior(paper, rank),
        order=np.arange(rank),
        generators=_generators(shared_seed, 1),
        scratch=_aligned((1, LANES)),
        proposal=np.zeros(word_count(features.size), np.uint64),
    )


def new_workspace(state: State) -> np.ndarray:
    """Room for one thread's coverage masks: [slot, word, lane]."""
    words = max(state.samples.ones.shape[1], state.features.ones.shape[1])
    return _aligned((len(state.order) + 2, words, LANES), np.uint64)


def factors_of(state: State) -> Factors:
    samples, features = state.samples, state.features
    return Factors(unpack(samples.members, samples.size).T, unpack(features.members, features.size))


def set_members(side: Side, members: np.ndarray) -> None:
    """Make `members`, Boolean [factor, unit], the side's entries."""
    side.members[:] = pack(members)
    if len(members):
        side.entries.ravel()[: side.size] = pack(members.T)[:, 0]


def set_effects(side: Side, effects: np.ndarray) -> None:
    side.effect[:] = effects
    side.effect_odds[:] = np.exp(side.effect)


def set_rates(noise: Noise, p11: float | np.ndarray, p10: float | np.ndarray) -> None:
    """Set the noise rates: one for all features, or one each."""
    rates = np.tile([[0.75], [0.25]], noise.weights[0].size)
    for row, given in zip(rates, (p11, p10), strict=True):
        row[: np.size(given) if np.ndim(given) else None] = given
    rates = rates.clip(1e-300, 1 - 1e-16)
    logs = np.stack([np.log(rates), np.log1p(-rates)], axis=1).reshape(4, -1, LANES)
    noise.log_rates[:] = logs.transpose(1, 0, 2)
    noise.weights[:] = logs[:2] - logs[2:]


def variables(state: State) -> Iterator[np.ndarray]:
    """Every array that holds a value of the model's variables, or something derived from them."""
    for side in (state.samples, state.features):
        yield from (side.entries, side.members, side.offset, side.notes)
        yield from (side.effect, side.effect_odds, side.spread)
    noise = state.noise
    yield from (noise.counts, noise.log_rates, noise.weights, noise.pool, state.prior.log_pi)


def randomness(state: State) -> Iterator[np.ndarray]:
    """The other arrays that a sweep changes."""
    yield from (state.samples.generators, state.features.generators, state.generators, state.order)


def _new_side(
    ones: np.ndarray,
    zeros: np.ndarray,
    rivals: np.ndarray,
    rank: int,
    weighting: int,
    seed: np.random.SeedSequence,
) -> Side:
    size = len(ones)
    blocks = math.ceil(size / LANES)
    second = (rivals >= 0) & (rivals < np.arange(size))
    members = np.zeros((rank, word_count(size)), np.uint64)
    return Side(
        size=size,
        weighting=weighting,
        turns=2 if second.any() else 1,
        ones=_in_blocks(pack(ones), np.uint64),
        zeros=_in_blocks(pack(zeros), np.uint64),
        turn=_in_blocks(np.where(second, SECOND_TURN, FIRST_TURN), np.uint64, spare=NO_TURN),
        rival=_in_blocks(rivals, np.int64, spare=-1),
        entries=_aligned((blocks, LANES), np.uint64),
        members=members,
        members_by_block=members.view(f"<u{LANES // 8}"),
        offset=_aligned((blocks, LANES)),
        effect=np.zeros(rank),
        effect_odds=np.ones(rank),
        spread=np.full(1, 0.5),
        notes=_aligned((blocks, SLAB + 1, LANES)),
        generators=_generators(seed, blocks),
    )


def _paper_prior(model: PaperModel, rank: int) -> PaperPrior:
    ones = np.arange(rank + 1)
    slab, spike = (
        betaln(first + ones, second + rank - ones) - betaln(first, second)
        for first, second in (model.b, model.c)
    )
    return PaperPrior(
        shapes=np.array([(*pair, betaln(*pair)) for pair in (model.a, model.b, model.c, model.d)]),
        slab_evidence=slab - spike,
        fixed=np.array([model.p11 is not None, model.p10 is not None]),
        log_pi=np.log(np.array(model.d) / sum(model.d)),
    )


def _child(seed: np.random.SeedSequence, index: int) -> np.random.SeedSequence:
    """What `seed.spawn` gives, without counting as a use of `seed`."""
    return np.random.SeedSequence(seed.entropy, spawn_key=(*seed.spawn_key, index))


def _generators(seed: np.random.SeedSequence, blocks: int) -> np.ndarray:
    return _in_blocks(seed.generate_state(2 * blocks * LANES, np.uint64).reshape(-1, 2), np.uint64)


def _in_blocks(values: np.ndarray, dtype: Any, spare: int = 0) -> np.ndarray:
    """[unit, ...] as [block, ..., lane]."""
    blocks = math.ceil(len(values) / LANES)
    padded = np.full((blocks * LANES, *values.shape[1:]), spare, dtype)
    padded[: len(values)] = values
    result = _aligned((blocks, *values.shape[1:], LANES), dtype)
    result[:] = np.moveaxis(padded.reshape(blocks, LANES, *values.shape[1:]), 1, -1)
    return result


def _aligned(shape: tuple[int, ...], dtype: Any = float) -> np.ndarray:
    """Zeros that start on a cache line, so that no vector straddles two."""
    size = math.prod(shape)
    room = np.zeros(size + 8, dtype)
    skip = -room.ctypes.data % 64 // 8
    return room[skip : skip + size].reshape(shape)
