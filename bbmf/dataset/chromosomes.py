"""Which features are known to lie on different chromosomes."""

from typing import NamedTuple

import numpy as np
import pandas as pd


class Chromosomes(NamedTuple):
    """A locus with no known place counts as a chromosome of its own, with one exception.

    A change of its copy number may be part of any arm's, as MYC's gain is of 8q's. So beside a
    feature that has a place, it is no evidence of a second chromosome.
    """

    numbers: np.ndarray  # [feature]
    is_placed: np.ndarray
    is_unplaced_copy_number: np.ndarray

    @classmethod
    def of(cls, features: pd.DataFrame) -> "Chromosomes":
        is_placed = (features["chromosome"] != "").to_numpy(bool)
        places = np.where(is_placed, features["chromosome"], "locus " + features["locus"])
        numbers = np.unique(places.astype(str), return_inverse=True)[1]
        return cls(numbers, is_placed, ~is_placed & (features["kind"] != "event").to_numpy(bool))

    @classmethod
    def unrelated(cls, features: int) -> "Chromosomes":
        return cls(np.arange(features), np.zeros(features, bool), np.zeros(features, bool))

    def take(self, chosen: np.ndarray) -> "Chromosomes":
        return Chromosomes(*(values[chosen] for values in self))

    def counted(self, H: np.ndarray) -> np.ndarray:
        """Of each Boolean row's features, those that are evidence of their chromosome."""
        has_place = (H & self.is_placed).any(axis=-1, keepdims=True)
        return H & ~(has_place & self.is_unplaced_copy_number)

    def spanned(self, H: np.ndarray) -> np.ndarray:
        """Whether each Boolean row holds features of two chromosomes or more."""
        H = self.counted(H)
        return (H & (self.numbers != self.numbers[H.argmax(axis=-1), None])).any(axis=-1)

    def are_apart(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """`spanned`, for pairs of features that are given by their positions."""
        one, other = self.take(first), self.take(second)
        may_be_part = one.is_placed & other.is_unplaced_copy_number
        may_be_part |= other.is_placed & one.is_unplaced_copy_number
        return (one.numbers != other.numbers) & ~may_be_part
