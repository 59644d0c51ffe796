"""Which factors are found again when the cohort is resampled. A refit is the H that it found."""

from collections.abc import Sequence

import numpy as np

from bbmf.model.alignment import best_order, jaccard

# The Jaccard index of features from which two factors are the same.
SAME_FACTOR = 0.5
# The share of refits that must find a factor for `rank="auto"` to count it.
RECURRENT = 0.5
# A factor of two or three arms is easily half matched, so a reliable one needs close matches too.
RELIABLE_SUPPORT, RELIABLE_SIMILARITY = 0.8, 0.7


def similarity(H: np.ndarray, other: np.ndarray, chromosomes: np.ndarray) -> np.ndarray:
    """The Jaccard index, or 0 for factors that are not the same.

    One chromosome's features go together in any cohort, so sharing only those is too little.
    """
    result = jaccard(H, other)
    for row, column in np.argwhere(result >= SAME_FACTOR):
        shared, held = chromosomes[H[row] & other[column]], chromosomes[H[row]]
        if not len(shared) or np.ptp(shared) == 0 < np.ptp(held):
            result[row, column] = 0
    return result * (result >= SAME_FACTOR)


def matches(H: np.ndarray, refit: np.ndarray, chromosomes: np.ndarray) -> np.ndarray:
    """Each factor's similarity to its match in a refit. No two factors share a match."""
    size = max(len(H), len(refit))
    square = np.zeros((size, size))
    square[: len(H), : len(refit)] = similarity(H, refit, chromosomes)
    return square[np.arange(size), best_order(square)][: len(H)]


def describe_support(
    H: np.ndarray, refits: Sequence[np.ndarray], chromosomes: np.ndarray
) -> dict[str, np.ndarray]:
    """The share of refits that find each factor, and its median similarity to their matches."""
    support = typical = np.full(len(H), np.nan)
    if refits:
        found = np.array([matches(H, refit, chromosomes) for refit in refits])
        support, typical = (found > 0).mean(axis=0), np.median(found, axis=0)
    reliable = (support >= RELIABLE_SUPPORT) & (typical >= RELIABLE_SIMILARITY)
    return {"support": support, "similarity": typical, "reliable": reliable}


def recurrent_factors(refits: Sequence[np.ndarray], chromosomes: np.ndarray) -> np.ndarray:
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
        if len(finders) >= needed and len(set(chromosomes[vote[0]])) > 1 and not is_variant:
            found.append(vote)
    return np.array(found, bool).reshape(-1, len(chromosomes))
