"""A pair of binary factor matrices, and their Boolean product."""

from typing import NamedTuple

import numpy as np


class Factors(NamedTuple):
    """W is samples × factors and H is factors × features, both Boolean arrays."""

    W: np.ndarray
    H: np.ndarray

    @property
    def Z(self) -> np.ndarray:
        """Z[k,g] = OR over r of (W[k,r] AND H[r,g])."""
        return self.W.astype(np.float32) @ self.H.astype(np.float32) > 0

    @property
    def filled(self) -> np.ndarray:
        """Whether each factor holds at least one sample and one feature."""
        return np.logical_and(self.W.any(axis=0), self.H.any(axis=1))

    @property
    def effective_rank(self) -> int:
        return int(self.filled.sum())


def factor_names(rank: int) -> list[str]:
    return [f"F{number}" for number in range(1, rank + 1)]
