"""Estimate and test one coefficient of a regression, even where the groups separate completely.

The tested coefficient β gets the log-F(1,1) penalty, β/2 − log(1 + e^β), which is half a success
and half a failure added to the data. It keeps β finite, and in a likelihood-ratio test it acts as a
continuity correction, which keeps the test valid for small groups.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from bbmf.carriers import pool_p, pool_ratio

# Other coefficients get only enough penalty to stay finite: more would leave confounding behind.
NUISANCE_PENALTY = 0.01
_MOST_STEPS = 200
_LONGEST_STEP = 3.0
_LAST_STEP = 0.005  # Newton's method squares its error, so this one leaves about 1e-5


class Surface(NamedTuple):
    """A log likelihood, its gradient and its negative Hessian. The first axis runs over draws."""

    height: np.ndarray
    score: np.ndarray
    information: np.ndarray


class Peak(NamedTuple):
    """Where each draw's penalised log likelihood is highest."""

    coefficients: np.ndarray
    height: np.ndarray
    information: np.ndarray


class Effect(NamedTuple):
    ratio: float
    low: float
    high: float
    p: float


Likelihood = Callable[[np.ndarray], Surface]


def fit_null(likelihood: Likelihood, start: np.ndarray) -> Peak:
    """Fit a model that holds nuisance coefficients only."""
    return _climb(likelihood, start, np.full(start.shape[1], NUISANCE_PENALTY))


def fit_full(likelihood: Likelihood, start: np.ndarray) -> Peak:
    """Fit a model whose last coefficient is the one to test."""
    return _climb(likelihood, start, np.append(np.full(start.shape[1] - 1, NUISANCE_PENALTY), 1))


def pooled_effect(full: Peak, null: Peak) -> Effect:
    """e^β with its Wald interval, and the p-value of the likelihood ratio, pooled over draws."""
    estimates = full.coefficients[:, -1]
    variances = np.linalg.inv(full.information)[:, -1, -1]
    z = np.sign(estimates) * np.sqrt(2 * (full.height - null.height).clip(0))
    return Effect(*pool_ratio(estimates, variances), pool_p(z))


def _climb(likelihood: Likelihood, start: np.ndarray, weights: np.ndarray) -> Peak:
    """Newton's method on every draw at once, halving any step that loses height."""
    position = start
    surface = _penalise(likelihood(position), position, weights)
    stride = np.ones(len(position))
    for _ in range(_MOST_STEPS):
        step = np.linalg.solve(surface.information, surface.score[..., None])[..., 0]
        length = np.abs(step).max(axis=1, initial=0)
        if length.max() < _LAST_STEP:
            rise = (surface.score * step).sum(axis=1) / 2
            return Peak(position + step, surface.height + rise, surface.information)
        scale = stride * _LONGEST_STEP / length.clip(_LONGEST_STEP)
        trial = position + scale[:, None] * step
        reached = _penalise(likelihood(trial), trial, weights)
        better = reached.height >= surface.height - 1e-8
        position = np.where(better[:, None], trial, position)
        for kept, new in zip(surface, reached, strict=True):
            kept[better] = new[better]
        stride = np.where(better, 1, stride / 2)
    raise ArithmeticError("A penalised regression did not converge.")


def _penalise(surface: Surface, position: np.ndarray, weights: np.ndarray) -> Surface:
    """Add the penalty, shifted so that a coefficient of 0 costs nothing."""
    chance = expit(position)
    penalty = position / 2 - np.logaddexp(0, position) + np.log(2)
    curvature = weights * chance * expit(-position)
    return Surface(
        surface.height + penalty @ weights,
        surface.score + weights * (0.5 - chance),
        surface.information + curvature[:, None, :] * np.eye(len(weights)),
    )
