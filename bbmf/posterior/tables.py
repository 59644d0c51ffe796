"""Results for the fitted rows and columns, as tables over the whole of a dataset."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from bbmf.dataset.dataset import Dataset
from bbmf.model.factors import Factors, factor_names
from bbmf.posterior.draws import FitDraws, widened
from bbmf.sampler.chain import Draws


class Tables(NamedTuple):
    """`columns` are those that the model knows. For new samples, they are the saved fit's."""

    dataset: Dataset
    columns: np.ndarray

    def of_samples(
        self,
        estimate: Factors,
        W_probability: np.ndarray,
        Z_probability: np.ndarray,
        X_probability: np.ndarray,
    ) -> dict[str, Any]:
        """The parts of a `Fit` that describe its samples."""
        return {
            "X": self.dataset.X,
            "features": self.dataset.features,
            "samples": self.dataset.samples,
            "W": self._by_sample(estimate.W),
            "W_probability": self._by_sample(W_probability),
            "Z": self._by_cell(estimate.Z),
            "Z_probability": self._by_cell(Z_probability),
            "X_probability": self._by_cell(X_probability),
        }

    def by_feature(self, H: np.ndarray) -> pd.DataFrame:
        names = self.dataset.X.columns
        return pd.DataFrame(H, _factors(len(H)), names[self.columns], float).reindex(columns=names)

    def draws(self, draws: Draws) -> FitDraws:
        shape = self.dataset.X.shape
        return FitDraws(widened(draws, self.dataset.rows, self.columns, shape), shape)

    def _by_sample(self, W: np.ndarray) -> pd.DataFrame:
        names = self.dataset.X.index
        return pd.DataFrame(W, names[self.dataset.rows], _factors(W.shape[1]), float).reindex(names)

    def _by_cell(self, values: np.ndarray) -> pd.DataFrame:
        X = self.dataset.X
        rows, columns = X.index[self.dataset.rows], X.columns[self.columns]
        return pd.DataFrame(values, rows, columns, float, copy=False).reindex_like(X)


def _factors(rank: int) -> pd.Index:
    return pd.Index(factor_names(rank), dtype=str)
