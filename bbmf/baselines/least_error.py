"""The factorization with the fewest wrong cells that an iterated, annealed search can find.

Here W is kept transposed, so that both matrices hold a row of bits for each factor, and whatever
updates one of them updates the other on the transposed data.
"""

from typing import Any, NamedTuple

import numpy as np

from bbmf.base.limits import whole_number
from bbmf.baselines.observed import checked_rank, observed_cells, seeded_generators
from bbmf.kernels.bits import ZERO, bit, popcount
from bbmf.kernels.jit import inline, kernel, routine
from bbmf.kernels.packing import pack, unpack, word_count
from bbmf.model.factors import Factors

EFFORT, MAX_EFFORT = 8, 10_000
# A search makes this many trials, divided by the words that a sweep visits, within the limits.
WORK = 250_000_000
FEWEST_TRIALS_PER_FACTOR, MOST_TRIALS_PER_FACTOR = 10, 600
# The share of a trial's temperature at each of its sweeps.
COOLING = np.array([1, 0.75, 0.5, 0.25, 0, 0])
# In wrong cells. At this temperature little but ties is left to chance.
COLDEST = 0.15
# In units of `_chance_gain`: the hottest trial, and the mean setback that is accepted at first.
HOTTEST, SETBACK = 0.4, 2.0
# Logistic numbers are drawn once and reused, since new ones would cost more than the sweeps.
NOISE_LENGTH = 16_381
BLOCK = 64


class Rows(NamedTuple):
    """The samples, or the features, as bits. Row k is at [k // BLOCK, :, k % BLOCK]."""

    ones: np.ndarray
    zeros: np.ndarray


def least_error(X: Any, rank: int, *, seed: int = 1, effort: int = EFFORT) -> Factors:
    """Factorize X, an array or DataFrame of 0, 1 and NaN, with as few wrong cells as can be found.

    `effort` is the number of independent searches, so more of it is never worse. Missing cells
    count for nothing.
    """
    cells, rank = observed_cells(X), checked_rank(rank)
    generators = seeded_generators(seed, whole_number("effort", effort, 1, MAX_EFFORT))
    if not cells.ones.any():
        return cells.empty_factors(rank)
    sides = Rows(*map(_in_blocks, cells)), Rows(*(_in_blocks(part.T) for part in cells))
    counts = cells.ones.sum(axis=1), cells.ones.sum(axis=0)
    searches = (_search(sides, counts, rank, generator) for generator in generators)
    _, (W, H) = min(searches, key=lambda search: search[0])
    samples, features = cells.ones.shape
    return Factors(unpack(W, samples).T.copy(), unpack(H, features))


def _in_blocks(matrix: np.ndarray) -> np.ndarray:
    words = np.pad(pack(matrix), ((0, -len(matrix) % BLOCK), (0, 0)))
    return words.reshape(-1, BLOCK, words.shape[1]).transpose(0, 2, 1).copy()


def _search(
    sides: tuple[Rows, Rows],
    counts: tuple[np.ndarray, np.ndarray],
    rank: int,
    generator: np.random.Generator,
) -> tuple[int, list[np.ndarray]]:
    """Again and again, start one factor afresh from the ones of a row, and anneal all of them.

    A trial is kept unless it is worse by more than a random allowance, which shrinks to nothing.
    """
    affordable = WORK // (rank * sum(side.ones.size for side in sides))
    trials = np.clip(affordable, FEWEST_TRIALS_PER_FACTOR * rank, MOST_TRIALS_PER_FACTOR * rank)
    ones = int(counts[0].sum())
    noise = generator.logistic(size=NOISE_LENGTH + BLOCK)
    rows = [generator.choice(len(count), trials, p=count / ones) for count in counts]
    kept = best = ones, [np.zeros((rank, word_count(len(count))), np.uint64) for count in counts]
    for trial in range(trials):
        first = int(generator.random() < 0.5)
        factors = [matrix.copy() for matrix in kept[1]]
        W, H = factors[first], factors[1 - first]
        block, place = divmod(rows[first][trial], BLOCK)
        W[trial % rank], H[trial % rank] = ZERO, sides[first].ones[block, :, place]
        scale = _chance_gain(ones - kept[0], rank)
        temperature = COLDEST * (HOTTEST * scale / COLDEST) ** generator.random()
        draws = np.int64(generator.random() * NOISE_LENGTH)
        wrong = _anneal(W, H, *sides[first], *sides[1 - first], temperature * COOLING, noise, draws)
        if wrong <= kept[0] + generator.exponential(SETBACK * scale * (1 - trial / trials)):
            kept = wrong, factors
        if wrong < best[0]:
            best = wrong, factors
        if wrong == 0:
            break
    return _settle(best[1], sides, noise), best[1]


