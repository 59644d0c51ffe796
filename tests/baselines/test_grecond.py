import numpy as np

from bbmf.baselines import grecond


def plain_grecond(X, rank):
    """The published steps, on sets of samples and features."""
    allowed, uncovered = X != 0, X == 1
    Z = np.zeros(X.shape, bool)
    for _ in range(rank):
        features, best = np.zeros(X.shape[1], bool), np.zeros(X.shape, bool)
        while True:
            concepts = []
            for added in np.eye(X.shape[1], dtype=bool):
                samples = allowed[:, features | added].all(axis=1)
                concepts.append(np.outer(samples, allowed[samples].all(axis=0)))
            concept = max(concepts, key=lambda cells: (cells & uncovered).sum())
            if (concept & uncovered).sum() <= (best & uncovered).sum():
                break
            features, best = concept.any(axis=0), concept
        Z |= best
        uncovered &= ~best
    return Z


def test_it_takes_the_published_steps(patchy):
    seen = ~np.isnan(patchy)
    assert np.array_equal(grecond(patchy, 5).Z[seen], plain_grecond(patchy, 5)[seen])


def test_enough_factors_cover_every_one_and_no_zero(patchy):
    seen = ~np.isnan(patchy)
    assert np.array_equal(grecond(patchy, 500).Z[seen], patchy[seen])


def test_overlapping_rectangles_come_largest_first(matrix):
    W, H = grecond(matrix("1110", "1110", "1111", "0011"), 3)
    assert np.array_equal(W.T, matrix("1110", "0011", "0000"))
    assert np.array_equal(H, matrix("1110", "0011", "0000"))
