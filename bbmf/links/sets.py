"""How a given set of features is linked, within itself and to other features."""

import numpy as np
import pandas as pd

from bbmf.links.null import tail_z
from bbmf.links.pairs import Links


def with_set(
    z: np.ndarray, apart: np.ndarray, chromosomes: np.ndarray, chosen: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each feature's mean z with the other chromosomes of a set, and that mean's own z."""
    weights = apart[:, chosen] / (chromosomes[chosen, None] == chromosomes[chosen]).sum(axis=0)
    sums, count = (z[:, chosen] * weights).sum(axis=1), weights.sum(axis=1).clip(1)
    return sums / count, sums / np.sqrt(count)


def link_z(table: pd.DataFrame, H: pd.DataFrame, chromosomes: np.ndarray) -> np.ndarray:
    """In the shape of H: each feature's z with each row's features, from a table of links."""
    names = H.columns.map(str)
    tested = np.flatnonzero(names.isin([*table["feature"], *table["other"]]))
    one_way = (
        table.set_index(["feature", "other"])["z"]
        .unstack()
        .reindex(index=names[tested], columns=names[tested])
    )
    z, result = one_way.fillna(one_way.T).to_numpy(float), np.full(H.shape, np.nan)
    apart = ~np.isnan(z)
    for row, held in enumerate(H.to_numpy()[:, tested] == 1):
        found = with_set(np.nan_to_num(z), apart, chromosomes[tested], held)[1]
        result[row, tested] = np.where(apart[:, held].any(axis=1), found.round(2), np.nan)
    return result


def linkage(links: Links, held: np.ndarray) -> tuple[float, float, float]:
    """A set's z, the share of shuffles that reach it, and its `tail_z`.

    It allows for no search, so the set must come from another cohort. Each two of its
    chromosomes count once. Of three or more, the best pair is left out, in the shuffles too, so
    that one link cannot carry a larger set. With no pair, all are NaN.
    """
    first, second = links.pairs
    chosen = np.flatnonzero(held[first] & held[second])
    if not len(chosen):
        return np.nan, np.nan, np.nan
    ends = np.sort(links.chromosomes.numbers[[first[chosen], second[chosen]]], axis=0)
    groups = np.unique(ends, axis=1, return_inverse=True)[1]
    means = [links.z[:, chosen[groups == group]].mean(axis=1) for group in range(groups.max() + 1)]
    scores = np.sort(means, axis=0)[: max(len(means) - 1, 1)].mean(axis=0)
    z = (scores[0] - scores[1:].mean()) / max(scores[1:].std(), 1e-3)
    return z, np.mean(scores >= scores[0]), tail_z(scores)
