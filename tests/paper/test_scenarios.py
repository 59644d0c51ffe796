import numpy as np
import pytest

from bbmf.model.factors import Factors
from bbmf.paper.scenarios import Noise, scenario_1, scenario_2, simulate


def cohort_draws(samples):
    rng = np.random.default_rng(0)
    return [Factors(rng.random((samples, 20)) < 0.5, rng.random((20, 44)) < 0.1) for _ in range(5)]


@pytest.mark.parametrize(("noise", "cells"), [(0, 0), (0.2, 616), (0.001, 4), (0.55, 1694)])
def test_an_exact_number_of_cells_is_flipped(noise, cells):
    X, truth = scenario_1(1, noise)
    assert X.shape == (70, 44)
    assert (truth.Z != X).sum() == cells


def test_scenario_1_has_the_papers_blocks_and_prevalences():
    truths = [scenario_1(seed).truth for seed in range(1500)]
    theta = np.full((4, 44), 0.05)
    theta[0, :22], theta[1, 19:40], theta[2, :24], theta[2, 24:] = 0.8, 0.45, 0.25, 0.65
    assert np.mean([truth.H for truth in truths], axis=0) == pytest.approx(theta, abs=0.05)
    # A Beta(2, 6) mixture of binomials of 70 has mean 1/4 and variance (3/16)(78/9)/70.
    prevalence = np.array([truth.W.mean(axis=0) for truth in truths])
    assert (prevalence.mean(), prevalence.std()) == pytest.approx((0.25, 0.1524), abs=0.006)


def test_unequal_noise_flips_ones_and_zeros_at_their_own_rates():
    X, truth = scenario_1(2, Noise(lost=0.35, spurious=0.05))
    assert (X[truth.Z].mean(), X[~truth.Z].mean()) == pytest.approx((0.65, 0.05), abs=0.003)


@pytest.mark.parametrize(("samples", "kept"), [(30, 30), (62, 62), (870, 62)])
def test_scenario_2_takes_distinct_samples_from_one_draw(samples, kept):
    draws = cohort_draws(samples)
    X, truth = scenario_2(draws, seed=3)
    (source,) = [draw for draw in draws if (draw.H == truth.H).all()]
    rows = {row.tobytes() for row in truth.W}
    assert X.shape == (kept, 44)
    assert len(rows) == kept
    assert rows <= {row.tobytes() for row in source.W}


def test_scenario_2_reaches_every_draw():
    draws = cohort_draws(62)
    assert len({scenario_2(draws, seed).truth.H.tobytes() for seed in range(50)}) == len(draws)


def test_a_replicate_keeps_its_truth_at_every_noise_and_shares_it_with_no_other():
    truth = simulate(1, seed=1, replicate=5, noise=0.1).truth.Z
    assert (truth == simulate(1, seed=1, replicate=5, noise=0.4).truth.Z).all()
    assert (truth != simulate(1, seed=1, replicate=6, noise=0.1).truth.Z).any()
    assert (truth != simulate(1, seed=2, replicate=5, noise=0.1).truth.Z).any()
