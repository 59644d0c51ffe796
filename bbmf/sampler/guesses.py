"""Guesses at a factor's features. Each model says which of them its search makes."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bbmf.dataset.data import Data

FEATURES_TRIED = 4
# From some samples' unexplained ones and zeros, and those samples' data, to a row of H.
Guess = Callable[[np.ndarray, np.ndarray, Data, np.random.Generator], np.ndarray]


class Search(NamedTuple):
    guess: Guess
    # How many of a cohort's samples a guess sees, so that its cost does not grow with the cohort.
    samples_seen: Callable[[int], int]
    # The shares of challengers that are a `guess`, `errors_together`, and `like_a_sample`. The
    # rest are one half of another factor.
    challengers: tuple[float, float, float]
    # Whether a factor that explains nothing is always the first to be given up.
    replaces_idle_first: bool = False


def linked_pair(
    ones: np.ndarray, zeros: np.ndarray, data: Data, random: np.random.Generator
) -> np.ndarray:
    """Two features of different chromosomes that go together more than burden and strata
    explain, and whatever else most of the samples with both show in excess."""
    observed, shown = (ones | zeros).astype(np.float32), ones.astype(np.float32)
    rates = (shown.sum(axis=0) + 0.5) / (observed.sum(axis=0) + 1)
    own = ((data.stratum_sums(shown) + 0.5) / (data.stratum_sums(observed) + 1))[data.stratum]
    odds = np.zeros_like(shown)
    for kind in np.unique(data.kinds):
        alike = data.kinds == kind
        burden = (shown[:, alike].sum(axis=1) + 1) / ((observed * own)[:, alike].sum(axis=1) + 1)
        odds[:, alike] = burden[:, None] * (own / (1 - own))[:, alike]
    expected = observed * odds / (1 + odds)
    # Rounding to whole numbers makes the sums exact, and so the same in every BLAS.
    residuals = np.rint(30 * (shown - expected))
    tried = random.choice(len(rates), FEATURES_TRIED, p=np.float64(rates) / rates.sum(dtype=float))
    sizes = np.sqrt((residuals**2).sum(axis=0) + 1)
    closeness = residuals[:, tried].T @ residuals / sizes / sizes[tried, None]
    closeness[~data.chromosomes.are_apart(tried[:, None], np.arange(len(rates)))] = -1
    row, second = np.unravel_index(closeness.argmax(), closeness.shape)
    both = ones[:, tried[row]] & ones[:, second]
    size = observed[both].sum(axis=0) + 1
    votes, usual = shown[both].sum(axis=0) / size, expected[both].sum(axis=0) / size
    return without_rivals(votes > np.maximum(0.5, usual + 0.2), votes, data.rivals)


def like_a_sample(
    ones: np.ndarray, zeros: np.ndarray, data: Data, random: np.random.Generator
) -> np.ndarray:
    """The features that a random sample and a few of those most like it mostly hold."""
    held = ones.sum(axis=1)
    if not held.any():
        return np.zeros(ones.shape[1], bool)
    anchor = random.choice(len(ones), p=held / held.sum())
    likeness = ones[:, ones[anchor]].sum(axis=1) / np.sqrt(held + 1.0)
    group = np.argsort(-likeness, kind="stable")[: random.integers(2, 12)]
    votes = ones[group].mean(axis=0) + 1e-3 * random.random(ones.shape[1])
    return without_rivals(votes > 0.5, votes, data.rivals)


def errors_together(
    ones: np.ndarray, zeros: np.ndarray, covered: np.ndarray, random: np.random.Generator
) -> np.ndarray:
    """One feature of a few tried, and those whose residuals follow its own most closely."""
    residuals = np.zeros(ones.shape, np.float32)
    for cells in (covered & (ones | zeros), ~covered & (ones | zeros)):
        rates = (ones & cells).sum(axis=0) / np.maximum(cells.sum(axis=0), 1)
        residuals += cells * (ones - rates.astype(np.float32))
    # Rounding to whole numbers makes the sums exact, and so the same in every BLAS.
    residuals = np.rint(100 * residuals)
    tried = random.integers(ones.shape[1], size=FEATURES_TRIED)
    closeness = residuals[:, tried].T @ residuals / np.sqrt((residuals**2).sum(axis=0) + 1)
    closeness[np.arange(FEATURES_TRIED), tried] = 0
    best = closeness.max(axis=1).argmax()
    group = closeness[best] > 0.6 * closeness[best].max()
    group[tried[best]] = True
    return group


def without_rivals(chosen: np.ndarray, priority: np.ndarray, rivals: np.ndarray) -> np.ndarray:
    return chosen & ~((rivals >= 0) & chosen[..., rivals] & (priority <= priority[..., rivals]))


# For models whose cells are independent given Z.
BY_LIKENESS = Search(like_a_sample, lambda samples: 400, challengers=(0, 0.45, 0.35))
