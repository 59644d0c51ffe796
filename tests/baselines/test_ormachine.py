import itertools

import numpy as np
import pytest

from bbmf.baselines import ormachine
from bbmf.baselines.observed import observed_cells
from bbmf.baselines.ormachine import LogOdds, Sampler
from bbmf.model.factors import Factors

X = np.array([[1, 1, 0], [np.nan, 1, 1]])
RANK = 2
ODDS = LogOdds(agreement=1.2, prior=-0.6)
SWEEPS = 40_000
# This many independent draws would lie at a total variation of about 0.05 from the posterior.
TOLERANCE = 0.08


def exact_posterior():
    """The probability of each of the 1,024 pairs of W and H, by the model's definition."""
    right, prior = 1 / (1 + np.exp(-np.array(ODDS)))
    probabilities = []
    for entries in itertools.product([False, True], repeat=5 * RANK):
        rows = np.reshape(entries, (5, RANK))
        agrees = np.equal(rows[:2] @ rows[2:].T, X)[~np.isnan(X)]
        probabilities.append(np.where(agrees, right, 1 - right).prod())
        probabilities[-1] *= np.where(rows, prior, 1 - prior).prod()
    return np.array(probabilities) / sum(probabilities)


def distance_from_posterior(data, odds):
    cells = observed_cells(data)
    sampler = Sampler(cells, cells.empty_factors(RANK), np.random.default_rng(0))
    draws = np.empty((SWEEPS, 5, RANK), bool)
    for draw in draws:
        sampler.sweep(odds)
        draw[:2], draw[2:] = sampler.W, sampler.H_transposed
    states = draws.reshape(SWEEPS, -1) @ 2 ** np.arange(5 * RANK)[::-1]
    shares = np.bincount(states, minlength=2 ** (5 * RANK)) / SWEEPS
    return abs(shares - exact_posterior()).sum() / 2


def test_the_sampler_draws_from_the_exact_posterior():
    assert distance_from_posterior(X, ODDS) < TOLERANCE


@pytest.mark.parametrize(
    ("data", "odds"),
    [(X, ODDS._replace(agreement=0.8)), (X, ODDS._replace(prior=-0.3)), (np.nan_to_num(X), ODDS)],
    ids=["wrong noise", "wrong prior", "missing read as 0"],
)
def test_a_slightly_wrong_sampler_is_caught(data, odds):
    assert distance_from_posterior(data, odds) > TOLERANCE


def test_a_sweep_counts_the_cells_that_agree(patchy):
    cells = observed_cells(patchy)
    sampler = Sampler(cells, cells.empty_factors(3), np.random.default_rng(0))
    for _ in range(5):
        agreeing = sampler.sweep(ODDS)
        assert agreeing == np.equal(Factors(sampler.W, sampler.H_transposed.T).Z, patchy).sum()


def test_a_noisy_product_is_cleaned(blocks):
    noise = np.random.default_rng(0).random(blocks.shape) < 0.2
    assert (blocks != ormachine(blocks ^ noise, 3).Z).mean() < 0.01
