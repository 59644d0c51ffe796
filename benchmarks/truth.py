"""Seconds on one core until a chain first holds the planted factors.

It holds them when each has a match in its H with a Jaccard index of 0.8 or more. A peer's chain
can stick, so it is restarted at random every 100 sweeps, and is checked after every sweep.
"""

import itertools
import time
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from bbmf import fitting
from bbmf.alignment import jaccard
from bbmf.baselines.ormachine import sparse_start
from bbmf.bits import unpack
from bbmf.chains import recipe_for
from bbmf.planted import planted
from bbmf.problem import Problem
from bbmf.sampler.run import Run
from bbmf.settings import FitSettings
from benchmarks.bench import Bench
from benchmarks.matrices import COHORT_SIZE, Planted
from benchmarks.measurement import Measurement, Target, Unavailable, unmeasured
from benchmarks.peers.client import SAMPLERS

CASES = (COHORT_SIZE, Planted(500, 200, 12))
SEEDS = range(1, 6)
MATCH = 0.8
RESTART_SWEEPS = 100
LIMIT_SECONDS = 4.0
MEASURE = "time to the truth"

# From a matrix, a rank and a seed: without end, the seconds of a step and the H after it.
Steps = Callable[[np.ndarray, int, int], Iterator[tuple[float, np.ndarray]]]


def measure(bench: Bench) -> Iterator[Measurement]:
    for case in bench.size(CASES, toy=(Planted(100, 44, 2),)):
        ours = _median_time(case, "adaptive model", _our_steps)
        yield ours
        for peer in SAMPLERS:
            theirs = _median_time(case, peer, partial(_peer_steps, bench, peer))
            yield theirs
            yield theirs.over(ours, f"{MEASURE}, {peer} over adaptive model", Target(">", 1))


def _median_time(case: Planted, name: str, steps: Steps) -> Measurement:
    try:
        times = np.array([_time_to_truth(case, seed, steps) for seed in SEEDS])
    except Unavailable as reason:
        return unmeasured(case, f"{MEASURE}, {name}", "s", reason)
    failures = np.count_nonzero(times >= LIMIT_SECONDS)
    note = f"{name} not there in {failures} of {len(times)} runs, counted as {LIMIT_SECONDS:g} s"
    median = float(np.median(times))
    return Measurement(str(case), f"{MEASURE}, {name}", median, "s", note=note if failures else "")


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
    problem = Problem(X)
    recipe = recipe_for(problem.data, fitting.plan(problem, FitSettings(rank=rank, seed=seed)))
    for index in itertools.count():
        began = time.perf_counter()
        run = Run(problem.data, recipe._replace(index=index))
        while run.done < recipe.burn_in:
            run.advance()
            yield time.perf_counter() - began, unpack(run.state.features.members, X.shape[1])
            began = time.perf_counter()


def _peer_steps(
    bench: Bench, peer: str, X: np.ndarray, rank: int, seed: int
) -> Iterator[tuple[float, np.ndarray]]:
    # Not the matrix's own seed, whose stream would start the chain at the planted factors.
    generator = np.random.default_rng(seed).spawn(1)[0]
    while True:
        trace = bench.peers.chain(
            peer,
            X,
            sparse_start(X.shape, rank, generator),
            seed=int(generator.integers(2**31)),
            sweeps=RESTART_SWEEPS,
            seconds=LIMIT_SECONDS,
        )
        yield from zip(trace.seconds, trace.H, strict=True)
