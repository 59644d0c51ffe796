"""Whether the factors of real cohorts are the known ones, recur, and are absent from noise."""

from collections.abc import Iterator, Sequence
from itertools import cycle, islice

import numpy as np

from bbmf.dataset.features import feature_table
from benchmarks import cohorts
from benchmarks.bench import FIRST_SEED, Bench
from benchmarks.cohorts import Cohort
from benchmarks.findings import METHODS, OURS, Factor, Search, found
from benchmarks.measurement import Measurement, Target, share

ALL = "all cohorts with known patterns"
SHUFFLES, SEED_PAIRS = 100, 3
RANKS = range(4, 11)


def measure_patterns(bench: Bench) -> Iterator[Measurement]:
    known = cohorts.known(bench)
    for method in METHODS:
        missed, tentative = [], []
        searches = [Search(method, cohort) for cohort in known]
        for (cohort, patterns), factors in zip(known.items(), found(searches), strict=True):
            if method == OURS:
                yield from listed(cohort, factors)
            for pattern in patterns:
                showing = [factor for factor in factors if pattern.is_shown_by(factor.events)]
                if not any(factor.reliable for factor in showing):
                    (tentative if showing else missed).append(pattern.name)
        total = sum(map(len, known.values()))
        count, label = total - len(missed), f"known patterns found, {method}"
        target = _aim(method, Target("≥", total))
        yield Measurement(ALL, label, count, f"of {total}", target, _named("missed", missed))
        if method == OURS:
            count, note = count - len(tentative), _named("tentative", tentative)
            yield Measurement(
                ALL, f"{label}, reliable", count, f"of {total}", Target("≥", total), note
            )


def measure_factors(bench: Bench) -> Iterator[Measurement]:
    """Factors to read: of small cohorts, and of all of TCGA."""
    small = [cohort.sized(bench) for cohort in cohorts.OTHERS[bench.size(0, -2) :]]
    # The longest goes first, so that the others share the remaining cores.
    chosen = [cohorts.TCGA.sized(bench), *small]
    searches = [Search(OURS, cohort) for cohort in chosen]
    for cohort, factors in zip(chosen, found(searches), strict=True):
        yield from listed(cohort, factors)


def measure_trisomies(bench: Bench) -> Iterator[Measurement]:
    cohort, ranks = cohorts.COMMPASS.sized(bench), RANKS[: bench.size(None, 2)]
    for method in METHODS:
        fits = found([Search(method, cohort, rank=rank) for rank in ranks])
        alone = [_is_one_chromosome(factor) for factors in fits for factor in factors]
        yield Measurement(
            f"{cohort}, ranks {ranks[0]} to {ranks[-1]}",
            f"factors that are one trisomy or monosomy, {method}",
            sum(alone),
            f"of {len(alone)}",
            _aim(method, Target("≤", 0)),
        )


def measure_shuffles(bench: Bench) -> Iterator[Measurement]:
    """The cohorts take turns to be shuffled."""
    turns = islice(cycle(cohorts.known(bench)), bench.size(SHUFFLES, 2))
    shuffles = [cohort._replace(shuffle=seed) for seed, cohort in enumerate(turns, FIRST_SEED)]
    for method in METHODS:
        fooled = 0
        searches = [Search(method, cohort) for cohort in shuffles]
        for cohort, factors in zip(shuffles, found(searches), strict=True):
            fooled += any(factor.reliable and len(_chromosomes(factor)) > 1 for factor in factors)
            if method == OURS:
                yield from listed(cohort, factors, f", shuffle {cohort.shuffle}")
        label = f"with a reliable factor across chromosomes, {method}"
        target = _aim(method, Target("≤", 8))
        yield Measurement("shuffled cohorts", label, fooled, f"of {len(shuffles)}", target)


def measure_seeds(bench: Bench) -> Iterator[Measurement]:
    pairs = [
        (Search(OURS, cohort, seed), Search(OURS, cohort, seed + 1))
        for cohort in cohorts.known(bench)
        for seed in range(FIRST_SEED, FIRST_SEED + 2 * bench.size(SEED_PAIRS, 1), 2)
    ]
    yield from _recurrence(pairs, "another seed", 0.7, Target("≥", 90))


def measure_halves(bench: Bench) -> Iterator[Measurement]:
    pairs = [
        (Search(OURS, cohort._replace(half=0)), Search(OURS, cohort._replace(half=1)))
        for cohort in cohorts.known(bench)
    ]
    yield from _recurrence(pairs, "the other half", 0.5, Target("≥", 80))


def found_again(first: list[Factor], second: list[Factor], jaccard: float) -> list[bool]:
    """For each reliable factor of either fit, whether any factor of the other is like it."""
    return [
        any(len(events & other.events) / len(events | other.events) >= jaccard for other in others)
        for factors, others in ((first, second), (second, first))
        for events in (factor.events for factor in factors if factor.reliable)
    ]


def _recurrence(
    pairs: Sequence[tuple[Search, Search]], other: str, jaccard: float, target: Target
) -> Iterator[Measurement]:
    for method in METHODS:
        label, everywhere = f"reliable factors that {other} finds, {method}", []
        fits = found([search._replace(method=method) for pair in pairs for search in pair])
        for search, _ in pairs:
            everywhere += (flags := found_again(next(fits), next(fits), jaccard))
            if method == OURS:
                yield share(f"{search.cohort}, seed {search.seed}", label, np.array(flags))
        yield share(ALL, label, np.array(everywhere), _aim(method, target))


def listed(cohort: Cohort, factors: list[Factor], remark: str = "") -> Iterator[Measurement]:
    case, tumours = f"{cohort}{remark}", len(cohort.matrix())
    yield Measurement(case, "factors", len(factors), "", note=f"in {tumours:,} tumours")
    for number, factor in enumerate(factors, 1):
        label = f"support of F{number}, {'reliable' if factor.reliable else 'tentative'}"
        parts = filter(None, map(cohorts.written, (factor.core, factor.events - factor.core)))
        note = f"{factor.prevalence:.0%} of tumours: {', and outside its core '.join(parts)}"
        note += f". Holds in {' '.join(factor.holds_in)}" if factor.holds_in else ""
        yield Measurement(case, label, factor.support, "", note=note)


def _chromosomes(factor: Factor) -> set[str]:
    return set(feature_table(list(factor.events))["chromosome"])


def _is_one_chromosome(factor: Factor) -> bool:
    chromosome = min(_chromosomes(factor))
    return any(factor.events == cohorts.events(sign + chromosome) for sign in cohorts.SIGNS)


def _aim(method: str, target: Target) -> Target | None:
    return target if method == OURS else None


def _named(label: str, names: list[str]) -> str:
    return f"{label}: {'; '.join(names)}" if names else ""
