"""A Metropolis-Hastings proposal that throws a parameter to the far side of its conditional mode.

W and the parameters each pin the other down, so even exact draws of each in turn would only creep.
Overshooting (Adler, 1981) nearly doubles their pace. One step of Newton's method finds the mode.
"""

import math
from typing import NamedTuple

import numpy as np

from bbmf.kernels.jit import inline, routine
from bbmf.kernels.random import accepts, normal

# How far beyond the mode a proposal is centred, as a share of the way to it.
OVERSHOOT = 0.8
# Far from the mode, Newton's step is wild. The random walks bring a parameter back from there.
LONGEST_STEP = 8.0


class Terrain(NamedTuple):
    """The log posterior at a point on a line, up to a constant."""

    height: float
    slope: float
    information: float  # about minus the second derivative, and always positive


@inline
def with_normal_prior(likelihood: Terrain, distance: float, variance: float) -> Terrain:
    """At this distance above the prior's mean."""
    return Terrain(
        likelihood.height - 0.5 * distance * distance / variance,
        likelihood.slope - distance / variance,
        likelihood.information + 1 / variance,
    )


@routine
def reflected_step(generators: np.ndarray, here: Terrain) -> float:
    """Zero, in place of a step that would be too long."""
    mean, variance = _mean_and_variance(here)
    step = mean + normal(generators) * math.sqrt(variance)
    return step if abs(step) < LONGEST_STEP else 0.0


@routine
def accepts_reflection(generators: np.ndarray, step: float, here: Terrain, there: Terrain) -> bool:
    back_over_forth = _log_density(-step, there) - _log_density(step, here)
    return accepts(generators, there.height - here.height + back_over_forth)


@inline
def _mean_and_variance(start: Terrain) -> tuple[float, float]:
    return (1 + OVERSHOOT) * start.slope / start.information, (1 - OVERSHOOT**2) / start.information


@inline
def _log_density(step: float, start: Terrain) -> float:
    mean, variance = _mean_and_variance(start)
    return -0.5 * ((step - mean) ** 2 / variance + math.log(variance))
