"""Find out which chains tell the same story, so that different modes are not averaged."""

from typing import NamedTuple

import numpy as np

from bbmf.model.alignment import jaccard
from bbmf.model.thresholds import AGREEMENT_NEEDED
from bbmf.posterior.labels import aligned, consensus, shares
from bbmf.sampler.chain import Chain, Draws


class Comparison(NamedTuple):
    """The chains, in their own order, beside the leading one."""

    best: Draws  # the leader's best draw
    draws: list[Draws]  # all with the same labels
    agreement: np.ndarray  # [chain]: the similarity of its least similar factor to the leader's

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
    return Comparison(best, draws, (shared / either).min(axis=1, initial=1.0))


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
