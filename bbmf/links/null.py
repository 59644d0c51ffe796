"""Cohorts in which nothing links two chromosomes, though each tumour keeps its burden of each kind.

A chromosome's state says which kinds of event it has, and whether each takes a part of it or most.
Tumours swap states between two chromosomes, so that no tumour's or chromosome's counts change. Then
each chromosome's real cells are dealt to the tumours that now have their state.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from bbmf.kernels.jit import kernel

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
    traded, dealt, rounds = states.copy(), np.empty_like(values), FIRST_ROUNDS
    donors = np.argsort(states, axis=1, kind="stable")
    while True:
        for family in np.split(traded, families):
            _trade(family, rounds, random)
        _deal(values, chromosomes, traded, donors, dealt, random)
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


@kernel
def _trade(states: np.ndarray, rounds: int, random: np.random.Generator) -> None:
    """Tumours with the same two states on two chromosomes meet in pairs, and may swap both."""
    count, size = states.shape
    kinds = states.max() + 1
    waiting = np.empty((kinds, kinds), np.int64)
    partners, tumours = np.arange(count), np.arange(size)
    for _ in range(rounds):
        _permute(partners, 0, count, random)
        _permute(tumours, 0, size, random)
        for pair in range(count // 2):
            first, second = states[partners[2 * pair]], states[partners[2 * pair + 1]]
            waiting[:] = -1
            for tumour in tumours:
                low, high = min(first[tumour], second[tumour]), max(first[tumour], second[tumour])
                if low in (high, UNMEASURED):
                    continue
                other = waiting[low, high]
                waiting[low, high] = tumour if other < 0 else -1
                # Always to swap could keep a small cohort going round in a cycle.
                if other >= 0 and first[tumour] != first[other] and random.random() < 0.9:
                    first[tumour], first[other] = first[other], first[tumour]
                    second[tumour], second[other] = second[other], second[tumour]


@kernel
def _deal(
    values: np.ndarray,
    chromosomes: np.ndarray,
    states: np.ndarray,
    donors: np.ndarray,
    dealt: np.ndarray,
    random: np.random.Generator,
) -> None:
    """`donors` lists each chromosome's tumours in the order of their real states."""
    ends, sources = np.empty(states.max() + 2, np.int64), np.empty(states.shape, np.int64)
    for chromosome, own in enumerate(states):
        ends[:] = 0
        for state in own:
            ends[state + 1] += 1
        start = 0
        for state, size in enumerate(ends):
            _permute(donors[chromosome], start, start + size, random)
            start += size
            ends[state] = start
        for tumour, state in enumerate(own):
            ends[state + 1] -= 1
            sources[chromosome, tumour] = donors[chromosome, ends[state + 1]]
    for feature, chromosome in enumerate(chromosomes):
        for tumour, source in enumerate(sources[chromosome]):
            dealt[feature, tumour] = values[feature, source]


@kernel
def _permute(items: np.ndarray, start: int, end: int, random: np.random.Generator) -> None:
    for last in range(end - 1, start, -1):
        chosen = start + int(random.random() * (last - start + 1))
        items[last], items[chosen] = items[chosen], items[last]
