"""Seconds on one core until a chain first holds the planted factors.

It holds them when each has a match in its H with a Jaccard index of 0.8 or more. A peer's chain
either gets there at once or sticks, so it is restarted often, and is checked after every sweep.
"""

import itertools
import time
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from bbmf.baselines import asso
from bbmf.baselines.ormachine import sparse_start
from bbmf.dataset.dataset import Dataset
from bbmf.inference import fitting
from bbmf.inference.chains import recipe_for
from bbmf.kernels.packing import unpack
from bbmf.model.alignment import jaccard
from bbmf.model.planted import planted
from bbmf.model.settings import FitSettings
from bbmf.sampler.run import Run
from benchmarks.bench import Bench
from benchmarks.matrices import COHORT_SIZE, Planted
from benchmarks.measurement import Measurement, Target, Unavailable, unmeasured
from benchmarks.peers.client import SAMPLERS

CASES = (COHORT_SIZE, Planted(500, 200, 12))
SEEDS = range(1, 6)
MATCH = 0.8
RESTART_SWEEPS = 30
# lom finds the factors more often if its noise rate is held still for this many sweeps.
HELD_SWEEPS = 20
LIMIT_SECONDS = 3.0
MEASURE = "time to the truth"

# From a matrix, a rank and a seed: without end, the seconds of a step and the H after it.
Steps = Callable[[np.ndarray, int, int], Iterator[tuple[float, np.ndarray]]]


def measure(bench: Bench) -> Iterator[Measurement]:
    for case in bench.size(CASES, toy=(Planted(100, 44, 2),)):
        ours = _median_time(case, "adaptive model", _our_steps)
        yield ours
        for peer in SAMPLERS:
            # The target is against the peer itself. Our Asso shows what the best start is worth.
            for name, from_asso, target in (
                (peer, False, Target(">", 1)),
                (f"our Asso, then {peer}", True, None),
            ):
                theirs = _median_time(case, name, partial(_peer_steps, bench, peer, from_asso))
                yield theirs
                yield theirs.over(ours, f"{MEASURE}, {name} over adaptive model", target)


def _median_time(case: Planted, name: str, steps: Steps) -> Measurement:
    try:
        times = np.array([_time_to_truth(case, seed, steps) for seed in SEEDS])
    except Unavailable as reason:
        return unmeasured(case, f"{MEASURE}, {name}", "s", reason)
    row = Measurement(str(case), f"{MEASURE}, {name}", float(np.median(times)), "s")
    if failures := np.count_nonzero(times >= LIMIT_SECONDS):
        note = f"{name}: not within {LIMIT_SECONDS:g} s in {failures} of {len(times)} runs"
        return row._replace(note=note, at_least=row.value >= LIMIT_SECONDS)
    return row


def _time_to_truth(case: Planted, seed: int, steps: Steps) -> float:
    X, truth = planted(*case, seed)
    elapsed = 0.0
    for seconds, H in steps(X, case.rank, seed):
        elapsed += seconds
        if elapsed >= LIMIT_SECONDS or jaccard(truth.H, H).max(axis=1).min() >= MATCH:
            break
    return min(elapsed, LIMIT_SECONDS)


def _our_steps(X: np.ndarray, rank: int, seed: int) -> Iterator[tuple[float, np.ndarray]]:
    """Chains with the default settings, checked only after each slice of sweeps."""
    dataset = Dataset(X)
    recipe = recipe_for(dataset.data, fitting.plan(dataset, FitSettings(rank=rank, seed=seed)))
    for index in itertools.count():
        began = time.perf_counter()
        run = Run(dataset.data, recipe._replace(chain=index))
        while run.done < recipe.burn_in:
            run.advance()
            yield time.perf_counter() - began, unpack(run.state.features.members, X.shape[1])
            began = time.perf_counter()


def _peer_steps(
    bench: Bench, peer: str, from_asso: bool, X: np.ndarray, rank: int, seed: int
) -> Iterator[tuple[float, np.ndarray]]:
    # Not the matrix's own seed, whose stream would start the chain at the planted factors.
    generator = np.random.default_rng(seed).spawn(1)[0]
    start = sparse_start(X.shape, rank, generator)
    if from_asso:
        began = time.perf_counter()
        start = asso(X, rank)
        yield time.perf_counter() - began, start.H
    while True:
        trace = bench.peers.chain(
            peer,
            X,
            start,
            seed=int(generator.integers(2**31)),
            sweeps=RESTART_SWEEPS,
            seconds=LIMIT_SECONDS,
            setting=HELD_SWEEPS,
        )
        yield from zip(trace.seconds, trace.H, strict=True)
        start = sparse_start(X.shape, rank, generator)
