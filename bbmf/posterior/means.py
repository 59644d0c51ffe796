"""Posterior means for every cell."""

import numpy as np

from bbmf.kernels.bits import ONE, ZERO, lowest_bit, pack, unpack
from bbmf.kernels.jit import inline, kernel
from bbmf.kernels.lanes import LANES, lane_numbers, load, store, where
from bbmf.sampler.chain import Draws

# Each call of the kernel handles about this many words, so that Ctrl-C is heard between them.
WORDS_A_CALL = 5_000_000


def cell_probabilities(
    draws: Draws, shape: tuple[int, int], gain_of: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """P(Z = 1), which leaves faint features out, and the predictive P(X = 1), which does not.

    The model gives a loss's chance given no gain. It is multiplied here, draw by draw, by the
    chance of no gain: the column that `gain_of` names.
    """
    samples, features = shape
    count, rank, words = draws.W.shape
    # holders[g, d] has bit r set if factor r holds feature g in draw d.
    holders = np.zeros((features, count), np.uint64)
    if rank:
        step = max(1, WORDS_A_CALL // (rank * features))
        for first in range(0, count, step):
            H = unpack(draws.H[first : first + step], features)
            holders[:, first : first + step] = pack(H.transpose(2, 0, 1))[..., 0]
    rates = np.ascontiguousarray(draws.rates.transpose(2, 0, 1))
    shown = np.ascontiguousarray(~unpack(draws.faint, features).T)
    W = np.ascontiguousarray(draws.W.transpose(2, 0, 1))
    sums = np.zeros((2, words, features, 64 // LANES, LANES))
    step = max(1, WORDS_A_CALL // (features * count))
    for first in range(0, words, step):
        part = slice(first, first + step)
        _add_draws(W[part], holders, shown, rates, gain_of, sums[0, part], sums[1, part])
    sums /= count
    Z, X = (total.transpose(0, 2, 3, 1).reshape(-1, features)[:samples] for total in sums)
    return Z, X


@kernel
def _add_draws(
    W: np.ndarray,
    holders: np.ndarray,
    shown: np.ndarray,
    rates: np.ndarray,
    gain_of: np.ndarray,
    Z_sums: np.ndarray,
    X_sums: np.ndarray,
) -> None:
    """Sum z and (p10 + z·(p11 − p10))·(1 − the same for the gain), multiplied out term by term."""
    for word in range(len(W)):
        for feature, gain in enumerate(gain_of):
            Z_sum, X_sum = Z_sums[word, feature], X_sums[word, feature]
            everywhere = 0.0
            for draw in range(holders.shape[1]):
                covered = _covered(W[word, draw], holders[feature, draw])
                base = np.float64(rates[feature, draw, 1])
                rise = rates[feature, draw, 0] - base
                no_gain = 1.0
                if gain >= 0:
                    gained = _covered(W[word, draw], holders[gain, draw])
                    no_gain -= rates[gain, draw, 1]
                    fall = (1.0 - rates[gain, draw, 0]) - no_gain
                    _add(X_sum, gained, base * fall)
                    _add(X_sum, gained & covered, rise * fall)
                everywhere += base * no_gain
                _add(X_sum, covered, rise * no_gain)
                _add(Z_sum, covered, np.float64(shown[feature, draw]))
            _add(X_sum, ~ZERO, everywhere)


@inline
def _covered(carriers: np.ndarray, holders: np.uint64) -> np.uint64:
    covered = ZERO
    while holders:
        covered |= carriers[lowest_bit(holders)]
        holders &= holders - ONE
    return covered


@inline
def _add(sums: np.ndarray, samples: np.uint64, value: float) -> None:
    """Add `value` to the sums of the samples whose bits are set."""
    for block in range(len(sums)):
        chosen = (samples >> np.uint64(block * LANES)) >> lane_numbers() & ONE != 0
        store(sums, block, load(sums, block) + where(chosen, value, 0.0))
