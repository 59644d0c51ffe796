"""GreConD (Belohlavek and Vychodil 2010): greedy covering by rectangles that hold no 0."""

from typing import Any

import numpy as np

from bbmf.baselines.observed import Cells, checked_rank, observed_cells
from bbmf.kernels.bits import popcount
from bbmf.kernels.jit import inline, kernel
from bbmf.kernels.packing import pack, unpack
from bbmf.model.factors import Factors


def grecond(X: Any, rank: int) -> Factors:
    """Factorize X, an array or DataFrame of 0, 1 and NaN, by GreConD.

    Each factor is a formal concept, a maximal rectangle without a 0, grown to cover as many of
    the remaining ones as it can. A rectangle may cross missing cells, which count for nothing.
    """
    cells, rank = observed_cells(X), checked_rank(rank)
    W, H = cells.empty_factors(rank)
    uncovered = cells.ones.copy()
    for r in range(rank):
        if not uncovered.any():
            break
        W[:, r], H[r] = greedy_concept(cells, uncovered)
        uncovered[W[:, r]] &= ~H[r]
    return Factors(W, H)


def greedy_concept(cells: Cells, uncovered: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The samples and features of a concept, grown by the feature that covers most at each step."""
    zeros, wanted = pack(cells.zeros.T), pack(uncovered.T)
    extent = pack(np.ones(len(uncovered), bool))
    coverage, covered = np.empty(len(zeros), np.int64), 0
    while True:
        _fill_coverage(coverage, extent & ~zeros, zeros, wanted)
        best = coverage.argmax()
        if coverage[best] <= covered:
            break
        extent, covered = extent & ~zeros[best], coverage[best]
    samples, features = unpack(extent, len(uncovered)), ~(zeros & extent).any(axis=1)
    # A sample or feature that meets the rectangle in missing cells alone has no claim to join.
    evidence = cells.ones[samples] & features
    samples[samples] = evidence.any(axis=1)
    return samples, evidence.any(axis=0)


@kernel
def _fill_coverage(
    coverage: np.ndarray, extents: np.ndarray, zeros: np.ndarray, wanted: np.ndarray
) -> None:
    """coverage[c] counts the wanted cells of extent c, over the features that have no 0 in it."""
    for c in range(len(extents)):
        count = 0
        for g in range(len(zeros)):
            if _disjoint(extents[c], zeros[g]):
                for word in range(zeros.shape[1]):
                    count += popcount(extents[c, word] & wanted[g, word])
        coverage[c] = count


@inline
def _disjoint(first: np.ndarray, second: np.ndarray) -> bool:
    word = 0
    while word < len(first) and not first[word] & second[word]:
        word += 1
    return word == len(first)
