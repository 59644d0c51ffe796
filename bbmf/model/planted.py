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


def planted_graded(samples: int, held: np.ndarray, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """A Boolean matrix whose samples differ widely in burden, and the carriers of its one factor.

    They are 30% of the samples, and have nine times the odds of the features in `held`.
    """
    random = np.random.default_rng(seed)
    carries = random.random(samples) < 0.3
    logits = random.normal(-1.8, 1, (samples, 1)) + random.normal(0, 0.4, len(held))
    odds = np.exp(logits + 2.2 * np.outer(carries, held))
    return random.random(odds.shape) < odds / (1 + odds), carries
