"""Whether a given set of features is linked in a cohort. No search found it there."""

import numpy as np

from bbmf.links.pairs import Links


def linkage(links: Links, held: np.ndarray) -> tuple[float, float, float]:
    """A set's z, the share of shuffles that reach it, and its pairs' mean correlation.

    Each two of its chromosomes count once. Of three or more, the best pair is left out, in the
    shuffles too, so that one link cannot carry a larger set. With no pair, all three are NaN.
    """
    first, second = links.pairs
    chosen = np.flatnonzero(held[first] & held[second])
    if not len(chosen):
        return np.nan, np.nan, np.nan
    ends = np.sort(links.chromosomes.numbers[[first[chosen], second[chosen]]], axis=0)
    groups = np.unique(ends, axis=1, return_inverse=True)[1]
    means = [links.z[:, chosen[groups == group]].mean(axis=1) for group in range(groups.max() + 1)]
    scores = np.sort(means, axis=0)[: max(len(means) - 1, 1)].mean(axis=0)
    rise = scores[0] - scores[1:].mean()
    z = rise / max(scores[1:].std(), 1e-3)
    return z, np.mean(scores >= scores[0]), rise / np.sqrt(links.patients)
