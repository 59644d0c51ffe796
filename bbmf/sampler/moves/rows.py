"""Rebuild the rows of a block from empty. The docstring speaks of W: for H, transpose."""

from typing import Any

import numpy as np

from bbmf.kernels.bits import ONE, ZERO
from bbmf.kernels.elementary import log_ratio, softplus_parts
from bbmf.kernels.jit import routine
from bbmf.kernels.lanes import (
    Words,
    each,
    load,
    store,
    where,
)
from bbmf.kernels.random import bernoullis, uniforms
from bbmf.sampler.coverage import clear, cover, holds, prior_odds
from bbmf.sampler.hooks import evidence
from bbmf.sampler.state import (
    ACCEPTED,
    NO_TURN,
    TRIED,
    Side,
)


@routine
def rebuild_rows(
    model: Any,
    side: Side,
    block: int,
    frozen: Words,
    H: np.ndarray,
    work: np.ndarray,
    order: np.ndarray,
) -> None:
    """Metropolis–Hastings on a whole row, which can trade one factor for an overlapping one.

    The proposal starts from an empty row and offers it the factors in `order`, each with its
    log odds x_r given those taken so far. The x_r of the factors taken add up to the row's log
    posterior, so posterior over proposal is the product of (1 + exp x_r), for the new row and for
    the old one alike.
    """
    old = load(side.entries, block)
    new = each(ZERO)
    gain, old_product, new_product = each(0.0), each(1.0), each(1.0)
    clear(work, 0, H.shape[1])
    clear(work, 1, H.shape[1])
    for factor in order:
        prior = prior_odds(side, block, frozen, factor)
        old_odds = prior + evidence(model, side, block, H[factor], work, (0, 0))
        new_odds = prior + evidence(model, side, block, H[factor], work, (1, 1))
        old_linear, old_part = softplus_parts(old_odds)
        new_linear, new_part = softplus_parts(new_odds)
        gain += new_linear - old_linear
        old_product, new_product = old_product * old_part, new_product * new_part
        carriers = bernoullis(side.generators, block, new_odds)
        cover(work, 0, 0, holds(old, factor), H[factor])
        cover(work, 1, 1, carriers, H[factor])
        new |= where(carriers, ONE << np.uint64(factor), ZERO)
    accepted = log_ratio(uniforms(side.generators, block) * old_product, new_product) < gain
    store(side.entries, block, where(accepted, new, old))
    real = load(side.turn, block) != NO_TURN
    for row, flags in ((TRIED, real), (ACCEPTED, real & accepted)):
        store(side.tally, (block, row), load(side.tally, (block, row)) + where(flags, 1.0, 0.0))
