"""scikit-learn's non-negative matrix factorization, on gains and losses of arms."""

import warnings

import numpy as np
import pandas as pd
from sklearn.decomposition import NMF

from benchmarks.cohorts import plain

# A component holds the events with this share of its largest weight.
HELD = 0.4


def filled(X: pd.DataFrame) -> np.ndarray:
    """NMF has no missing cells, so each gets its event's frequency."""
    values = plain(X)
    return values.fillna(values.mean()).to_numpy()


def components(values: np.ndarray, rank: int, seed: int, start: str | None = None) -> np.ndarray:
    with warnings.catch_warnings(action="ignore"):
        return NMF(rank, init=start, random_state=seed).fit(values).components_


def factors(X: pd.DataFrame, rank: int, seed: int) -> np.ndarray:
    weights = components(filled(X), rank, seed)
    return weights > HELD * weights.max(axis=1, keepdims=True)
