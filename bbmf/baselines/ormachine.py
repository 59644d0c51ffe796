"""The OrMachine (Rukat et al. 2017): one noise rate, fixed priors, Metropolised Gibbs sampling."""

import math
from typing import Any, NamedTuple

import numpy as np

from bbmf.base.limits import whole_number
from bbmf.baselines.observed import Cells, checked_rank, observed_cells, seeded_generators
from bbmf.kernels.bits import ZERO, popcount
from bbmf.kernels.jit import inline, kernel
from bbmf.kernels.packing import pack
from bbmf.model.factors import Factors
from bbmf.model.settings import MAX_CHAINS, MAX_SWEEPS

CHAINS, SWEEPS = 4, 400
# A dense random factor covers more zeros than ones, and tends to empty before it finds a pattern.
START_DENSITY = 0.1


class LogOdds(NamedTuple):
    agreement: float  # λ: that an observed cell equals W ∘ H
    prior: float  # that an entry of W or H is 1


class Sampler:
    """One chain on P(W, H | X) ∝ exp(λ · agreeing cells + prior · entries that are 1)."""

    def __init__(self, cells: Cells, start: Factors, generator: np.random.Generator) -> None:
        self.W, self.H_transposed = start.W.copy(), start.H.T.copy()
        self._by_sample = pack(cells.ones), pack(cells.zeros)
        self._by_feature = pack(cells.ones.T), pack(cells.zeros.T)
        self._generator = generator

    def sweep(self, odds: LogOdds) -> int:
        """Offer a flip to every entry of H, then of W. Returns the number of agreeing cells."""
        for rows, other, (ones, zeros) in (
            (self.H_transposed, self.W, self._by_feature),
            (self.W, self.H_transposed, self._by_sample),
        ):
            slack = self._generator.standard_exponential(rows.shape)
            agreeing = _flip_rows(rows, pack(other.T), ones, zeros, slack, *odds)
        return int(agreeing)


def ormachine(
    X: Any, rank: int, *, chains: int = CHAINS, sweeps: int = SWEEPS, seed: int = 1
) -> Factors:
    """Factorize X, an array or DataFrame of 0, 1 and NaN, by the OrMachine.

    Each chain starts at random and drops the first half of its sweeps. Its estimate holds the
    entries that were 1 in most of the rest. The estimate that fits X best is returned. Missing
    cells count for nothing.
    """
    cells, rank = observed_cells(X), checked_rank(rank)
    sweeps = whole_number("sweeps", sweeps, 1, MAX_SWEEPS)
    generators = seeded_generators(seed, whole_number("chains", chains, 1, MAX_CHAINS))
    return cells.best_fit(_estimate(cells, rank, sweeps, generator) for generator in generators)


def _estimate(cells: Cells, rank: int, sweeps: int, generator: np.random.Generator) -> Factors:
    ones = int(cells.ones.sum())
    observed = ones + int(cells.zeros.sum())
    # The prior under which W ∘ H is expected to be as dense as X.
    prior = math.sqrt(1 - (1 - (ones + 1) / (observed + 2)) ** (1 / rank))
    start = sparse_start(cells.ones.shape, rank, generator)
    sampler, agreeing = Sampler(cells, start, generator), observed - cells.misfit(start)
    W_count, H_count = np.zeros(start.W.shape, np.int32), np.zeros(start.H.T.shape, np.int32)
    for sweep in range(sweeps):
        # λ is set to its best value, not drawn. Below 0 it would reward the opposite of X.
        agreement = max(math.log((agreeing + 1) / (observed - agreeing + 1)), 0.0)
        agreeing = sampler.sweep(LogOdds(agreement, math.log(prior / (1 - prior))))
        if sweep >= sweeps // 2:
            W_count += sampler.W
            H_count += sampler.H_transposed
    half = (sweeps - sweeps // 2) / 2
    return _supported(cells, W_count > half, (H_count > half).T)


def sparse_start(shape: tuple[int, ...], rank: int, generator: np.random.Generator) -> Factors:
    W, H = generator.random((shape[0], rank)), generator.random((rank, shape[1]))
    return Factors(W < START_DENSITY, H < START_DENSITY)


def _supported(cells: Cells, W: np.ndarray, H: np.ndarray) -> Factors:
    """Drop the entries that cover no observed 1, which only the prior can have set."""
    ones = cells.ones.astype(np.float32)
    W = W & (ones @ H.T > 0)
    return Factors(W, H & (W.T @ ones > 0))


@kernel
def _flip_rows(
    W: np.ndarray,
    H: np.ndarray,
    ones: np.ndarray,
    zeros: np.ndarray,
    slack: np.ndarray,
    agreement: float,
    prior: float,
) -> int:
    """Flip each W[k,r] with probability min(1, its odds against the present value); H is packed.

    The log odds of a 1 are prior + λ (ones − zeros), counted in the cells that factor r alone would
    cover. `slack` is exponential, so a log odds above −slack has just that probability.
    """
    rank, words = H.shape
    later = np.zeros((rank, words), np.uint64)  # what the row's factors after r cover
    earlier = np.empty(words, np.uint64)
    agreeing = 0
    for k in range(len(W)):
        for word in range(words):
            earlier[word] = ZERO
        for r in range(rank - 1, 0, -1):
            _unite(later[r - 1], later[r], H[r], W[k, r])
        for r in range(rank):
            balance = 0
            for word in range(words):
                alone = H[r, word] & ~(earlier[word] | later[r, word])
                balance += popcount(alone & ones[k, word]) - popcount(alone & zeros[k, word])
            log_odds = prior + agreement * balance
            if (-log_odds if W[k, r] else log_odds) > -slack[k, r]:
                W[k, r] = not W[k, r]
            _unite(earlier, earlier, H[r], W[k, r])
        for word in range(words):
            agreeing += popcount(
                (earlier[word] & ones[k, word]) | (~earlier[word] & zeros[k, word])
            )
    return agreeing


@inline
def _unite(union: np.ndarray, covered: np.ndarray, factor: np.ndarray, held: bool) -> None:
    for word in range(len(union)):
        union[word] = covered[word] | (factor[word] if held else ZERO)
