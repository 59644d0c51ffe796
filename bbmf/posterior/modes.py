"""Find out which chains tell the same story, so that different factors are not averaged."""

from typing import NamedTuple

import numpy as np

from bbmf.kernels.packing import pack
from bbmf.model.alignment import jaccard
from bbmf.model.thresholds import AGREEMENT_NEEDED
from bbmf.posterior.labels import aligned, consensus, shares
from bbmf.sampler.chain import Chain, Draws, joined


class Comparison(NamedTuple):
    """The chains, in their own order, beside the leading one."""

    best: Draws  # the leader's best draw
    draws: list[Draws]  # all with the same labels
    leader: int
    similarity: np.ndarray  # [chain, factor]: to the leader's

    @property
    def agreement(self) -> np.ndarray:
        return self.similarity.min(axis=1, initial=1.0)

    @property
    def agreeing(self) -> np.ndarray:
        return np.flatnonzero(self.agreement >= AGREEMENT_NEEDED)


def compare(chains: list[Chain], leader: int, features: int) -> Comparison:
    """Similarity is Tanimoto's coefficient of two chains' posterior means of a row of H.

    It is the Jaccard index where the chains are sure, and forgives small gaps in probability.
    """
    reference = consensus(aligned(chains[leader].draws.evenly(500), chains[leader].best))
    draws = [aligned(chain.draws, reference) for chain in chains]
    means = np.array([shares(_in_use(part), features) for part in draws])
    # A feature is added above and below, so that nearly empty factors agree.
    shared = (means * means[leader]).sum(axis=2) + 1
    either = shared + ((means - means[leader]) ** 2).sum(axis=2)
    best = aligned(chains[leader].best, reference)
    return Comparison(best, draws, leader, shared / either)


def pooled_by_factor(comparison: Comparison, features: int) -> Draws:
    """Every chain's draws of the factors that it shares with the leader.

    Where a chain has another factor instead, the leader's stands in, with its features' rates.
    """
    leading, parts = comparison.draws[comparison.leader], []
    for own, is_same in zip(
        comparison.draws, comparison.similarity >= AGREEMENT_NEEDED, strict=True
    ):
        if is_same.all():
            parts.append(own)
        elif is_same.any():
            either = (shares(own.H, features) > 0.5) | (shares(leading.H, features) > 0.5)
            parts.append(_mended(own, leading, is_same, ~either[~is_same].any(axis=0)))
    return joined(parts)


def _mended(own: Draws, leading: Draws, factors: np.ndarray, features: np.ndarray) -> Draws:
    """`own` for these factors and features, and `leading` for the others."""
    kept = {"W": factors[:, None], "H": factors[:, None], "rates": features}
    kept |= {"factor": factors, "feature": features}
    arrays = {
        name: np.where(kept.get(name.partition("_")[0], True), values, leading.arrays[name])
        for name, values in own.arrays.items()
    }
    words = pack(features[None])
    return Draws.from_arrays(arrays | {"faint": own.faint & words | leading.faint & ~words})


def most_typical(chains: list[Chain], features: int) -> int:
    """The chain whose factors the others most nearly have. Their number is its mode's weight."""
    own = (aligned(chain.draws.evenly(200), chain.best) for chain in chains)
    found = [shares(_in_use(draws), features) > 0.5 for draws in own]
    filled = [H[H.any(axis=1)] for H in found]
    likeness = [
        sum(jaccard(H, other).max(axis=1, initial=0).sum() for other in filled) for H in filled
    ]
    return int(np.argmax(likeness))


def _in_use(draws: Draws) -> np.ndarray:
    """The rows of H, emptied where nobody carries them and they follow the prior alone."""
    return draws.held * draws.W.any(axis=2, keepdims=True)
