"""Several tumour types in one fit, with their type as the stratum."""

from collections.abc import Iterator
from itertools import cycle, islice

from bbmf.base.tasks import thread_count
from benchmarks import cohorts
from benchmarks.bench import FIRST_SEED, Bench
from benchmarks.biology import listed
from benchmarks.cohorts import Cohort
from benchmarks.findings import OURS, Search, found
from benchmarks.measurement import Measurement, Target

# The last is of types that played no part in the design.
MIXTURES = ("GBM,KIRC,COAD", "LGG,KIRP,UVM,READ", "GBM,LGG,KIRC,COAD", "ACC,TGCT,PAAD,SARC")
SHUFFLES = 40


def measure_shuffles(bench: Bench) -> Iterator[Measurement]:
    """Each type is shuffled by itself, so that only type and burden link two chromosomes."""
    turns = enumerate(islice(cycle(MIXTURES), bench.size(SHUFFLES, 1)), FIRST_SEED)
    searches = [
        Search(OURS, _mixture(types, bench)._replace(shuffle=seed)) for seed, types in turns
    ]
    fooled = 0
    for search, factors in zip(searches, found(searches), strict=True):
        fooled += any(factor.reliable for factor in factors)
        yield from listed(search.cohort, factors, f", shuffle {search.cohort.shuffle}")
    case, unit = "mixtures of shuffled types", f"of {len(searches)}"
    yield Measurement(case, "with a reliable factor", fooled, unit, Target("≤", 4))


def measure_patterns(bench: Bench) -> Iterator[Measurement]:
    """The known patterns that each mixture's reliable factors show."""
    mixtures = [_mixture(types, bench) for types in MIXTURES[: bench.size(None, 1)]]
    known = [pattern for own in cohorts.PATTERNS.values() for pattern in own]
    for cohort, factors in zip(mixtures, found([Search(OURS, m) for m in mixtures]), strict=True):
        yield from listed(cohort, factors)
        reliable = [factor.events for factor in factors if factor.reliable]
        names = [pattern.name for pattern in known if any(map(pattern.is_shown_by, reliable))]
        yield Measurement(
            str(cohort), "known patterns found", len(names), "", note="; ".join(names)
        )


def measure_pan_cancer(bench: Bench) -> Iterator[Measurement]:
    cohort = cohorts.TCGA._replace(name="all of TCGA, by type", by_type=True).sized(bench)
    yield from listed(cohort, Search(OURS, cohort).run(thread_count(None)).factors)


def _mixture(types: str, bench: Bench) -> Cohort:
    return Cohort(f"TCGA {types}, by type", types=types, by_type=True).sized(bench)
