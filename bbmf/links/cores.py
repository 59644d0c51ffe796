"""A factor's core: the features that go together beyond burden, allowing for the search.

A set with one feature on each of k chromosomes scores Σz / √(its pairs). Each shuffled cohort is
searched for its best set of every size, so a real set must beat what a search finds by chance,
however it was found itself.
"""

from typing import NamedTuple

import numpy as np

from bbmf.kernels.jit import kernel
from bbmf.links.pairs import Links
from bbmf.model.thresholds import CORE_FEATURE_Z, CORE_NEIGHBOUR_Z

MOST_CHROMOSOMES = 10


class Core(NamedTuple):
    features: np.ndarray  # a Boolean for each tested feature
    score: float
    evidence: float  # the score, in standard deviations of the shuffles' best of that size
    p: float


class CoreFinder:
    """Each link serves one core, so that no factor borrows another's evidence."""

    def __init__(self, links: Links) -> None:
        self._links, self.unclaimed = links, links.square()
        self._apart = np.zeros(self.unclaimed.shape, bool)
        self._apart[links.pairs] = self._apart[links.pairs[::-1]] = True
        # Without a pair there are no shuffles, and the real cohort's empty search stands in.
        cohorts = range(1, len(links.z)) or [0]
        scores = np.array([_grow(links.square(cohort), self._apart)[0] for cohort in cohorts])
        self._sizes = np.flatnonzero(np.isfinite(scores).all(axis=0))
        scores = scores[:, self._sizes]
        self._usual, self._spread = scores.mean(axis=0), scores.std(axis=0).clip(0.1)
        self._by_chance = ((scores - self._usual) / self._spread).max(axis=1, initial=-np.inf)

    def best(self, together: np.ndarray) -> Core:
        """The best core whose evidence lies in pairs that a factor may hold `together`."""
        z = np.where(together, self.unclaimed, np.minimum(self.unclaimed, 0))
        is_offered = (together & self._apart).any(axis=1)
        scores, sets = _grow(z, self._apart & is_offered & is_offered[:, None])
        evidence = (scores[self._sizes] - self._usual) / self._spread
        if not np.isfinite(evidence).any():
            return Core(np.zeros(len(z), bool), 0.0, -np.inf, 1.0)
        size = self._sizes[evidence.argmax()]
        p = (1 + (self._by_chance >= evidence.max()).sum()) / (1 + len(self._by_chance))
        return Core(self._extended(sets[size], z, together), scores[size], evidence.max(), p)

    def claim(self, features: np.ndarray) -> None:
        among = np.ix_(features, features)
        self.unclaimed[among] = np.minimum(self.unclaimed[among], 0)

    def _extended(self, core: np.ndarray, z: np.ndarray, together: np.ndarray) -> np.ndarray:
        """With every other feature that is clearly linked to the core's chromosomes."""
        core, numbers = core.copy(), self._links.chromosomes.numbers
        while True:
            on_its_chromosome = (numbers[:, None] == numbers[core]).sum(axis=1)
            weights = self._apart[:, core] / on_its_chromosome[core]
            own = (z[:, core] * weights).sum(axis=1) / np.sqrt(weights.sum(axis=1).clip(1))
            margin = own - np.where(on_its_chromosome, CORE_NEIGHBOUR_Z, CORE_FEATURE_Z)
            margin[core | (together[:, core].mean(axis=1) < 0.5)] = -np.inf
            if margin.max() < 0:
                return core
            core[margin.argmax()] = True


@kernel
def _grow(z: np.ndarray, apart: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each size, the best score and its set. Each feature starts one, which grows greedily."""
    features = len(z)
    scores = np.full(MOST_CHROMOSOMES + 1, -np.inf)
    sets = np.zeros((MOST_CHROMOSOMES + 1, features), np.bool_)
    members, gains, is_free = np.empty(len(scores), np.int64), np.empty(features), sets[0].copy()
    for start in range(features):
        members[0], total = start, 0.0
        for size in range(2, MOST_CHROMOSOMES + 1):
            latest, best = members[size - 2], -1
            for feature in range(features):
                gains[feature] = z[latest, feature] + (gains[feature] if size > 2 else 0.0)
                is_free[feature] = apart[latest, feature] and (size == 2 or is_free[feature])
                if is_free[feature] and (best < 0 or gains[feature] > gains[best]):
                    best = feature
            if best < 0:
                break
            members[size - 1], total = best, total + gains[best]
            score = total / np.sqrt(size * (size - 1) / 2)
            if score > scores[size]:
                scores[size] = score
                sets[size, :] = False
                for member in members[:size]:
                    sets[size, member] = True
    return scores, sets
