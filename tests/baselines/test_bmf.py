import numpy as np

from bbmf.baselines import bmf


def test_entries_end_at_zero_or_one(patchy):
    for entries in bmf(patchy, 3):
        assert np.minimum(abs(entries), abs(entries - 1)).max() < 0.002


def test_a_noisy_product_is_cleaned(blocks):
    noise = np.random.default_rng(0).random(blocks.shape) < 0.05
    np.testing.assert_allclose(bmf(blocks ^ noise, 3).Z, blocks, atol=0.01)


def test_overlapping_factors_add_up():
    X = np.zeros((20, 20))
    X[:11, :11] = X[9:, 9:] = 1
    expected = X.copy()
    expected[9:11, 9:11] = 2
    np.testing.assert_allclose(bmf(X, 2).Z, expected, atol=0.01)
