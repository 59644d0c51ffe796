"""Which factors are found again when the cohort is resampled. A refit is the H that it found."""

from collections.abc import Sequence

import numpy as np

from bbmf.dataset.chromosomes import Chromosomes
from bbmf.model.alignment import best_order, jaccard
from bbmf.model.thresholds import RECURRENT, SAME_FACTOR


def similarity(H: np.ndarray, other: np.ndarray, chromosomes: Chromosomes) -> np.ndarray:
    """The Jaccard index, or 0 for factors that are not the same.

    One chromosome's features go together in any cohort, so sharing only those is too little.
    """
    result = jaccard(H, other)
    rows, columns = np.nonzero(result >= SAME_FACTOR)
    shared = H[rows] & other[columns]
    is_enough = np.where(chromosomes.spanned(H[rows]), chromosomes.spanned(shared), shared.any(1))
    result[rows, columns] *= is_enough
    return result * (result >= SAME_FACTOR)


def matches(
    H: np.ndarray, other: np.ndarray, chromosomes: Chromosomes
) -> tuple[np.ndarray, np.ndarray]:
    """Each factor's match among `other`, and their similarity, which is 0 where it has none.

    No two factors share a match.
    """
    size = max(len(H), len(other))
    square = np.zeros((size, size))
    square[: len(H), : len(other)] = similarity(H, other, chromosomes)
    order = best_order(square)[: len(H)]
    return order, square[np.arange(len(H)), order]


def describe_support(
    H: np.ndarray, refits: Sequence[np.ndarray], chromosomes: Chromosomes
) -> dict[str, np.ndarray]:
    """The share of refits that find each factor, and its median similarity to their matches."""
    support = typical = np.full(len(H), np.nan)
    if refits:
        found = np.array([matches(H, refit, chromosomes)[1] for refit in refits])
        support, typical = (found > 0).mean(axis=0), np.median(found, axis=0)
    return {"support": support, "similarity": typical}


def feature_support(
    H: np.ndarray, refits: Sequence[np.ndarray], chromosomes: Chromosomes
) -> np.ndarray:
    """For each factor and feature, the share of refits whose nearest factor holds that feature.

    However the refit has split or merged it, the nearest must share two chromosomes with it.
    """
    held = np.full(H.shape, 0.0 if refits else np.nan)
    for refit in filter(len, refits):
        closeness = jaccard(H, refit) * chromosomes.spanned(H[:, None] & refit)
        held += refit[closeness.argmax(axis=1)] & closeness.any(axis=1, keepdims=True)
    return held / max(len(refits), 1)


def recurrent_factors(refits: Sequence[np.ndarray], chromosomes: Chromosomes) -> np.ndarray:
    """The majority vote of each group of like factors, the most recurrent first.

    A group has one factor from each of some refits. Other refits may have merged it into a factor
    of an earlier group, so they count towards its recurrence, but only for half of what it needs.
    """
    rows = np.concatenate(refits)
    source = np.repeat(np.arange(len(refits)), [len(refit) for refit in refits])
    alike = similarity(rows, rows, chromosomes)
    needed = RECURRENT * len(refits)
    found: list[np.ndarray] = []
    left = np.ones(len(rows), bool)
    while left.any():
        remaining = [np.flatnonzero(left & (source == refit)) for refit in np.unique(source[left])]
        best = np.array([among[alike[:, among].argmax(axis=1)] for among in remaining]).T
        closeness = np.take_along_axis(alike, best, axis=1) * left[:, None]
        centre = closeness.sum(axis=1).argmax()
        group = best[centre][closeness[centre] > 0]
        left[group] = left[centre] = False
        if len(group) < needed / 2:
            break
        vote = rows[group].mean(axis=0, keepdims=True) > 0.5
        finders = np.unique(source[similarity(vote, rows, chromosomes)[0] > 0])
        is_variant = any(jaccard(vote, earlier) > SAME_FACTOR for earlier in found)
        if len(finders) >= needed and chromosomes.spanned(vote[0]) and not is_variant:
            found.append(vote)
    return np.array(found, bool).reshape(-1, rows.shape[1])
