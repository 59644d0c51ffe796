"""Which factors of a fit to stand behind, and which of their features."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from bbmf.dataset.chromosomes import Chromosomes
from bbmf.links.cores import CoreFinder, is_discovery
from bbmf.links.pairs import Links
from bbmf.model import thresholds
from bbmf.model.recurrence import feature_support


def judge(
    H: np.ndarray,
    factors: pd.DataFrame,
    refits: Sequence[np.ndarray],
    links: Links,
    chromosomes: Chromosomes,
) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """The cores, in the shape of H, and more columns for `factors`. A tentative one has no core."""
    cores, scores, p, is_found = find_cores(H, links)
    cores &= (scores >= thresholds.RELIABLE_SCORE)[:, None]
    # In a cohort with hardly another event a pattern is the burden, and no link can show it.
    alone = H & np.isin(range(H.shape[1]), links.tested[links.explained > thresholds.ALL_OF_BURDEN])
    cores |= alone & chromosomes.spanned(alone)[:, None]
    held = feature_support(cores, refits, chromosomes) * cores
    support = np.maximum(factors["support"].to_numpy(), held.sum(1) / cores.sum(1).clip(1))
    is_reliable = is_found | (support >= thresholds.RELIABLE_SUPPORT)
    is_reliable &= cores.any(axis=1)
    is_reliable &= factors["samples"].to_numpy() >= thresholds.FEWEST_CARRIERS
    is_reliable &= len(refits) >= thresholds.FEWEST_REFITS
    cores &= is_reliable[:, None]
    return cores, {"reliable": is_reliable, "core_features": cores.sum(axis=1), "p": p}


def find_cores(H: np.ndarray, links: Links) -> tuple[np.ndarray, ...]:
    """Each factor's core within its row of H, its score, its p, and whether it is a discovery."""
    finder, held = CoreFinder(links), H[:, links.tested]
    cores, scores, p = np.zeros_like(H), np.zeros(len(H)), np.ones(len(H))
    is_found = np.zeros(len(H), bool)
    left = set(range(len(H)))
    while left:
        found = {row: finder.best(held[row]) for row in sorted(left)}
        row = max(found, key=lambda row: found[row].evidence)
        cores[row] = H[row] & links.among_all(found[row].features)
        scores[row], p[row] = found[row].score, found[row].p
        is_found[row] = is_discovery(p[row], is_found.sum())
        finder.claim(found[row].features)
        left.remove(row)
    return cores, scores, p, is_found
