"""The reflection alone, on a skewed density whose quantiles are known."""

import math

import numba
import numpy as np
import pytest
from scipy import stats
from scipy.special import expit

from bbmf.sampler.moves.reflections import Terrain, accepts_reflection, reflected_step


@numba.njit
def terrain(x, a, b):
    """Of the logit of a Beta(a, b)."""
    p = 1 / (1 + math.exp(-x))
    return Terrain(a * math.log(p) + b * math.log(1 - p), a - (a + b) * p, (a + b) * p * (1 - p))


@numba.njit
def reflected(starts, a, b, generators, damping, times):
    """A `damping` other than 1 spoils the ratio."""
    ends = starts.copy()
    for _ in range(times):
        for place, x in enumerate(ends):
            here = terrain(x, a, b)
            step = reflected_step(generators, here)
            there = terrain(x + step, a, b)
            height = here.height + damping * (there.height - here.height)
            there = Terrain(height, there.slope, there.information)
            ends[place] += step * accepts_reflection(generators, step, here, there)
    return ends


def starts_and_ends(a, b, damping=1.0, times=5):
    random = np.random.default_rng(1)
    starts = np.log(random.gamma(a, size=200_000) / random.gamma(b, size=200_000))
    generators = random.integers(1, 2**63, (1, 2, 16), np.uint64)
    return starts, reflected(starts, a, b, generators, damping, times)


@pytest.mark.parametrize(("a", "b"), [(1.5, 9.0), (40.0, 300.0)])
def test_it_keeps_the_distribution(a, b):
    assert stats.kstest(expit(starts_and_ends(a, b)[1]), stats.beta(a, b).cdf).pvalue > 0.01


def test_a_ratio_that_is_slightly_wrong_does_not():
    ends = starts_and_ends(1.5, 9.0, damping=0.9)[1]
    assert stats.kstest(expit(ends), stats.beta(1.5, 9).cdf).pvalue < 1e-4


def test_it_ends_on_the_other_side_of_the_mode():
    assert np.corrcoef(*starts_and_ends(400.0, 3000.0, times=1))[0, 1] < -0.5
