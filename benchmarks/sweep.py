"""The kernel's sweep: against NumPy, against its own limit, and its memory over a long run."""

import tracemalloc
from collections.abc import Iterator

import numba
import numpy as np

from bbmf.baselines import asso
from bbmf.dataset.data import Data
from bbmf.kernels.blocks import in_blocks
from bbmf.kernels.lanes import LANES, each, load, total, where
from bbmf.kernels.random import uniforms
from bbmf.model.factors import Factors
from bbmf.model.models import PaperModel, as_model
from bbmf.sampler.moves import ALL_MOVES, ENTRIES
from bbmf.sampler.record import new_record
from bbmf.sampler.run import Recipe, Run
from bbmf.sampler.sweep import ROWS_EVERY
from bbmf.sampler.sweeper import Sweeper
from benchmarks import matrices
from benchmarks.bench import Bench
from benchmarks.measurement import RATIO, Measurement, Target, fastest
from benchmarks.numpy_sweep import NumpySampler

STRETCH_SECONDS = 0.02
SHORT_RUN, LONG_RUN = 100_000, 400_000
ENTRY_TARGETS = {
    matrices.PAPER_SIZE: None,
    matrices.COHORT_SIZE: Target("≤", 10),
    matrices.CELLS: Target("≤", 10),
}


def seconds_per_sweep(X: np.ndarray, rank: int, model: str) -> float:
    """On one core, from Asso's answer, with every trace recorded.

    The paper's model makes the paper's moves, and any other model all of its own.
    """
    return seconds_per_sweep_from(asso(X, rank, threshold=0.6), Data.of(X), model)


def seconds_per_sweep_from(start: Factors, data: Data, model: str) -> float:
    run = Run(data, Recipe(as_model(model), len(start.H), 1, 0, 1, 0, start))
    sweeper = Sweeper(run.state)
    sweeps = ROWS_EVERY * max(1, int(STRETCH_SECONDS / sweeper.cost / ROWS_EVERY))
    record = new_record(run.state, 0, sweeps, sweeps // ROWS_EVERY)
    moves = ENTRIES if model == "paper" else ALL_MOVES
    return fastest(lambda: sweeper.run(0, sweeps, moves, record)) / sweeps


def measure(bench: Bench) -> Iterator[Measurement]:
    small = matrices.PAPER_SIZE
    X = matrices.values(small)
    plain = NumpySampler(X, asso(X, small.rank))
    in_numpy = 1e6 * fastest(lambda: [plain.sweep() for _ in range(100)]) / 100
    in_kernel = 1e6 * seconds_per_sweep(X, small.rank, "paper")
    yield Measurement(str(small), "sweep, vectorised NumPy", in_numpy, "µs")
    ratio = in_numpy / in_kernel
    yield Measurement(str(small), "sweep, NumPy over paper model", ratio, RATIO, Target("≥", 30))

    limit = Measurement("any", "one random number and one comparison", 1e9 * _limit(), "ns")
    yield limit
    for case, target in bench.cases(ENTRY_TARGETS).items():
        seconds = seconds_per_sweep(matrices.values(case), case.rank, "paper")
        entries = (case.samples + case.features) * case.rank
        entry = Measurement(str(case), "an entry of W or H", 1e9 * seconds / entries, "ns")
        yield from (entry, entry.over(limit, "an entry, over the limit", target))

    growth = _bytes_beside_traces(X, LONG_RUN) / _bytes_beside_traces(X, SHORT_RUN)
    label = "memory beside the traces, for four times the sweeps"
    yield Measurement(str(small), label, growth, RATIO, Target("≤", 1.1))


@numba.njit
def _compare_with_uniforms(generators: np.ndarray, probabilities: np.ndarray, passes: int) -> float:
    hits = each(0.0)
    for _ in range(passes):
        for block in range(len(probabilities)):
            hits += where(uniforms(generators, block) < load(probabilities, block), 1.0, 0.0)
    return total(hits)


def _limit(blocks: int = 32, passes: int = 10_000) -> float:
    """Seconds for one draw of a known probability, in lanes and from the kernel's own generator."""
    random = np.random.default_rng(1)
    # Aligned like the kernel's own arrays, or the limit would seem lower than it is.
    generators = in_blocks(
        random.integers(2**64, size=(blocks * LANES, 2), dtype=np.uint64), np.uint64
    )
    probabilities = in_blocks(random.random(blocks * LANES), np.float64)
    seconds = fastest(lambda: _compare_with_uniforms(generators, probabilities, passes))
    return seconds / (passes * probabilities.size)


def _bytes_beside_traces(X: np.ndarray, sweeps: int) -> int:
    tracemalloc.start()
    run = Run(Data.of(X), Recipe(PaperModel(), 4, sweeps, 0, 1, 0))
    while run.done < sweeps:
        run.advance()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak - sum(trace.nbytes for trace in run.chain("").traces.values())
