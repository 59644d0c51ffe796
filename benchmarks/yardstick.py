"""Links by a simple regression that shares nothing with bbmf's own test, to judge it by."""

import numpy as np
import pandas as pd

from bbmf.dataset.features import feature_table
from benchmarks.cohorts import plain

FEWEST_TOGETHER = 8
FOUND_Z, CONFIRMING_Z, REPLICATING_Z = 3.3, 2.5, 1


def pair_z(X: pd.DataFrame) -> pd.Series:
    """Each two events on different chromosomes, given the gains and losses on all the others."""
    X, features = plain(X), feature_table(X.columns)
    places, result = features["chromosome"], {}
    for one in places.unique():
        for other in places[places > one].unique():
            rest = ~places.isin([one, other])
            gains, losses = (
                np.sqrt(X.loc[:, rest & (features["kind"] == kind)].mean(axis=1).fillna(0))
                for kind in ("gain", "loss")
            )
            curves = [gains**2, losses**2, gains * losses, (gains + losses) ** 3]
            terms = np.column_stack([np.ones(len(X)), gains, losses, *curves])
            left = {name: _residuals(X[name].to_numpy(), terms) for name in X.columns[~rest]}
            for first in places.index[places == one]:
                for second in places.index[places == other]:
                    if ((X[first] == 1) & (X[second] == 1)).sum() >= FEWEST_TOGETHER:
                        products = left[first] * left[second]
                        result[frozenset((first, second))] = products.sum() / np.linalg.norm(
                            products
                        )
    return pd.Series(result, dtype=float)


def confirmed(first: pd.Series, second: pd.Series) -> list[frozenset[str]]:
    return [pair for pair, z in first.items() if z > FOUND_Z and second.get(pair, 0) > CONFIRMING_Z]


def replicates(core: frozenset[str], second: pd.Series) -> bool:
    return bool(second[[pair <= core for pair in second.index]].mean() > REPLICATING_Z)


def _residuals(values: np.ndarray, terms: np.ndarray) -> np.ndarray:
    known = ~np.isnan(values)
    return np.nan_to_num(values - terms @ np.linalg.lstsq(terms[known], values[known])[0])
