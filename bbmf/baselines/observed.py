"""The observed cells of a matrix, and the checks on what a baseline is given."""

from collections.abc import Iterable
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from bbmf.base.errors import InputError
from bbmf.base.limits import whole_number
from bbmf.model.factors import Factors
from bbmf.tables.frames import as_binary_table

MAX_RANK = 1_000


class Cells(NamedTuple):
    """Where a matrix holds 1 and where it holds 0. A missing cell is in neither."""

    ones: np.ndarray
    zeros: np.ndarray

    def misfit(self, factors: Factors) -> int:
        """The number of observed cells that W ∘ H gets wrong."""
        Z = factors.Z
        return int(np.count_nonzero(self.ones & ~Z) + np.count_nonzero(self.zeros & Z))

    def best_fit(self, candidates: Iterable[Factors]) -> Factors:
        """The first of the candidates that get the fewest observed cells wrong."""
        return min(candidates, key=self.misfit)

    def empty_factors(self, rank: int) -> Factors:
        samples, features = self.ones.shape
        return Factors(np.zeros((samples, rank), bool), np.zeros((rank, features), bool))


def observed_cells(X: Any) -> Cells:
    values = as_binary_table(X).to_numpy()
    return Cells(np.ascontiguousarray(values == 1), np.ascontiguousarray(values == 0))


def checked_rank(rank: Any) -> int:
    return whole_number("rank", rank, 1, MAX_RANK)


def seeded_generators(seed: Any, count: int) -> list[np.random.Generator]:
    return np.random.default_rng(whole_number("seed", seed, 0, 2**63 - 1)).spawn(count)


def number_between(name: str, value: Any, low: float, high: float) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not low <= float(value) <= high:
        raise InputError(f"{name} is {value!r}. Give a number from {low:g} to {high:g}.")
    return float(value)
