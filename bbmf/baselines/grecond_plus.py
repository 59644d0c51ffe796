"""GreConD+ (Belohlavek and Trnecka 2018): GreConD's rectangles, widened over some zeros."""

from typing import Any, NamedTuple

import numpy as np

from bbmf.baselines.grecond import greedy_concept
from bbmf.baselines.observed import Cells, checked_rank, number_between, observed_cells
from bbmf.model.factors import Factors

PENALTIES = (4.0, 2.0, 1.0, 0.5)
MAX_PENALTY = 1e9


class Rectangle(NamedTuple):
    samples: np.ndarray
    features: np.ndarray

    @property
    def area(self) -> tuple[np.ndarray, ...]:
        return np.ix_(self.samples, self.features)


class Factor(NamedTuple):
    """A rectangle, and the concept that it grew from."""

    whole: Rectangle
    nucleus: Rectangle


def grecond_plus(X: Any, rank: int, *, penalty: float | None = None) -> Factors:
    """Factorize X, an array or DataFrame of 0, 1 and NaN, by GreConD+.

    Each of GreConD's concepts takes in the samples and features whose newly covered ones outweigh
    `penalty` times their zeros. Whatever later factors make redundant is given up. Without a
    penalty, the one of 4, 2, 1 and 0.5 that fits X best is used. Missing cells count for nothing.
    """
    cells, rank = observed_cells(X), checked_rank(rank)
    penalties = (
        PENALTIES if penalty is None else [number_between("penalty", penalty, 0, MAX_PENALTY)]
    )
    return cells.best_fit(_cover(cells, rank, weight) for weight in penalties)


def _cover(cells: Cells, rank: int, penalty: float) -> Factors:
    factors: list[Factor] = []
    layers = np.zeros(cells.ones.shape, np.int16)  # how many factors cover each cell
    while len(factors) < rank and (uncovered := cells.ones & (layers == 0)).any():
        nucleus = Rectangle(*greedy_concept(cells, uncovered))
        whole = _expand(nucleus, Cells(uncovered, cells.zeros), penalty)
        layers[whole.area] += 1
        factors.append(Factor(whole, nucleus))
        factors = [factor for factor in factors if _prune(factor, cells.ones, layers)]
    W, H = cells.empty_factors(rank)
    for r, factor in enumerate(factors):
        W[:, r], H[r] = factor.whole
    return Factors(W, H)


def _expand(nucleus: Rectangle, cells: Cells, penalty: float) -> Rectangle:
    """Add every sample that gains, then the feature that gains most, until nothing gains."""

    def gain(area: Any, axis: int) -> np.ndarray:
        return cells.ones[area].sum(axis) - penalty * cells.zeros[area].sum(axis)

    samples, features = nucleus.samples.copy(), nucleus.features.copy()
    sample_gain, feature_gain = gain(np.s_[:, features], axis=1), gain(samples, axis=0)
    while True:
        joining = (sample_gain > 0) & ~samples
        if joining.any():
            samples |= joining
            feature_gain += gain(joining, axis=0)
        feature_gain[features] = 0
        best = feature_gain.argmax()
        if feature_gain[best] <= 0:
            return Rectangle(samples, features)
        features[best] = True
        sample_gain += gain(np.s_[:, best : best + 1], axis=1)


def _prune(factor: Factor, ones: np.ndarray, layers: np.ndarray) -> bool:
    """Shed added samples and features that cover no 1 alone. False if the whole factor is shed."""
    whole, nucleus = factor
    area = whole.area
    alone = ones[area] & (layers[area] == 1)
    layers[area] -= 1
    if not alone.any():
        return False
    whole.samples[whole.samples] = alone.any(axis=1) | nucleus.samples[whole.samples]
    whole.features[whole.features] = alone.any(axis=0) | nucleus.features[whole.features]
    layers[whole.area] += 1
    return True
