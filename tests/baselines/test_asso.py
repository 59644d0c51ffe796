import sys

import numpy as np
import pytest

from bbmf.baselines import asso


def plain_asso(X, rank, threshold):
    """The published steps, with every gain worked out afresh and nothing packed."""
    ones, seen = (X == 1).astype(int), ~np.isnan(X)
    confidence = (ones.T @ ones) / np.maximum(ones.T @ seen, 1)
    candidates = confidence >= threshold
    worth = np.nan_to_num(2 * X - 1)
    W, H = np.zeros((len(X), rank), bool), np.zeros((rank, X.shape[1]), bool)
    for r in range(rank):
        gains = (worth * ~(W @ H) @ candidates.T).clip(0)
        if gains.any():
            best = gains.sum(axis=0).argmax()
            W[:, r], H[r] = gains[:, best] > 0, candidates[best]
    return W, H


@pytest.mark.parametrize("threshold", [0.3, 0.6, 0.7, 1])
def test_it_takes_the_published_steps(patchy, threshold):
    np.testing.assert_equal(
        tuple(asso(patchy, 5, threshold=threshold)), plain_asso(patchy, 5, threshold)
    )


def test_a_confidence_equal_to_the_threshold_counts(matrix):
    # Every confidence is 1/2, and the whole row puts a net three cells right.
    X = matrix("110", "011", "101")
    assert asso(X, 1, threshold=0.5).Z.all()
    assert asso(X, 1, threshold=0.51).H.sum() == 1


def test_the_threshold_that_fits_best_is_used(patchy):
    def wrong(factors):
        return np.nansum(abs(patchy - factors.Z))

    by_threshold = [wrong(asso(patchy, 3, threshold=step / 20)) for step in range(2, 21)]
    assert wrong(asso(patchy, 3)) == min(by_threshold) < max(by_threshold)


def test_spare_factors_are_empty(blocks):
    W, H = asso(blocks, 5)
    assert W.sum(axis=0).tolist() == [40, 30, 25, 0, 0]
    assert H.sum(axis=1).tolist() == [30, 25, 13, 0, 0]


@pytest.mark.parametrize(("proposers", "sizes"), [(3, [30, 25, 13]), (2, [30, 13])])
def test_a_wide_matrix_takes_candidates_from_an_even_spread(blocks, monkeypatch, proposers, sizes):
    monkeypatch.setattr(sys.modules[asso.__module__], "MAX_ASSOCIATIONS", proposers * 70)
    H = asso(blocks, proposers).H
    assert H.sum(axis=1).tolist() == sizes
