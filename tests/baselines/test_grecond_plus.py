import numpy as np
import pytest

from bbmf.baselines import grecond, grecond_plus


@pytest.mark.parametrize(("penalty", "cells"), [(2.9, 16), (3, 12)])
def test_a_zero_is_covered_only_if_the_new_ones_outweigh_it(matrix, penalty, cells):
    X = matrix("1111", "1111", "1111", "1110")
    assert grecond_plus(X, 1, penalty=penalty).Z.sum() == cells


def test_a_rectangle_grows_in_both_directions():
    # A concept of this matrix holds at most 3 × 3 cells.
    X = 1 - np.eye(6)
    assert grecond(X, 1).Z.sum() == 9
    assert grecond_plus(X, 1, penalty=1).Z.all()


def test_it_covers_no_zero_at_a_prohibitive_penalty(patchy):
    assert not grecond_plus(patchy, 5, penalty=1e6).Z[patchy == 0].any()


def test_an_added_sample_is_given_up_once_another_factor_explains_it(matrix):
    X = matrix("111000", "111000", "111000", "111000", "111000", "011111", "011111")
    first = grecond_plus(X, 1, penalty=1)
    assert first.Z[5:, 0].all()
    assert np.array_equal(grecond_plus(X, 2, penalty=1).Z, X)


def test_no_factor_is_kept_that_the_others_make_redundant(patchy):
    W, H = grecond_plus(patchy, 500, penalty=4)
    layers = W.astype(int) @ H
    assert layers[patchy == 1].all()
    for samples, features in zip(W.T, H, strict=True):
        area = np.outer(samples, features)
        assert not area.any() or (layers[area & (patchy == 1)] == 1).any()


def test_the_penalty_that_fits_best_is_used(patchy):
    chosen, *fixed = (
        np.nansum(abs(patchy - grecond_plus(patchy, 3, penalty=penalty).Z))
        for penalty in (None, 0.5, 1, 2, 4)
    )
    assert chosen == min(fixed)
