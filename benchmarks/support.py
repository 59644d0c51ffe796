"""Wall time to a rank and each factor's support, against the usual ways. All use every core."""

import time
from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from bbmf.base.tasks import thread_count
from benchmarks import cohorts, parallel
from benchmarks.bench import FIRST_SEED, Bench
from benchmarks.cohorts import Cohort, tcga
from benchmarks.findings import MADE, OURS, Search
from benchmarks.measurement import Measurement, OutOfTime, Target, attempt
from benchmarks.peers import latent_classes, nmf
from benchmarks.peers.client import CNSBM

MOST_FACTORS, STARTS, RESAMPLES = 10, 20, 100
# A peer is stopped when it has taken this many times as long as we did.
PATIENCE = 6
MEASURE = "time to a rank and support"


def measure_commpass(bench: Bench) -> Iterator[Measurement]:
    return _measure(bench, cohorts.COMMPASS.sized(bench))


def measure_breast(bench: Bench) -> Iterator[Measurement]:
    return _measure(bench, tcga("BRCA").sized(bench))


def measure_tcga(bench: Bench) -> Iterator[Measurement]:
    return _measure(bench, cohorts.TCGA.sized(bench))


def _measure(bench: Bench, cohort: Cohort) -> Iterator[Measurement]:
    X, search = cohort.matrix(), Search(OURS, cohort)
    search._replace(cohort=cohort._replace(most=20)).run()  # loads the kernels and libraries
    began = time.perf_counter()
    MADE[search] = search.run(thread_count(None))
    ours = Measurement(str(cohort), f"{MEASURE}, bbmf", time.perf_counter() - began, "s")
    yield ours
    peers = {"stepmix": _stepmix_seconds, "consensus NMF": _nmf_seconds, CNSBM: _cnsbm_seconds}
    for name, peer in peers.items():
        work = partial(peer, bench, X, PATIENCE * ours.value)
        theirs = attempt(cohort, f"{MEASURE}, {name}", "s", work)
        yield from (theirs, theirs.over(ours, f"{MEASURE}, {name} over bbmf", Target("≥", 5)))


def _stepmix_seconds(bench: Bench, X: pd.DataFrame, limit: float) -> float:
    """BIC chooses the number of classes, and each bootstrap refit then has one start."""
    values, began = latent_classes.coded(X, "0/1"), time.perf_counter()
    # The slowest go first, so that no core waits at the end.
    counts, starts = range(bench.size(MOST_FACTORS, 2), 0, -1), bench.size(STARTS, 1)
    scores = parallel.results((partial(_bic, values, count, starts) for count in counts), limit)
    classes = counts[np.argmin(list(scores))]
    refits = [partial(_refit_classes, values, classes, seed) for seed in _seeds(bench)]
    list(parallel.results(refits, limit, began))
    return time.perf_counter() - began


def _nmf_seconds(bench: Bench, X: pd.DataFrame, limit: float) -> float:
    """The fits alone: building and clustering the consensus is left out."""
    values, began = nmf.filled(X), time.perf_counter()
    ranks = range(2, bench.size(MOST_FACTORS, 3) + 1)
    refits = [partial(_refit_components, values, ranks, seed) for seed in _seeds(bench)]
    list(parallel.results(refits, limit))
    return time.perf_counter() - began


def _cnsbm_seconds(bench: Bench, X: pd.DataFrame, limit: float) -> float:
    """ICL chooses the number of classes. Its one process is credited with every core."""
    values, seconds = latent_classes.coded(X, "three states"), 0.0

    def score(rows: np.ndarray, classes: int, seed: int) -> float:
        nonlocal seconds
        taken, found, _ = bench.peers.classes(rows, classes, seed)
        seconds += taken / thread_count(None)
        if seconds > limit:
            raise OutOfTime(seconds)
        return found

    counts = range(2, bench.size(MOST_FACTORS, 2) + 1)
    classes = max(counts, key=lambda count: score(values, count, FIRST_SEED))
    for seed in _seeds(bench):
        score(_resample(values, seed), classes, seed)
    return seconds


def _bic(values: np.ndarray, classes: int, starts: int) -> float:
    return latent_classes.fitted(values, classes, starts, FIRST_SEED).bic(values)


def _refit_classes(values: np.ndarray, classes: int, seed: int) -> None:
    latent_classes.fitted(_resample(values, seed), classes, 1, seed)


def _refit_components(values: np.ndarray, ranks: range, seed: int) -> None:
    for rank in ranks:
        nmf.components(_resample(values, seed), rank, seed, "random")


def _resample(values: np.ndarray, seed: int) -> np.ndarray:
    return np.random.default_rng(seed).choice(values, len(values))


def _seeds(bench: Bench) -> range:
    return range(FIRST_SEED, FIRST_SEED + bench.size(RESAMPLES, 2))
