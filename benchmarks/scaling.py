"""What ten times the samples, or the features, costs in time a sweep and in memory."""

from collections.abc import Iterator

from benchmarks import matrices
from benchmarks.bench import Bench
from benchmarks.commands import fit_cost
from benchmarks.matrices import Planted
from benchmarks.measurement import Measurement, Target
from benchmarks.samplers import our_sweep

LARGE = {"samples": matrices.CELLS, "features": matrices.GENES}
TOY = dict.fromkeys(LARGE, Planted(1_000, 1_000, 2))
AT_MOST = Target("≤", 12)
# The section `large` has the memory of whole runs.
SHORT_RUN = ("--sweeps", "60")


def measure(bench: Bench) -> Iterator[Measurement]:
    floor = fit_cost(bench, matrices.PAPER_SIZE, *SHORT_RUN).megabytes

    def memory(case: Planted) -> Measurement:
        above = fit_cost(bench, case, *SHORT_RUN).megabytes - floor
        return Measurement(str(case), "short fit, memory above a tiny fit's", above, "MB")

    for side, large in bench.size(LARGE, TOY).items():
        small = large._replace(**{side: getattr(large, side) // 10})
        pairs = {
            f"sweep, {model} model": (our_sweep(small, model), our_sweep(large, model))
            for model in ("paper", "adaptive")
        }
        pairs["memory"] = memory(small), memory(large)
        for name, (tenth, whole) in pairs.items():
            yield from (
                tenth,
                whole,
                whole.over(tenth, f"{name}, over a tenth of the {side}", AT_MOST),
            )
