"""Asso and GreConD beside PyBMF's.

Our Asso is timed over its whole grid of thresholds. PyBMF's runs once, at the best of them.
"""

from collections.abc import Iterator

import numpy as np

from bbmf import baselines
from bbmf.baselines.asso import THRESHOLDS
from bbmf.baselines.cells import observed_cells
from benchmarks import matrices
from benchmarks.bench import Bench
from benchmarks.matrices import Case, values
from benchmarks.measurement import RATIO, Measurement, Target, Unavailable, fastest, unmeasured

CASES: dict[Case, Target] = dict.fromkeys(
    (matrices.PAPER_SIZE, matrices.COMMPASS_4, matrices.COHORT_SIZE), Target("≥", 20)
)
METHODS = {"Asso": baselines.asso, "GreConD": baselines.grecond}


def measure(bench: Bench) -> Iterator[Measurement]:
    for case, target in bench.cases(CASES).items():
        for name in METHODS:
            try:
                yield from _compare(bench, case, name, target)
            except Unavailable as reason:
                yield unmeasured(case, f"{name}, PyBMF's time over ours", RATIO, reason, target)


def best_threshold(X: np.ndarray, rank: int) -> float:
    misfit = observed_cells(X).misfit
    return min(THRESHOLDS, key=lambda level: misfit(baselines.asso(X, rank, threshold=level)))


def _compare(bench: Bench, case: Case, name: str, target: Target) -> Iterator[Measurement]:
    X, method, label = values(case), METHODS[name], str(case)
    misfit = observed_cells(X).misfit
    our_misfit = misfit(method(X, case.rank))
    ours = Measurement(label, f"{name}, ours", fastest(lambda: method(X, case.rank)), "s")
    yield ours
    threshold = best_threshold(X, case.rank) if method is baselines.asso else 0
    seconds, factors = bench.peers.fit(method.__name__, X, case.rank, setting=threshold)
    theirs = Measurement(label, f"{name}, PyBMF", seconds, "s")
    yield from (theirs, theirs.over(ours, f"{name}, PyBMF's time over ours", target))
    yield Measurement(
        label,
        f"{name}, our errors over PyBMF's",
        our_misfit / misfit(factors),
        RATIO,
        Target("≤", 1),
    )
