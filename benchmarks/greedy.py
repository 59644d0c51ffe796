"""Asso and GreConD beside PyBMF's, and alone on the matrices that are too large for it."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from bbmf import baselines
from bbmf.baselines.asso import THRESHOLDS
from bbmf.baselines.observed import observed_cells
from benchmarks import matrices
from benchmarks.bench import Bench
from benchmarks.matrices import Case, values
from benchmarks.measurement import RATIO, Measurement, Target, Unavailable, fastest, unmeasured

SHARED = (matrices.PAPER_SIZE, matrices.COMMPASS_4, matrices.COHORT_SIZE)
LARGE = (matrices.CELLS, matrices.GENES)
METHODS = {"Asso": baselines.asso, "GreConD": baselines.grecond}
FASTER, NO_WORSE = Target("≥", 20), Target("≤", 1)


def measure(bench: Bench) -> Iterator[Measurement]:
    for case in bench.size(SHARED, toy=SHARED[:1]):
        for name in METHODS:
            yield from _compare(bench, case, name)
    for case in bench.size(LARGE, toy=SHARED[:1]):
        X = values(case)
        for name, method in METHODS.items():
            seconds = fastest(partial(method, X, case.rank), repeats=1)
            yield Measurement(str(case), f"{name}, ours with default settings", seconds, "s")


def best_threshold(X: np.ndarray, rank: int) -> float:
    misfit = observed_cells(X).misfit
    return min(THRESHOLDS, key=lambda level: misfit(baselines.asso(X, rank, threshold=level)))


def _compare(bench: Bench, case: Case, name: str) -> Iterator[Measurement]:
    """Both programs run Asso at the one threshold that fits best."""
    speed, errors = f"{name}, PyBMF's time over ours", f"{name}, our errors over PyBMF's"
    try:
        X = values(case)
    except Unavailable as reason:
        yield unmeasured(case, speed, RATIO, reason, FASTER)
        return
    setting = {"threshold": best_threshold(X, case.rank)} if name == "Asso" else {}
    fit = partial(METHODS[name], X, case.rank, **setting)
    misfit = observed_cells(X).misfit
    our_errors = Measurement(str(case), f"{name}, our errors", misfit(fit()), "cells")
    ours = Measurement(str(case), f"{name}, ours", fastest(fit), "s")
    try:
        level = setting.get("threshold", 0)
        seconds, factors = bench.peers.fit(name.lower(), X, case.rank, setting=level)
        theirs = Measurement(str(case), f"{name}, PyBMF", seconds, "s")
        their_errors = Measurement(str(case), f"{name}, PyBMF's errors", misfit(factors), "cells")
    except Unavailable as reason:
        theirs = unmeasured(case, f"{name}, PyBMF", "s", reason)
        their_errors = unmeasured(case, f"{name}, PyBMF's errors", "cells", reason)
    yield from (ours, theirs, theirs.over(ours, speed, FASTER))
    yield from (our_errors, their_errors, our_errors.over(their_errors, errors, NO_WORSE))
