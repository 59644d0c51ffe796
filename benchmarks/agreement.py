"""Each baseline beside an independent implementation, on replicates of the paper's Scenario 1."""

from collections.abc import Iterator

import numpy as np

from bbmf import baselines
from bbmf.baselines.grecond_plus import PENALTIES
from bbmf.baselines.observed import observed_cells
from bbmf.baselines.ormachine import CHAINS, SWEEPS, sparse_start
from bbmf.model.factors import Factors
from bbmf.paper.scenarios import scenario_1
from benchmarks.bench import Bench
from benchmarks.greedy import best_threshold
from benchmarks.measurement import Measurement, Unavailable, unmeasured

REPLICATES = 30
RANK = 4
WITH_A_PEER = ("asso", "bmf", "grecond", "grecond_plus", "ormachine")


def measure(bench: Bench) -> Iterator[Measurement]:
    replicates = [scenario_1(seed) for seed in range(1, bench.size(REPLICATES, toy=2) + 1)]
    case = f"synthetic, {len(replicates)} of Scenario 1"
    X = np.array([replicate.X for replicate in replicates])
    truth = np.array([replicate.truth.Z for replicate in replicates])
    for name in WITH_A_PEER:
        try:
            theirs = np.array([_theirs(bench, name, matrix).Z for matrix in X])
        except Unavailable as reason:
            yield unmeasured(case, f"{name}, cells that differ", "%", reason)
            continue
        ours = np.array([_ours(name, matrix).Z for matrix in X])
        same = (ours == theirs).all(axis=(1, 2)).sum()
        yield Measurement(case, f"{name}, same answer", same, "matrices")
        for what, first, second in (
            ("cells that differ", ours, theirs),
            ("our misfit to X", ours, X),
            ("the peer's misfit to X", theirs, X),
            ("our error", ours, truth),
            ("the peer's error", theirs, truth),
        ):
            yield Measurement(case, f"{name}, {what}", 100 * np.mean(first != second), "%")
        gaps = 100 * ((ours != truth).mean(axis=(1, 2)) - (theirs != truth).mean(axis=(1, 2)))
        error = gaps.std(ddof=1) / len(gaps) ** 0.5
        yield Measurement(case, f"{name}, standard error of the gap in error", error, "%")


def _ours(name: str, X: np.ndarray) -> Factors:
    W, H = getattr(baselines, name)(X, RANK)
    return Factors(W > 0.5, H > 0.5)


def _theirs(bench: Bench, name: str, X: np.ndarray) -> Factors:
    """The peer has the same choice of settings as ours, and keeps the one that fits X best."""
    choices: list[dict] = [{}]
    if name == "asso":
        choices = [{"setting": best_threshold(X, RANK)}]
    elif name == "grecond_plus":
        choices = [{"setting": penalty} for penalty in PENALTIES]
    elif name == "ormachine":
        choices = [
            {"start": sparse_start(X.shape, RANK, generator), "seed": seed, "sweeps": SWEEPS}
            for seed, generator in enumerate(np.random.default_rng(0).spawn(CHAINS))
        ]
    fits = (bench.peers.fit(name, X, RANK, **options)[1] for options in choices)
    return observed_cells(X).best_fit(fits)
