"""Draw each entry of a block in turn. The docstring speaks of W: for H, transpose."""

from typing import Any

import numpy as np

from bbmf.kernels.bits import ONE, ZERO
from bbmf.kernels.elementary import log, softplus_parts
from bbmf.kernels.jit import inline
from bbmf.kernels.lanes import (
    Words,
    each,
    load,
    where,
)
from bbmf.kernels.random import bernoullis, flipped
from bbmf.sampler.coverage import add_to_score, clear, cover, holds, prior_odds, set_entries
from bbmf.sampler.hooks import evidence
from bbmf.sampler.state import (
    Side,
)


@inline
def draw_entries(
    model: Any,
    side: Side,
    block: int,
    frozen: Words,
    H: np.ndarray,
    work: np.ndarray,
    scoring: bool,
    flipping: bool,
) -> None:
    """Gibbs: logit P(W[k,r] = 1 | rest) = prior log odds + evidence, for each r in turn.

    Slot r + 1 of `work` holds what the factors after r cover, and slot 0 what those before it do,
    so slot 0 ends as the rows of Z. If `scoring`, each draw's −log probability joins the score.
    If `flipping`, each entry changes as often as its odds allow, as befits `reflections`.
    """
    rank, words = H.shape
    before = load(side.entries, block)
    clear(work, rank, words)
    for factor in range(rank - 1, 0, -1):
        cover(work, factor, factor + 1, holds(before, factor), H[factor])
    clear(work, 0, words)
    entries, surprise, product = each(ZERO), each(0.0), each(1.0)
    for factor in range(rank):
        log_odds = prior_odds(side, block, frozen, factor)
        log_odds += evidence(model, side, block, H[factor], work, (0, factor + 1))
        if flipping:
            carriers = flipped(side.generators, block, holds(before, factor), log_odds)
        else:
            carriers = bernoullis(side.generators, block, log_odds)
        cover(work, 0, 0, carriers, H[factor])
        entries |= where(carriers, ONE << np.uint64(factor), ZERO)
        if scoring:
            linear, part = softplus_parts(where(carriers, -log_odds, log_odds))
            surprise, product = surprise + linear, product * part
    if scoring:
        add_to_score(side, block, surprise + log(product))
    set_entries(side, block, entries)
