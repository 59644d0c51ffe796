"""Cohorts in which nothing links two chromosomes, though each tumour keeps its burden of each kind.

A chromosome's state says which kinds of event it has, and whether each takes a part of it or most.
Tumours swap states between two chromosomes, so that no tumour's or chromosome's counts change. Then
each chromosome's real cells are dealt to the tumours that now have their state.
"""

from collections.abc import Iterator, Sequence

import numpy as np

UNMEASURED = -1
# In a round, every chromosome trades with one other.
FIRST_ROUNDS, ROUNDS_BETWEEN = 300, 6


def chromosome_states(
    events: np.ndarray, chromosomes: np.ndarray, kinds: np.ndarray, by_extent: bool = True
) -> np.ndarray:
    """Chromosomes × tumours, numbered from 0."""
    codes = np.zeros((chromosomes.max() + 1, len(events)), int)
    is_measured = np.zeros(codes.shape, bool)
    for chromosome, kind in set(zip(chromosomes, kinds, strict=True)):
        cells = events[:, (chromosomes == chromosome) & (kinds == kind)]
        count = (cells == 1).sum(axis=1)
        takes_most = by_extent & (count > max(1, cells.shape[1] / 2))
        codes[chromosome] += 3**kind * (1 * (count > 0) + takes_most)
        is_measured[chromosome] |= ~np.isnan(cells).all(axis=1)
    return np.where(is_measured, np.searchsorted(np.unique(codes), codes), UNMEASURED)


def shuffles(
    values: np.ndarray,
    chromosomes: np.ndarray,
    states: np.ndarray,
    random: np.random.Generator,
    families: Sequence[int] = (),
) -> Iterator[np.ndarray]:
    """Endless shuffles of `values`, which are features × tumours. Each overwrites the last.

    Chromosomes trade within their families, of which the second and later start at these rows.
    """
    from bbmf.links.trading import deal, trade  # whoever only reads links need not load numba

    traded, dealt, rounds = states.astype(np.int16), np.empty_like(values), FIRST_ROUNDS
    kinds, donors = int(states.max()) + 1, np.argsort(states, axis=1, kind="stable")
    while True:
        for family in np.split(traded, families):
            trade(family, kinds, rounds, random)
        deal(values, chromosomes, traded, kinds, donors, dealt, random)
        yield dealt
        rounds = ROUNDS_BETWEEN


def tail_z(scores: np.ndarray) -> float:
    """The normal z that is as rare as the first score is among the others, those of shuffles.

    A few hundred shuffles cannot count out a small p. So this takes the tail of the gamma
    distribution with their skew, by Wilson and Hilferty's cube root.
    """
    standard = (scores - scores[1:].mean()) / max(scores[1:].std(), 1e-3)
    skew = max(np.mean(standard[1:] ** 3), 1e-3)
    return 6 / skew * (np.cbrt(max(1 + skew * standard[0] / 2, 0)) - 1) + skew / 6
