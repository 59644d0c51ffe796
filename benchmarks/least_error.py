"""`least_error` against the errors that Kovács, Günlük and Hauser published on real matrices."""

import os
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from bbmf.baselines import least_error
from benchmarks.bench import Bench
from benchmarks.measurement import Measurement, Target, Unavailable, unmeasured

VARIABLE = "BBMF_PEER_MATRICES"
RANKS = (2, 5, 10)
# By the stem of each matrix's file: the least error at each rank of any method in their tables.
PUBLISHED = {
    "zoo": (271, 126, 39),
    "heart": (1185, 737, 419),
    "lymp": (1184, 982, 728),
    "apb": (776, 684, 573),
    "tumor_w_missing": (1352, 962, 514),
    "hepatitis_w_missing": (1264, 1138, 907),
    "audio_w_missing": (1419, 1064, 765),
    "votes_w_missing": (1246, 779, 240),
}
# The first is the default, and gives the figures. The others show how much a seed matters.
SEEDS = (1, 2, 3, 4, 5)


def measure(bench: Bench) -> Iterator[Measurement]:
    try:
        matrices = {name: _read(name) for name in bench.size(list(PUBLISHED), toy=["zoo"])}
    except Unavailable as reason:
        yield unmeasured("their 8 matrices", "wrong cells", "cells", reason)
        return
    least_error(np.eye(2), 1, effort=1)  # compiles
    excess, seconds = [], []
    for name, X in matrices.items():
        for rank, theirs in zip(RANKS, PUBLISHED[name], strict=True):
            errors = []
            for seed in bench.size(SEEDS, toy=SEEDS[:1]):
                began = time.process_time()
                Z = least_error(X, rank, seed=seed).Z
                seconds.append(time.process_time() - began)
                # Their own count: every observed cell, those of repeated rows included.
                errors.append(int(np.nansum(np.abs(X - Z))))
            excess.append(np.array(errors) - theirs)
            case, spread = f"{name}, rank {rank}", f"{min(errors)} to {max(errors)} over the seeds"
            yield Measurement(case, "wrong cells", errors[0], "cells", Target("≤", theirs), spread)
    case = f"{len(excess)} matrices and ranks"
    for measure, counts, least in (
        ("errors at or below their published ones", (np.array(excess) <= 0).sum(0), len(excess)),
        ("errors below their published ones", (np.array(excess) < 0).sum(0), len(excess) // 2),
    ):
        by_seed = f"by seed: {', '.join(map(str, counts))}"
        yield Measurement(case, measure, counts[0], "cases", Target("≥", least), by_seed)
    yield Measurement(case, "processor time of the longest fit", max(seconds), "s")


def _read(name: str) -> np.ndarray:
    if not (folder := os.environ.get(VARIABLE)):
        raise Unavailable(f"absent: {VARIABLE} is not set")
    path = Path(folder, f"{name}.txt")
    try:
        return np.loadtxt(path)
    except (OSError, ValueError) as error:
        raise Unavailable(f"cannot read {path}, in {VARIABLE}: {error}") from None
