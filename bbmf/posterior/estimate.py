"""The adaptive model's point estimate: the factors whose product has the least expected error."""

from collections.abc import Iterable

import numpy as np

from bbmf.model.factors import Factors

# An entry whose cells other factors cover anyway follows its own posterior mean.
TIE_BREAK = 1e-3
# The errors that one more factor must be expected to save.
PRICE = 2
MOST_PASSES = 20


def least_error_factors(
    W_probability: np.ndarray,
    H_probability: np.ndarray,
    Z_probability: np.ndarray,
    rivals: np.ndarray,
    other_starts: Iterable[Factors] = (),
) -> Factors:
    """Minimise Σ |W ∘ H − Z_probability|, from the entries more likely than not.

    Where the posterior is vague those are too few, and a start at one of its draws does better.
    """
    worth = 2 * Z_probability - 1
    leanings = Factors(TIE_BREAK * (W_probability - 0.5), TIE_BREAK * (H_probability - 0.5))
    starts = [Factors(W_probability > 0.5, H_probability > 0.5), *other_starts]
    found = [_descend(start, worth, leanings, rivals) for start in starts]
    return max(found, key=lambda f: round(worth[f.Z].sum() - PRICE * f.effective_rank, 6))


def _descend(start: Factors, worth: np.ndarray, leanings: Factors, rivals: np.ndarray) -> Factors:
    """Give each factor in turn its best samples, then its best features."""
    W, H = start.W.copy(), start.H.copy()
    layers = (W.astype(np.float32) @ H.astype(np.float32)).astype(np.int8)
    for _ in range(MOST_PASSES):
        before = W.copy(), H.copy()
        for factor in range(len(H)):
            layers[np.ix_(W[:, factor], H[factor])] -= 1
            held = H[factor]
            gain = (worth[:, held] * (layers[:, held] == 0)).sum(axis=1)
            W[:, factor] = carriers = gain + leanings.W[:, factor] > 0
            gain = (worth[carriers] * (layers[carriers] == 0)).sum(axis=0) + leanings.H[factor]
            H[factor] = (gain > 0) & ((rivals < 0) | (gain > gain[rivals]))
            layers[np.ix_(carriers, H[factor])] += 1
        if np.array_equal(W, before[0]) and np.array_equal(H, before[1]):
            break
    filled = Factors(W, H).filled
    return Factors(W & filled, H & filled[:, None])
