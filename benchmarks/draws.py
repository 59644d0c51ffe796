"""Effective draws for each second of a whole fit with `rank="auto"`, against an earlier release."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from bbmf.base.files import write_table
from benchmarks import earlier
from benchmarks.bench import FIRST_SEED, Bench
from benchmarks.cohorts import Cohort, tcga
from benchmarks.measurement import Measurement, Target
from benchmarks.processes import run

TYPES = ("BRCA", "OV")
TRACES = ("log_likelihood", "covered_cells")
SEEDS = 3
# The first fit loads or compiles the kernels.
_FIT = """
import json, sys, time, pandas, bbmf
X, options = pandas.read_table(sys.argv[1], index_col=0), json.loads(sys.argv[2])
bbmf.fit(X[:60], "auto", sweeps=20, refits=2)
began = time.perf_counter()
found = bbmf.fit(X, "auto", **options).summary["diagnostics"]
print(json.dumps({"seconds": time.perf_counter() - began, **found}))
"""


def measure(bench: Bench) -> Iterator[Measurement]:
    releases = earlier.releases()
    short, path = bench.size({}, {"sweeps": 200, "refits": 2}), bench.scratch / "draws.tsv"
    for types in TYPES[: bench.size(None, 1)]:
        cohort = tcga(types).sized(bench)
        write_table(cohort.matrix(), path)
        # They take turns, so that a change in the machine's load meets both.
        fits = pd.json_normalize(
            [
                {"release": label, **_fit(path, release, {"seed": seed, **short})}
                for seed in range(FIRST_SEED, FIRST_SEED + bench.size(SEEDS, 1))
                for label, release in releases.items()
            ]
        )
        for trace in TRACES:
            name = f"effective draws of {trace}"
            ours, theirs = (
                _rate(cohort, f"{name}, {label}", fits[fits["release"] == label], trace)
                for label in releases
            )
            yield from (ours, theirs)
            yield ours.over(theirs, f"{name}, over the earlier release's", Target("≥", 10))


def _fit(matrix: Path, release: dict[str, str], options: dict[str, int]) -> dict[str, Any]:
    cost = run(*earlier.PYTHON, "-c", _FIT, matrix, json.dumps(options), environment=release)
    return json.loads(cost.output.splitlines()[-1])


def _rate(cohort: Cohort, name: str, fits: pd.DataFrame, trace: str) -> Measurement:
    """The median over the seeds. A fit without a factor has no trace of covered cells."""
    fits = fits.reindex(columns=["seconds", f"ess_bulk.{trace}", f"rhat.{trace}"]).astype(float)
    seconds, ess, rhat = (column for _, column in fits.items())
    note = f"{ess.median():.0f} in {seconds.median():.0f} s"
    note += f", R-hat {rhat.min():.2f} to {rhat.max():.2f}"
    return Measurement(str(cohort), name, (ess / seconds).median(), "/s", note=note)
