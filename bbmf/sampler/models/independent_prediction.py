"""What cells that are independent given Z are predicted to hold."""

from collections.abc import Iterator

import numpy as np

from bbmf.dataset.data import Data
from bbmf.kernels.bits import ONE, ZERO, lowest_bit
from bbmf.kernels.jit import inline, kernel
from bbmf.kernels.lanes import LANES, lane_numbers, load, store, where
from bbmf.kernels.packing import pack, unpack
from bbmf.model.factors import Factors
from bbmf.sampler.chain import Draws

# Each call of the kernel handles about this many words, so that Ctrl-C is heard between them.
WORDS_PER_CALL = 5_000_000


def simulations(draw: Draws, data: Data, random: np.random.Generator) -> Iterator[np.ndarray]:
    samples, features = data.ones.shape
    Z = Factors(unpack(draw.W, samples).T, unpack(draw.H, features)).Z
    while True:
        uniform = random.random(Z.shape, np.float32)
        X = (uniform < draw.rates[1]) | (Z & (uniform < draw.rates[0]))
        yield X & ~((data.gain_of >= 0) & X[:, data.gain_of])


def Z_probabilities(draws: Draws, data: Data) -> np.ndarray:
    """P(Z = 1) under any model, which is P(X = 1) without noise. Faint features are left out."""
    noiseless = np.broadcast_to(np.array([[1], [0]], np.float32), draws.rates.shape)
    unrelated = data._replace(rivals=np.full_like(data.rivals, -1))
    return cell_probabilities(draws._replace(H=draws.held, rates=noiseless), unrelated)


def cell_probabilities(draws: Draws, data: Data) -> np.ndarray:
    """The model gives a loss's rate given no gain, so each draw multiplies it by P(no gain)."""
    samples, features = data.ones.shape
    count, rank, words = draws.W.shape
    # holders[g, d] has bit r set if factor r holds feature g in draw d.
    holders = np.zeros((features, count), np.uint64)
    if rank:
        step = max(1, WORDS_PER_CALL // (rank * features))
        for first in range(0, count, step):
            H = unpack(draws.H[first : first + step], features)
            holders[:, first : first + step] = pack(H.transpose(2, 0, 1))[..., 0]
    rates = np.ascontiguousarray(draws.rates.transpose(2, 0, 1))
    W = np.ascontiguousarray(draws.W.transpose(2, 0, 1))
    sums = np.zeros((words, features, 64 // LANES, LANES))
    step = max(1, WORDS_PER_CALL // (features * count))
    for first in range(0, words, step):
        part = slice(first, first + step)
        _add_draws(W[part], holders, rates, data.gain_of, sums[part])
    sums /= count
    return sums.transpose(0, 2, 3, 1).reshape(-1, features)[:samples]


@kernel
def _add_draws(
    W: np.ndarray,
    holders: np.ndarray,
    rates: np.ndarray,
    gain_of: np.ndarray,
    X_sums: np.ndarray,
) -> None:
    """Sum (p10 + z·(p11 − p10))·(1 − the same for the gain), multiplied out term by term."""
    for word in range(len(W)):
        for feature, gain in enumerate(gain_of):
            X_sum = X_sums[word, feature]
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
