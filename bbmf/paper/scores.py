"""How well a reconstruction matches the noise-free truth."""

import math
from typing import NamedTuple

import numpy as np

LABELS = {"specificity": "specificity", "f1": "F1", "mcc": "MCC", "error_rate": "error rate"}


class Scores(NamedTuple):
    """A score with no value, as F1 when neither matrix holds a 1, is NaN."""

    specificity: float
    f1: float
    mcc: float
    error_rate: float


class Confusion(NamedTuple):
    """The number of cells of each kind."""

    true_positives: int
    false_positives: int
    false_negatives: int
    true_negatives: int

    def scores(self) -> Scores:
        tp, fp, fn, tn = self
        margins = (tp + fp) * (tp + fn) * (tn + fp) * (tn + fn)
        return Scores(
            specificity=tn / (tn + fp) if tn + fp else math.nan,
            f1=2 * tp / (2 * tp + fp + fn) if tp + fp + fn else math.nan,
            # A constant matrix is uncorrelated with any other, which is also MCC's limit there.
            mcc=(tp * tn - fp * fn) / math.sqrt(margins) if margins else 0.0,
            error_rate=(fp + fn) / sum(self),
        )


def confusion(truth: np.ndarray, Z: np.ndarray) -> Confusion:
    """Count the cells of the 0/1 matrix `Z` against those of `truth`."""
    truth, Z = np.asarray(truth, bool), np.asarray(Z, bool)
    if truth.shape != Z.shape:
        raise ValueError(f"The truth is {truth.shape}, but the reconstruction is {Z.shape}.")
    kinds = (truth & Z, ~truth & Z, truth & ~Z, ~truth & ~Z)
    return Confusion(*(int(cells.sum()) for cells in kinds))
