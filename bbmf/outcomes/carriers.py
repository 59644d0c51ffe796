"""Carry the uncertainty about who holds each factor into a later analysis.

The analysis is repeated on draws of W, and its results are pooled by Rubin's rules.
"""

from typing import NamedTuple

import numpy as np
import scipy

from bbmf.model.alignment import jaccard
from bbmf.model.thresholds import SAME_FACTOR
from bbmf.posterior.fit import Fit, filled_factors

MOST_DRAWS = 20


class Carriers(NamedTuple):
    """Draws of who carries one factor, as draws × samples, and whether each draw holds it."""

    draws: np.ndarray
    held: np.ndarray

    @property
    def usable(self) -> np.ndarray:
        return self.draws[self.held]


def draw_carriers(fit: Fit) -> dict[str, Carriers]:
    """For each of `filled_factors`, evenly spaced draws of its carriers among the fitted samples.

    A chain in another mode gives a factor's label to different features. Such draws say nothing
    about the factor that was reported, so they are marked as not holding it.
    """
    factors = filled_factors(fit)
    if factors.empty:
        return {}
    positions = np.linspace(0, len(fit.draws) - 1, min(len(fit.draws), MOST_DRAWS)).round()
    draws = [fit.draws[int(position)] for position in positions]
    reported = fit.H.to_numpy() == 1
    W = np.stack([draw.W[fit.dataset.rows].T for draw in draws], axis=1)
    likeness = np.column_stack([jaccard(reported, draw.H).diagonal() for draw in draws])
    held = likeness >= likeness.max(axis=1, keepdims=True).clip(max=SAME_FACTOR)
    rows = fit.H.index.get_indexer(factors)
    return {name: Carriers(W[row], held[row]) for name, row in zip(factors, rows, strict=True)}


def pool_ratio(log_ratios: np.ndarray, variances: np.ndarray) -> tuple[float, float, float]:
    """A ratio and the ends of its 95% interval, from its logarithm and variance in each draw."""
    mean, error, freedom = _rubin(log_ratios, variances.mean())
    reach = scipy.special.stdtrit(freedom, 0.975) * error
    return np.exp(mean), np.exp(mean - reach), np.exp(mean + reach)


def pool_p(z: np.ndarray) -> float:
    """A two-sided p-value, from a statistic in each draw that is standard normal under the null."""
    mean, error, freedom = _rubin(z, 1.0)
    return 2 * scipy.special.stdtr(freedom, -abs(mean) / error)


def _rubin(estimates: np.ndarray, within: float) -> tuple[float, float, float]:
    """The pooled estimate, its standard error and its degrees of freedom."""
    draws = len(estimates)
    between = (1 + 1 / draws) * estimates.var(ddof=1) if draws > 1 else 0.0
    freedom = max(draws - 1, 1) * (1 + within / max(between, 1e-6 * within)) ** 2
    return estimates.mean(), np.sqrt(within + between), freedom
