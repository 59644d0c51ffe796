"""What the atlas's tests find in small cohorts and in shuffled ones, and what naming costs."""

from collections.abc import Iterator
from functools import partial
from itertools import cycle, islice

import numpy as np
import pandas as pd

import bbmf
from bbmf.atlas import catalogue
from bbmf.atlas.cancers import ALL
from bbmf.atlas.matching import with_entries
from bbmf.report.known_patterns import known_factors
from benchmarks import parallel
from benchmarks.bench import FIRST_SEED, Bench
from benchmarks.cohorts import COMMPASS, Cohort, tcga
from benchmarks.findings import our_fit
from benchmarks.measurement import RATIO, Measurement, Target, fastest, share
from benchmarks.replication import SMOULDERING
from benchmarks.solid import MSK_MET, SECOND_COHORTS

SIZES, DRAWS, SHUFFLES = (31, 62, 125, 250, 500, 1000), 20, 100
PAPER_SIZE, PAPER_DRAWS = 62, 100
# Each cohort, with the cancer that it is tested as.
SECOND = {
    SMOULDERING: "MM",
    **{Cohort(f"MSK-MET {name}", MSK_MET, name): codes for codes, name in SECOND_COHORTS.items()},
}
SOURCES = {
    COMMPASS: "MM",
    **{tcga(codes): codes for codes in (*SECOND_COHORTS, "LGG")},
}


def measure_entries(bench: Bench) -> Iterator[Measurement]:
    entries, case = bbmf.atlas.entries(), f"the atlas, version {catalogue.version()}"
    yield Measurement(case, "entries", len(entries), "", Target("≥", 40))
    cancers = catalogue.by_cancer()["cancer"].nunique()
    yield Measurement(case, "cancers with an entry", cancers, "", Target("≥", 20))
    tested = entries["replication"][entries["replication"] != "not tested"]
    yield share(
        case, "tested entries that replicate", np.array(tested == "replicated"), Target("≥", 75)
    )

    cohort = COMMPASS.sized(bench)
    X, fits = cohort.matrix(), []
    fitting = fastest(lambda: fits.append(our_fit(cohort, X)), repeats=2)

    def match() -> None:
        catalogue.read.cache_clear()
        with_entries(fits[0].factors, fits[0].H, fits[0].H_core, fits[0].features)
        known_factors(fits[0])

    ratio = fastest(match) / fitting
    yield Measurement(
        str(cohort), "naming the factors, over the fit alone", ratio, RATIO, Target("≤", 0.03)
    )


def measure_myeloma(bench: Bench) -> Iterator[Measurement]:
    found = _subsamples(SMOULDERING, "MM", [PAPER_SIZE], bench.size(PAPER_DRAWS, 2))
    targets = {"hyperdiploidy": Target("≥", 90), "myeloma-1q-13q": Target("≥", 50)}
    for entry, own in found.groupby("entry"):
        label = f"{entry} is present, at a stated chance of {own['chance'].mean():.0%}"
        case = f"{PAPER_SIZE} smouldering myelomas"
        yield share(case, label, own["present"].to_numpy(), targets.get(entry))


def measure_sizes(bench: Bench) -> Iterator[Measurement]:
    """A subsample is at most half of its cohort, so that two of them differ."""
    for kind, cohorts in (("second cohorts", SECOND), ("the atlas's own cohorts", SOURCES)):
        tables = []
        for cohort, cancer in islice(cohorts.items(), bench.size(None, 1)):
            sizes = [size for size in SIZES if 2 * size <= len(cohort.matrix())]
            found = _subsamples(cohort, cancer, sizes[: bench.size(None, 1)], bench.size(DRAWS, 2))
            table = found.groupby(["entry", "patients"], as_index=False)[
                ["present", "chance"]
            ].mean()
            whole = bbmf.atlas.find(cohort.matrix(), cancer).table["present"]
            errors = (table["present"] - table["chance"]).abs()
            tables.append(table.assign(error=errors, has_it=table["entry"].map(whole)))
            for entry, own in tables[-1].groupby("entry"):
                shares = (
                    f"{r.patients}: {r.present:.0%} ({r.chance:.0%})" for r in own.itertuples()
                )
                label = f"{entry}: error, and share found (stated) by size"
                yield Measurement(
                    str(cohort), label, own["error"].mean(), "", note=", ".join(shares)
                )
        table = pd.concat(tables)
        for which, own in (("all entries", table), ("those that it has", table[table["has_it"]])):
            label = f"mean error of the stated chance, {which}"
            yield Measurement(kind, label, own["error"].mean(), "", Target("≤", 0.15))
            yield share(
                kind, f"entries and sizes within 0.15, {which}", np.array(own["error"] <= 0.15)
            )


def measure_shuffles(bench: Bench) -> Iterator[Measurement]:
    """In every other round of the cancers, they are cut to the paper's size."""
    codes = catalogue.by_cancer()["cancer"].unique()[: bench.size(None, 1)]
    cohorts = {COMMPASS if code == "MM" else Cohort(code, types=code): code for code in codes}
    for cohort in cohorts:  # read here, once, for all the processes
        cohort.matrix()
    turns = enumerate(islice(cycle(cohorts.items()), bench.size(SHUFFLES, 2)), FIRST_SEED)
    works = [
        partial(
            _is_fooled,
            cohort._replace(shuffle=seed, most=(None, PAPER_SIZE)[seed // len(codes) % 2]),
            code,
        )
        for seed, (cohort, code) in turns
    ]
    fooled = np.array(list(parallel.results(works)))
    for flags, tested in zip(fooled.T, ("its own cancer's", "any cancer's"), strict=True):
        yield share(
            "shuffled cohorts", f"with an entry present, of {tested}", flags, Target("≤", 8)
        )


def _is_fooled(cohort: Cohort, cancer: str) -> list[bool]:
    X = cohort.matrix()
    return [bbmf.atlas.find(X, which).table["present"].any() for which in (cancer, ALL)]


def _subsamples(cohort: Cohort, cancer: str, sizes: list[int], draws: int) -> pd.DataFrame:
    X, random = cohort.matrix(), np.random.default_rng(FIRST_SEED)
    parts = [X.sample(size, random_state=random) for size in sizes for _ in range(draws)]
    results = parallel.results(partial(bbmf.atlas.find, part, cancer) for part in parts)
    return pd.concat(found.table for found in results).reset_index()
