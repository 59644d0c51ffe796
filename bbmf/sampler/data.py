"""The matrix, as the sampler sees it."""

from typing import NamedTuple

import numpy as np


class Data(NamedTuple):
    """A cell that is in neither `ones` nor `zeros` is missing."""

    ones: np.ndarray
    zeros: np.ndarray
    # For each feature, the one that it may share no factor with, or -1.
    rivals: np.ndarray

    @classmethod
    def of(cls, X: np.ndarray) -> "Data":
        """From 0, 1 and NaN, with no rivals."""
        return cls(X == 1, X == 0, np.full(X.shape[1], -1))

    @property
    def X(self) -> np.ndarray:
        return np.where(self.ones | self.zeros, self.ones, np.float32("nan"))
