import numpy as np
import pytest


@pytest.fixture
def matrix():
    """Read rows such as "110?" as a matrix, with ? for a missing cell."""

    def read(*rows):
        return np.array([[np.nan if cell == "?" else int(cell) for cell in row] for row in rows])

    return read


@pytest.fixture
def blocks():
    """Three separate blocks of ones. Both sides are longer than a 64-bit word."""
    Z = np.zeros((100, 70), bool)
    Z[:40, :30] = Z[40:70, 30:55] = Z[70:95, 55:68] = True
    return Z


@pytest.fixture(params=[(9, 7, 0), (70, 12, 0.2), (12, 70, 0.2), (66, 65, 0)], ids=str)
def patchy(request):
    """A noisy matrix of rank 3, of the given size and share of missing cells."""
    samples, features, missing = request.param
    random = np.random.default_rng(samples)
    Z = (random.random((samples, 3)) < 0.4) @ (random.random((3, features)) < 0.4)
    X = Z ^ (random.random(Z.shape) < 0.1)
    return np.where(random.random(Z.shape) < missing, np.nan, X)
