"""BMF (Zhang et al. 2010): non-negative factorization with a penalty that pushes toward 0 and 1."""

from typing import Any, NamedTuple

import numpy as np

from bbmf.baselines.cells import checked_rank, observed_cells, seeded_generator

PLAIN_UPDATES = 200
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


def bmf(X: Any, rank: int, *, seed: int = 1) -> GradedFactors:
    """Factorize X, an array or DataFrame of 0, 1 and NaN, by the penalty algorithm of BMF.

    Minimises |X − WH|² + λ|W² − W|² + λ|H² − H|² over the observed cells. It starts from a plain
    non-negative factorization and raises λ until every entry is within 0.001 of 0 or 1.
    """
    cells, rank = observed_cells(X), checked_rank(rank)
    generator = seeded_generator(seed)
    ones, observed = cells.ones.astype(float), cells.ones | cells.zeros
    W, H = generator.random((len(ones), rank)), generator.random((rank, ones.shape[1]))
    mask = None if observed.all() else observed
    for _ in range(PLAIN_UPDATES):
        W, H = _update(W, H, ones, mask, 0.0)
    W, H = _balance(W, H)
    for penalty in PENALTIES:
        W, H = _update(W, H, ones, mask, penalty)
        if max(np.abs(W * W - W).max(), np.abs(H * H - H).max()) < TOLERANCE:
            break
    return GradedFactors(W, H)


def _update(
    W: np.ndarray, H: np.ndarray, X: np.ndarray, mask: np.ndarray | None, penalty: float
) -> tuple[np.ndarray, np.ndarray]:
    H = _multiply(H.T, W.T, X.T, None if mask is None else mask.T, penalty).T
    return _multiply(W, H, X, mask, penalty), H


def _multiply(
    W: np.ndarray, H: np.ndarray, X: np.ndarray, mask: np.ndarray | None, penalty: float
) -> np.ndarray:
    """W ← W (X Hᵀ + 3λW²) / (W H Hᵀ + 2λW³ + λW), with missing cells left out of both products."""
    fitted = W @ (H @ H.T) if mask is None else (mask * (W @ H)) @ H.T
    square = W * W
    return W * (X @ H.T + 3 * penalty * square) / (fitted + penalty * W * (2 * square + 1) + TINY)


def _balance(W: np.ndarray, H: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Give each factor the same largest entry in W as in H, without changing the product."""
    scale = np.sqrt((H.max(axis=1) + TINY) / (W.max(axis=0) + TINY))
    return W * scale, H / scale[:, None]
