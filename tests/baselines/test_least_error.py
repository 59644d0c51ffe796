from itertools import product

import numpy as np
import pytest

from bbmf.baselines import asso, grecond_plus, least_error


def wrong(X, Z):
    return np.nansum(np.abs(X - Z), axis=(-2, -1))


def fewest_wrong(X, rank):
    """Try every H. Given H, each row takes the best of all sets of factors."""
    rows = np.array(list(product((0, 1), repeat=X.shape[1])))
    every_H = rows[np.array(list(product(range(len(rows)), repeat=rank)))]
    unions = np.array(list(product((0, 1), repeat=rank))) @ every_H > 0
    errors = np.nansum(np.abs(X[:, None, None] - unions), axis=-1)
    return errors.min(axis=-1).sum(axis=0).min()


@pytest.mark.parametrize(("rank", "features"), [(1, 8), (2, 6), (3, 4)])
@pytest.mark.parametrize(("density", "missing"), [(0.25, 0), (0.5, 0), (0.5, 0.3), (0.75, 0.1)])
def test_it_equals_exhaustive_search_on_a_tiny_matrix(rank, features, density, missing):
    random = np.random.default_rng(rank)
    shape = (12, features)
    X = np.where(random.random(shape) < missing, np.nan, random.random(shape) < density)
    fewest = fewest_wrong(X, rank)
    assert wrong(X, least_error(X, rank, effort=1).Z) == fewest
    assert wrong(X.T, least_error(X.T, rank, effort=1).Z) == fewest


def test_it_is_no_worse_than_the_greedy_methods(patchy):
    greedy = min(wrong(patchy, method(patchy, 3).Z) for method in (asso, grecond_plus))
    assert wrong(patchy, least_error(patchy, 3, effort=1).Z) <= greedy


def test_every_one_of_the_factors_helps_and_no_other_would(patchy):
    factors = least_error(patchy, 5, effort=1)
    errors = wrong(patchy, factors.Z)
    for matrix in factors:
        for entry, held in np.ndenumerate(matrix):
            matrix[entry] = not held
            assert wrong(patchy, factors.Z) >= errors + held
            matrix[entry] = held


def test_small_blocks_in_a_sparse_matrix_are_not_melted_away():
    X = np.zeros((200, 150))
    X[:20, :20] = np.kron(np.eye(10), np.ones((2, 2)))
    assert np.array_equal(least_error(X, 10, effort=1).Z, X)


def test_more_effort_is_never_worse_and_the_seed_decides():
    X = (np.random.default_rng(0).random((60, 60)) < 0.5) * 1.0
    first, again, more = (least_error(X, 3, effort=effort) for effort in (1, 1, 3))
    np.testing.assert_equal(first, again)
    assert wrong(X, more.Z) <= wrong(X, first.Z)
    assert not np.array_equal(first.W, least_error(X, 3, seed=2, effort=1).W)