def _chance_gain(cells_put_right: int, rank: int) -> float:
    """The scale of a row's gain from a factor by chance: the root of a square factor's side.

    Temperatures are in this unit, because one that suits a dense matrix empties a sparse one.
    """
    return float(max(cells_put_right / rank, 1) ** 0.25)


def _settle(factors: list[np.ndarray], sides: tuple[Rows, Rows], noise: np.ndarray) -> int:
    """Sweep without noise until every 1 of W and H helps, and no 0 would. Returns the errors."""
    while True:
        before = [matrix.copy() for matrix in factors]
        wrong = _anneal(*factors, *sides[0], *sides[1], np.zeros(1), noise, 0)
        if all(map(np.array_equal, before, factors)):
            return int(wrong)


@kernel
def _anneal(
    W: np.ndarray,
    H: np.ndarray,
    ones: np.ndarray,
    zeros: np.ndarray,
    column_ones: np.ndarray,
    column_zeros: np.ndarray,
    temperatures: np.ndarray,
    noise: np.ndarray,
    draws: int,
) -> int:
    """Update W and then H at each temperature. Returns the number of wrong cells."""
    covers = np.empty((len(W), max(W.shape[1], H.shape[1]), BLOCK), np.uint64)
    earlier, gains = np.empty_like(covers[0]), np.empty(BLOCK, np.int64)
    scratch, wrong = (covers, earlier, gains), 0
    for temperature in temperatures:
        _update(W, H, Rows(ones, zeros), temperature, noise, draws, scratch)
        draws += W.size * BLOCK
        wrong = _update(H, W, Rows(column_ones, column_zeros), temperature, noise, draws, scratch)
        draws += H.size * BLOCK
    return wrong


@routine
def _update(
    W: np.ndarray,
    H: np.ndarray,
    rows: Rows,
    temperature: float,
    noise: np.ndarray,
    draws: int,
    scratch: tuple[np.ndarray, np.ndarray, np.ndarray],
) -> int:
    """Give row k factor r with probability logistic(gain / temperature). Returns the errors.

    The gain is the ones less the zeros among the row's cells that factor r alone would cover. The
    inner loops run over a block of rows, so that the compiler can use vector instructions.
    """
    ones, zeros = rows
    later, earlier, gains = scratch  # what each row's factors after r, and before r, cover
    rank, words = H.shape
    wrong = 0
    for block in range(len(ones)):
        for word in range(words):
            for k in range(BLOCK):
                earlier[word, k] = later[rank - 1, word, k] = ZERO
        for r in range(rank - 1, 0, -1):
            _unite(later[r - 1], later[r], H[r], W[r, block])
        for r in range(rank):
            for k in range(BLOCK):
                gains[k] = 0
            for word in range(words):
                factor = H[r, word]
                for k in range(BLOCK):
                    alone = factor & ~(earlier[word, k] | later[r, word, k])
                    gains[k] += popcount(alone & ones[block, word, k])
                    gains[k] -= popcount(alone & zeros[block, word, k])
            logistic, carriers = noise[(draws + (block * rank + r) * BLOCK) % NOISE_LENGTH :], ZERO
            for k in range(BLOCK):
                carriers |= np.uint64(gains[k] > temperature * logistic[k]) << np.uint64(k)
            W[r, block] = carriers
            _unite(earlier, earlier, H[r], carriers)
        for word in range(words):
            for k in range(BLOCK):
                Z = earlier[word, k]
                wrong += popcount(Z & zeros[block, word, k] | ~Z & ones[block, word, k])
    return wrong


@inline
def _unite(union: np.ndarray, covered: np.ndarray, factor: np.ndarray, carriers: np.uint64) -> None:
    for word in range(len(factor)):
        features = factor[word]
        for k in range(BLOCK):
            union[word, k] = covered[word, k] | (features if bit(carriers, k) else ZERO)
