"""Which features are known to lie on different chromosomes."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from bbmf.dataset.features import MUTATION


class Chromosomes(NamedTuple):
    """A locus with no known place counts as a chromosome of its own, with one exception.

    A change of its copy number may be part of any arm's, as MYC's gain is of 8q's. So beside a
    feature that has a place, it is no evidence of a second chromosome.

    A mutation is one locus with its chromosome's copy number. But no one event mutates two genes,
    so those count as two chromosomes wherever they lie.
    """

    numbers: np.ndarray  # [feature]
    is_placed: np.ndarray
    is_unplaced_copy_number: np.ndarray
    genes: np.ndarray  # where a mutation's gene starts, or -1

    @classmethod
    def of(cls, features: pd.DataFrame) -> "Chromosomes":
        is_placed = (features["chromosome"] != "").to_numpy(bool)
        places = np.where(is_placed, features["chromosome"], "locus " + features["locus"])
        numbers = np.unique(places.astype(str), return_inverse=True)[1]
        is_copy_number = ~features["kind"].isin(["event", MUTATION]).to_numpy(bool)
        genes = features["start"].where(features["kind"] == MUTATION).fillna(-1).to_numpy(int)
        return cls(numbers, is_placed, ~is_placed & is_copy_number, genes)

    @classmethod
    def unrelated(cls, features: int) -> "Chromosomes":
        never = np.zeros(features, bool)
        return cls(np.arange(features), never, never, np.full(features, -1))

    def take(self, chosen: np.ndarray) -> "Chromosomes":
        return Chromosomes(*(values[chosen] for values in self))

    def counted(self, H: np.ndarray) -> np.ndarray:
        """Of each Boolean row's features, those that are evidence of their chromosome."""
        has_place = (H & self.is_placed).any(axis=-1, keepdims=True)
        return H & ~(has_place & self.is_unplaced_copy_number)

    def spanned(self, H: np.ndarray) -> np.ndarray:
        """Whether each Boolean row holds features of two chromosomes or more."""
        H = self.counted(H)
        return _vary(self.numbers, H) | _vary(self.genes, H & (self.genes >= 0))

    def are_apart(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """`spanned`, for pairs of features that are given by their positions."""
        one, other = self.take(first), self.take(second)
        may_be_part = one.is_placed & other.is_unplaced_copy_number
        may_be_part |= other.is_placed & one.is_unplaced_copy_number
        are_two_genes = (one.genes != other.genes) & (one.genes >= 0) & (other.genes >= 0)
        return (one.numbers != other.numbers) & ~may_be_part | are_two_genes


def _vary(values: np.ndarray, H: np.ndarray) -> np.ndarray:
    return (H & (values != values[H.argmax(axis=-1), None])).any(axis=-1)
