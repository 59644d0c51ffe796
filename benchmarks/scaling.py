"""What ten times the samples, or the features, costs in time per sweep and in memory."""

import tracemalloc
from collections.abc import Iterator

import bbmf
from benchmarks import matrices
from benchmarks.bench import Bench
from benchmarks.matrices import Planted, values
from benchmarks.measurement import Measurement, Target
from benchmarks.samplers import our_sweep

LARGE = {"samples": matrices.CELLS, "features": matrices.GENES}
TOY = dict.fromkeys(LARGE, Planted(200, 200, 2))
AT_MOST = Target("≤", 12)
# The section `large` has the memory of whole runs.
SWEEPS = 40


def measure(bench: Bench) -> Iterator[Measurement]:
    _memory(matrices.PAPER_SIZE)  # so that no fit below pays for an import
    for side, large in bench.size(LARGE, TOY).items():
        small = large._replace(**{side: getattr(large, side) // 10})
        pairs = {
            f"sweep, {model} model": (our_sweep(small, model), our_sweep(large, model))
            for model in ("paper", "adaptive")
        }
        pairs["memory"] = _memory(small), _memory(large)
        for name, (tenth, whole) in pairs.items():
            yield from (tenth, whole)
            yield whole.over(tenth, f"{name}, over a tenth of the {side}", AT_MOST)


def _memory(case: Planted) -> Measurement:
    """The most that a short fit allocates. The libraries' own memory would flatter the ratio."""
    X = values(case)
    tracemalloc.start()
    try:
        bbmf.fit(X, case.rank, sweeps=SWEEPS, threads=1, refits=0)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    return Measurement(str(case), "memory allocated by a short fit", peak / 1e6, "MB")
