"""The matrix, as the sampler sees it."""

from typing import NamedTuple

import numpy as np


class Data(NamedTuple):
    """A cell that is in neither `ones` nor `zeros` is missing."""

    ones: np.ndarray
    zeros: np.ndarray
    # For each feature, the one that it may share no factor with, or -1.
    rivals: np.ndarray
    # For each feature, the one of its kind that comes before it on its chromosome, or -1.
    previous: np.ndarray
    # For each feature, a number that it shares with the others of its kind.
    kinds: np.ndarray
    # Likewise for its chromosome. A feature without one has a number to itself.
    chromosomes: np.ndarray
    # [sample, 2]: a number for its patient, and its time. None unless a patient has two times.
    visits: np.ndarray | None = None

    @classmethod
    def of(cls, X: np.ndarray) -> "Data":
        """From 0, 1 and NaN, with features that have nothing to do with each other."""
        nothing, own = np.full(X.shape[1], -1), np.arange(X.shape[1])
        return cls(X == 1, X == 0, nothing, nothing.copy(), np.zeros_like(own), own)

    def rows(self, chosen: np.ndarray) -> "Data":
        visits = None if self.visits is None else self.visits[chosen]
        return self._replace(ones=self.ones[chosen], zeros=self.zeros[chosen], visits=visits)

    def hiding(self, cells: np.ndarray) -> "Data":
        return self._replace(ones=self.ones & ~cells, zeros=self.zeros & ~cells)

    @property
    def gain_of(self) -> np.ndarray:
        """For each loss that has a rival, that gain; for any other feature, -1."""
        return np.where(self.kinds > self.kinds[self.rivals], self.rivals, -1)

    @property
    def X(self) -> np.ndarray:
        return np.where(self.ones | self.zeros, self.ones, np.float32("nan"))
