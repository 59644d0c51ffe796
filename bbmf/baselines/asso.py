"""Asso (Miettinen et al. 2008): greedy covering by the association rules between features."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from bbmf.baselines.observed import Cells, checked_rank, number_between, observed_cells
from bbmf.kernels.bits import popcount
from bbmf.kernels.jit import inline, kernel
from bbmf.kernels.packing import pack, unpack
from bbmf.model.factors import Factors

THRESHOLDS = tuple(step / 20 for step in range(2, 21))
# Associations are quadratic in the features. This many hold every pair of 5,792 features.
MAX_ASSOCIATIONS = 2**25


class Gains(NamedTuple):
    """What each candidate would add: the ones that it newly covers, less the zeros."""

    by_sample: np.ndarray  # samples × candidates
    total: np.ndarray  # over the samples that gain, as only those would take the candidate


def asso(X: Any, rank: int, *, threshold: float | None = None) -> Factors:
    """Factorize X, an array or DataFrame of 0, 1 and NaN, by Asso.

    Each feature proposes a candidate row of H: the features that at least `threshold` of its
    carriers also hold. The candidate that puts most cells right is taken, `rank` times. Without a
    threshold, the one of 0.1, 0.15 … 1 that fits X best is used. Missing cells count for nothing.
    """
    cells, rank = observed_cells(X), checked_rank(rank)
    thresholds: Sequence[float] = THRESHOLDS
    if threshold is not None:
        thresholds = [number_between("threshold", threshold, 0.001, 1)]
    confidence = _associations(cells, rank)
    return cells.best_fit(
        _cover(cells, _distinct(pack(confidence >= np.float32(level))), rank)
        for level in thresholds
    )


def _associations(cells: Cells, rank: int) -> np.ndarray:
    """A row for each feature that proposes a candidate: all that occur, or an even spread."""
    ones, observed = pack(cells.ones.T), pack((cells.ones | cells.zeros).T)
    proposers = np.flatnonzero(ones.any(axis=1))
    most = max(MAX_ASSOCIATIONS // len(ones), rank)
    if len(proposers) > most:
        proposers = proposers[np.linspace(0, len(proposers) - 1, most).astype(int)]
    confidence = np.empty((len(proposers), len(ones)), np.float32)
    _fill_confidence(confidence, ones[proposers], ones, observed)
    return confidence


def _distinct(candidates: np.ndarray) -> np.ndarray:
    """The first of each set of equal rows, in their order."""
    rows = candidates.view(f"V{candidates.shape[1] * candidates.itemsize}")
    return candidates[np.sort(np.unique(rows, return_index=True)[1])]


def _cover(cells: Cells, candidates: np.ndarray, rank: int) -> Factors:
    """Take the best candidate, up to `rank` times, and correct the gains that it changes."""
    samples, features = cells.ones.shape
    W, H = cells.empty_factors(rank)
    ones, zeros = pack(cells.ones), pack(cells.zeros)
    covered = np.zeros_like(ones)
    by_word = np.ascontiguousarray(candidates.T)
    gains = Gains(
        np.zeros((samples, len(candidates)), np.int32), np.zeros(len(candidates), np.int64)
    )
    _shift_gains(gains, by_word, np.arange(samples), ones, zeros)
    for r in range(rank):
        if not gains.total.any():
            break
        best = gains.total.argmax()
        pattern, takers = candidates[best], np.flatnonzero(gains.by_sample[:, best] > 0)
        W[takers, r], H[r] = True, unpack(pattern, features)
        new = pattern & ~covered.take(takers, 0)
        _shift_gains(
            gains, by_word, takers, zeros.take(takers, 0) & new, ones.take(takers, 0) & new
        )
        covered[takers] |= pattern
    return Factors(W, H)


@kernel
def _fill_confidence(
    confidence: np.ndarray, carriers: np.ndarray, ones: np.ndarray, observed: np.ndarray
) -> None:
    """confidence[c,g] is the share of row c's carriers that hold g, where g is observed."""
    for c in range(len(carriers)):
        for g in range(len(ones)):
            holding = seen = 0
            for word in range(ones.shape[1]):
                holding += popcount(carriers[c, word] & ones[g, word])
                seen += popcount(carriers[c, word] & observed[g, word])
            confidence[c, g] = holding / seen if seen else 0.0


@kernel
def _shift_gains(
    gains: Gains, by_word: np.ndarray, samples: np.ndarray, up: np.ndarray, down: np.ndarray
) -> None:
    """For the i-th sample and each candidate, gain += |candidate ∧ up[i]| − |candidate ∧ down[i]|.

    The inner loops run over candidates, so they use vector instructions however short a row is.
    """
    for i in range(len(samples)):
        gain = gains.by_sample[samples[i]]
        _count_positive(gains.total, gain, -1)
        for word in range(len(by_word)):
            if up[i, word] | down[i, word]:
                _count_overlap(gain, by_word[word], up[i, word], down[i, word])
        _count_positive(gains.total, gain, 1)


@inline
def _count_overlap(gain: np.ndarray, words: np.ndarray, up: np.uint64, down: np.uint64) -> None:
    """One popcount does for both, as |c ∧ down| = |down| − |¬c ∧ down| and no bit is in both."""
    either, downs = up | down, popcount(down)
    for c in range(len(gain)):
        gain[c] += popcount((words[c] ^ down) & either) - downs


@inline
def _count_positive(total: np.ndarray, gain: np.ndarray, sign: int) -> None:
    for c in range(len(gain)):
        total[c] += sign * max(gain[c], 0)
