"""Synthetic matrices with known factors."""

import numpy as np

from bbmf.model.factors import Factors


def planted(
    samples: int,
    features: int,
    rank: int,
    seed: int,
    *,
    W_density: float = 0.15,
    H_density: float = 0.2,
    p11: float = 0.85,
    p10: float = 0.08,
) -> tuple[np.ndarray, Factors]:
    """A Boolean matrix, and the random factors that it is a noisy product of."""
    random = np.random.default_rng(seed)
    truth = Factors(
        random.random((samples, rank)) < W_density, random.random((rank, features)) < H_density
    )
    return random.random((samples, features)) < np.where(truth.Z, p11, p10), truth
