"""From refits and links to the factors of `rank="auto"`, each programme once."""

from collections.abc import Iterator, Sequence

import numpy as np

from bbmf.dataset.data import Data
from bbmf.links.cores import CoreFinder
from bbmf.links.pairs import Links
from bbmf.model import thresholds
from bbmf.model.alignment import jaccard
from bbmf.model.recurrence import feature_support, recurrent_factors
from bbmf.model.thresholds import SAME_FACTOR, VARIANT
from bbmf.sampler.guesses import without_rivals


def choose_factors(
    refits: Sequence[np.ndarray], links: Links, data: Data
) -> tuple[np.ndarray, np.ndarray]:
    """The first guess at H of `rank="auto"`, and the part of each row that is to stay.

    Refits split a graded programme in ever different ways, so none of its variants need recur. But
    its pairs do. So the cores are sought among the pairs that some refits hold together, and only
    then are the other recurrent factors added.
    """
    guesses: list[np.ndarray] = []
    cores: list[np.ndarray] = []

    def is_new(guess: np.ndarray, core: np.ndarray) -> bool:
        likeness = [jaccard(guess[None], earlier[None]).item() for earlier in guesses]
        inside = [(core & earlier).sum() / core.sum() for earlier in cores]
        return max([0, *likeness]) <= VARIANT and max([0, *inside]) <= SAME_FACTOR

    for linked, support in _linked_sets(refits, links, data):
        # A crisp pattern has companions that are linked to it, but that most carriers lack.
        core = linked & (support >= thresholds.CORE_SUPPORT * support[linked].max())
        core = without_rivals(core, support, data.rivals)
        guess = without_rivals(core | (support > 0.5), core, data.rivals)
        if data.chromosomes.spanned(core) and is_new(guess, core):
            guesses.append(guess)
            cores.append(core)
    for factor in recurrent_factors(refits, data.chromosomes):
        if is_new(factor, factor):
            guesses.append(factor)
            cores.append(np.zeros_like(factor))
    shape = (-1, data.shape[1])
    return np.array(guesses, bool).reshape(shape), np.array(cores, bool).reshape(shape)


def _linked_sets(
    refits: Sequence[np.ndarray], links: Links, data: Data
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Each set that is linked beyond burden, the clearest first, with every feature's support."""
    rows = [1.0 * refit[:, links.tested] for refit in refits]
    together, finder = np.mean([H.T @ H > 0 for H in rows], axis=0), CoreFinder(links)
    while True:
        found = finder.best(together >= thresholds.HELD_TOGETHER)
        if found.p > thresholds.RELIABLE_P:
            # Few pairs are held by nearly all refits, so a search among them needs less allowance.
            found = finder.best(together >= thresholds.RELIABLE_SUPPORT)
            if found.score < thresholds.CORE_FEATURE_Z:
                return
        linked = np.zeros(data.shape[1], bool)
        linked[links.tested[found.features]] = True
        support = feature_support(linked[None], refits, data.chromosomes)[0]
        finder.claim((linked | (support >= thresholds.VARIANT_SUPPORT))[links.tested])
        yield linked, support
