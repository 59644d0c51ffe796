"""Benjamini and Hochberg's q-values. scipy.stats has them, but takes a second to import."""

import numpy as np


def q_values(p: np.ndarray) -> np.ndarray:
    """Over the tests that were made. The others have NaN for p, and for q."""
    return q_from_expected(p * np.count_nonzero(~np.isnan(p)))


def q_from_expected(expected: np.ndarray) -> np.ndarray:
    """From the number of results, as clear as each, that chance alone would give."""
    order, q = np.argsort(expected, kind="stable"), np.empty(len(expected))
    q[order] = np.fmin.accumulate((expected[order] / np.arange(1, len(q) + 1))[::-1])[::-1]
    return q
