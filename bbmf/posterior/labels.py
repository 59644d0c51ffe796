"""Give each factor the same label in every draw. The posterior itself is blind to labels."""

import numpy as np

from bbmf.kernels.packing import pack, unpack
from bbmf.model.alignment import best_orders, packed_jaccard
from bbmf.sampler.chain import Draws

# The most numbers that one step holds at a time.
BATCH = 2_000_000


def aligned(draws: Draws, reference: Draws) -> Draws:
    """`draws`, each relabelled to best match the one draw in `reference`, on W and H."""
    rank = draws.W.shape[1]
    orders = []
    held = draws.held
    for part in _batches(len(draws.W), rank * (rank + draws.W.shape[2] + draws.H.shape[2])):
        similarity = packed_jaccard(reference.held[0], held[part])
        orders.append(best_orders(similarity + packed_jaccard(reference.W[0], draws.W[part])))
    return relabelled(draws, np.concatenate(orders))


def relabelled(draws: Draws, orders: np.ndarray) -> Draws:
    """`orders` lists the old labels in their new order: for each draw, or once for all."""
    chosen = np.arange(len(draws.W))[:, None], orders
    parameters = {
        name: values.swapaxes(1, -1)[chosen].swapaxes(1, -1)
        if name.startswith("factor_")
        else values
        for name, values in draws.parameters.items()
    }
    return draws._replace(W=draws.W[chosen], H=draws.H[chosen], parameters=parameters)


def consensus(draws: Draws) -> Draws:
    """One draw that holds the entries that most of `draws` hold: a less noisy reference."""
    W, H = (pack(shares(words, 64 * words.shape[2]) > 0.5)[None] for words in (draws.W, draws.held))
    return draws.take(slice(1))._replace(W=W, H=H, faint=np.zeros_like(draws.faint[:1]))


def shares(words: np.ndarray, size: int) -> np.ndarray:
    """The mean over draws of packed [draw, factor, word], as [factor, unit]."""
    counts = np.zeros((words.shape[1], size), np.int64)
    for part in _batches(len(words), counts.size):
        counts += unpack(words[part], size).sum(axis=0, dtype=np.int32)
    return counts / len(words)


def _batches(count: int, numbers_each: int) -> list[slice]:
    step = max(1, BATCH // max(1, numbers_each))
    return [slice(first, first + step) for first in range(0, count, step)]
