"""BMF (Zhang et al. 2010): non-negative factorization with a penalty that pushes toward 0 and 1."""

from typing import Any, NamedTuple

import numpy as np

from bbmf.baselines.observed import checked_rank, observed_cells, seeded_generators

STARTS = 4
PLAIN_UPDATES = 400
# The penalty starts too weak to move an entry, and grows slowly enough for the fit to follow.
PENALTIES = np.geomspace(1e-1, 1e9, 250)
TOLERANCE = 1e-3
TINY = 1e-12


class GradedFactors(NamedTuple):
    """W is samples × factors and H is factors × features, both real and not negative."""

    W: np.ndarray
    H: np.ndarray

    @property
    def Z(self) -> np.ndarray:
        """The ordinary product W H, in which factors that overlap add up."""
        return self.W @ self.H


class Data(NamedTuple):
    X: np.ndarray  # 0 where missing
    observed: np.ndarray | None  # None if every cell is, which allows a faster product

    def transposed(self) -> "Data":
        return Data(self.X.T, None if self.observed is None else self.observed.T)


def bmf(X: Any, rank: int, *, seed: int = 1) -> GradedFactors:
    """Factorize X, an array or DataFrame of 0, 1 and NaN, by the penalty algorithm of BMF.

    Minimises |X − WH|² + λ|W² − W|² + λ|H² − H|² over the observed cells. It starts from the best
    of four plain non-negative factorizations, and raises λ until every entry is about 0 or 1.
    """
    return _factorize(X, rank, seed, PENALTIES)


def graded_bmf(X: Any, rank: int, *, seed: int = 1) -> GradedFactors:
    """BMF stopped at λ = 1, where its entries lean toward 0 and 1 but have not reached them."""
    return _factorize(X, rank, seed, PENALTIES[PENALTIES <= 1])


def _factorize(X: Any, rank: int, seed: int, penalties: np.ndarray) -> GradedFactors:
    cells, rank = observed_cells(X), checked_rank(rank)
    generators = seeded_generators(seed, STARTS)
    observed = cells.ones | cells.zeros
    data = Data(cells.ones.astype(float), None if observed.all() else observed)
    starts = (_plain_factorization(data, rank, generator) for generator in generators)
    factors = _balance(*min(starts, key=lambda start: np.square(start.Z - data.X)[observed].sum()))
    for penalty in penalties:
        factors = _update(*factors, data, penalty)
        if max(np.abs(part * part - part).max() for part in factors) < TOLERANCE:
            break
    return factors


def _plain_factorization(data: Data, rank: int, generator: np.random.Generator) -> GradedFactors:
    samples, features = data.X.shape
    factors = GradedFactors(generator.random((samples, rank)), generator.random((rank, features)))
    for _ in range(PLAIN_UPDATES):
        factors = _update(*factors, data, penalty=0.0)
    return factors


def _update(W: np.ndarray, H: np.ndarray, data: Data, penalty: float) -> GradedFactors:
    H = _multiply(H.T, W.T, data.transposed(), penalty).T
    return GradedFactors(_multiply(W, H, data, penalty), H)


def _multiply(W: np.ndarray, H: np.ndarray, data: Data, penalty: float) -> np.ndarray:
    """W ← W (X Hᵀ + 3λW²) / (W H Hᵀ + 2λW³ + λW), with missing cells left out of both products."""
    up = data.X @ H.T
    down = W @ (H @ H.T) if data.observed is None else (data.observed * (W @ H)) @ H.T
    if penalty:
        up += 3 * penalty * W * W
        down += penalty * W * (2 * W * W + 1)
    return W * up / (down + TINY)


def _balance(W: np.ndarray, H: np.ndarray) -> GradedFactors:
    """Give each factor the same largest entry in W as in H, without changing the product."""
    scale = np.sqrt((H.max(axis=1) + TINY) / (W.max(axis=0) + TINY))
    return GradedFactors(W * scale, H / scale[:, None])
