"""The paper's two simulations: a known W and H, and their product with noise."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from bbmf.model.factors import Factors

# What numpy's `default_rng` takes: a number, or several that name one data set among many.
Seed = int | Sequence[int]

NOISE = 0.2
ARM_COUNT = 44
SCENARIO_1_SAMPLES = 70
SCENARIO_2_SAMPLES = 62
# Each factor's first and last arm (from 1), and the probability of a 1 inside and outside them.
BLOCKS = ((1, 22, 0.80, 0.05), (20, 40, 0.45, 0.05), (25, 44, 0.65, 0.25), (1, 44, 0.05, 0.05))


class Noise(NamedTuple):
    """Unequal noise: the share of the truth's ones that are lost, and of its zeros turned to 1."""

    lost: float
    spurious: float


class Simulation(NamedTuple):
    """X is `truth.Z` with noise, as a Boolean array."""

    X: np.ndarray
    truth: Factors


def scenario_1(seed: Seed, noise: float | Noise = NOISE) -> Simulation:
    """70 × 44 at rank 4. Factors are noisy blocks of arms; each has a Beta(2, 6) prevalence."""
    rng = np.random.default_rng(seed)
    arm = np.arange(1, ARM_COUNT + 1)
    theta = [np.where((a <= arm) & (arm <= b), high, low) for a, b, high, low in BLOCKS]
    H = rng.random((len(BLOCKS), ARM_COUNT)) < np.array(theta)
    prevalence = rng.beta(2, 6, len(BLOCKS))
    W = rng.random((SCENARIO_1_SAMPLES, len(BLOCKS))) < prevalence
    return _observe(Factors(W, H), noise, rng)


def scenario_2(draws: Sequence[Factors], seed: Seed, noise: float | Noise = NOISE) -> Simulation:
    """The truth is one of a cohort's posterior `draws`, cut to 62 random samples if it has more."""
    rng = np.random.default_rng(seed)
    W, H = draws[int(rng.integers(len(draws)))]
    samples = np.sort(rng.permutation(len(W))[:SCENARIO_2_SAMPLES])
    return _observe(Factors(W[samples], H), noise, rng)


def simulate(
    scenario: int, seed: int, replicate: int, noise: float | Noise, draws: Sequence[Factors] = ()
) -> Simulation:
    """One of a run's data sets. Replicate 0 is the one in the paper's tables and figures.

    A replicate has the same truth at every level of noise, so experiments can be paired.
    """
    name = (seed, scenario, replicate)
    return scenario_1(name, noise) if scenario == 1 else scenario_2(draws, name, noise)


def _observe(truth: Factors, noise: float | Noise, rng: np.random.Generator) -> Simulation:
    """Flip an exact share of the cells: of all alike, or of the ones and of the zeros."""
    Z = truth.Z.ravel()
    cells = rng.permutation(Z.size)
    if isinstance(noise, Noise):
        groups = [(cells[Z[cells]], noise.lost), (cells[~Z[cells]], noise.spurious)]
    else:
        groups = [(cells, noise)]
    X = Z.copy()
    for group, share in groups:
        # As a fraction, since in floating point 0.55 × 3080 lies above 1694.
        X[group[: math.ceil(Fraction(str(share)) * len(group))]] ^= True
    return Simulation(X.reshape(truth.Z.shape), truth)
