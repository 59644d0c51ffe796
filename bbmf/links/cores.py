"""A factor's core: the features that go together beyond burden, allowing for the search.

A set with one feature on each of k chromosomes scores Σz / √(its pairs). Each shuffled cohort is
searched for its best set of every size, so a real set must beat what a search finds by chance,
however it was found itself.
"""

from typing import NamedTuple

import numpy as np

from bbmf.kernels.jit import kernel
from bbmf.links.pairs import Links
from bbmf.links.sets import with_set
from bbmf.model.thresholds import (
    CORE_FEATURE_Z,
    CORE_NEIGHBOUR_Z,
    FALSE_DISCOVERY_RATE,
    FIRST_CORE_P,
)

MOST_CHROMOSOMES = 10
# The mean z within a set is taken to be at least this, or its loadings would be mostly noise.
WEAKEST_CAUSE = 2.0


class Core(NamedTuple):
    features: np.ndarray  # a Boolean for each tested feature
    score: float
    evidence: float  # the score, in standard deviations of the shuffles' best of that size
    p: float


def is_discovery(p: float, earlier: int) -> bool:
    """Whether a core keeps the false-discovery rate, after so many clearer ones.

    If a share p of the shuffles has as good a set, each has −log(1 − p) of them on average.
    """
    if not earlier:
        return p <= FIRST_CORE_P
    return p < 1 and -np.log1p(-p) <= FALSE_DISCOVERY_RATE * (earlier + 1)


class CoreFinder:
    """Each link serves one core, so that no factor borrows another's evidence."""

    def __init__(self, links: Links) -> None:
        self._z, self._apart = links.square(), links.apart
        self._chromosomes = links.chromosomes.numbers
        # Without a pair there are no shuffles, and the real cohort's empty search stands in.
        cohorts = range(1, len(links.z)) or [0]
        scores = np.array([_grow(links.square(cohort), self._apart)[0] for cohort in cohorts])
        self._sizes = np.flatnonzero(np.isfinite(scores).all(axis=0))
        scores = scores[:, self._sizes]
        self._usual, self._spread = scores.mean(axis=0), scores.std(axis=0).clip(0.1)
        self._by_chance = ((scores - self._usual) / self._spread).max(axis=1, initial=-np.inf)

    def best(self, offered: np.ndarray | None = None) -> Core:
        """The best core among the `offered` features, or among all."""
        offered = np.ones(len(self._z), bool) if offered is None else offered
        scores, sets = _grow(self._z, self._apart & offered & offered[:, None])
        evidence = (scores[self._sizes] - self._usual) / self._spread
        if not np.isfinite(evidence).any():
            return Core(np.zeros_like(offered), 0.0, -np.inf, 1.0)
        size = self._sizes[evidence.argmax()]
        p = (1 + (self._by_chance >= evidence.max()).sum()) / (1 + len(self._by_chance))
        return Core(self.extended(sets[size], offered), scores[size], evidence.max(), p)

    def claim(self, features: np.ndarray) -> None:
        among = np.ix_(features, features)
        self._z[among] = np.minimum(self._z[among], 0)

    def loadings(self, features: np.ndarray) -> np.ndarray:
        """If one cause lay behind this set, each pair's z would be the product of two of these."""
        means = with_set(self._z, self._apart, self._chromosomes, features)[0]
        return means / np.sqrt(max(means[features].sum() / max(features.sum(), 1), WEAKEST_CAUSE))

    def account_for(self, features: np.ndarray) -> None:
        """Claim this set's links, and also those that its cause gives rise to.

        It links two events that both go with the set, and also two that both avoid it.
        """
        loadings = self.loadings(features)
        self._z = np.minimum(self._z, (self._z - np.outer(loadings, loadings)).clip(0))
        self.claim(features)

    def extended(self, core: np.ndarray, offered: np.ndarray | bool = True) -> np.ndarray:
        """With every other feature that is clearly linked to the core's chromosomes."""
        core, numbers = core.copy(), self._chromosomes
        while True:
            needed = np.where(np.isin(numbers, numbers[core]), CORE_NEIGHBOUR_Z, CORE_FEATURE_Z)
            margin = with_set(self._z, self._apart, numbers, core)[1] - needed
            margin[core | np.logical_not(offered)] = -np.inf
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
