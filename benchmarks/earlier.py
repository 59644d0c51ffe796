"""An earlier release of bbmf, which runs in processes of its own."""

import os
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from benchmarks.bench import Bench
from benchmarks.matrices import Case, values
from benchmarks.measurement import RATIO, Measurement, Target, Unavailable, unmeasured
from benchmarks.processes import ONE_THREAD

# Names the folder of its source.
VARIABLE = "BBMF_EARLIER_RELEASE"
THIS_RELEASE = {"PYTHONPATH": str(Path(__file__).resolve().parents[1])}
# Without -P, Python would find the release in the working folder first.
PYTHON = (sys.executable, "-P")
TURNS = 5
# Each release's own benchmark knows where its sampler is. Asso's start is found only once.
_SWEEPS = """
import sys, numpy
from benchmarks import sweep
X, rank = numpy.load(sys.argv[1]), int(sys.argv[2])
start = sweep.asso(X, rank, threshold=0.6)
sweep.asso = lambda *_, **__: start
for model in sys.stdin:
    print(sweep.seconds_per_sweep(X, rank, model.strip()), flush=True)
"""


def environment() -> dict[str, str]:
    folder = os.environ.get(VARIABLE)
    if not folder or not Path(folder, "bbmf", "__init__.py").exists():
        raise Unavailable(f"absent: {VARIABLE} names no folder that holds bbmf's source")
    return {"PYTHONPATH": str(Path(folder).resolve())}


def releases() -> dict[str, dict[str, str]]:
    """The environment of each, by its label."""
    return {"this release": THIS_RELEASE, "the earlier release": environment()}


def compare_sweeps(bench: Bench, case: Case, models: Sequence[str]) -> Iterator[Measurement]:
    """The releases take turns, so that a change in the machine's load meets both."""
    labels = {model: f"sweep, {model} model, over the earlier release's" for model in models}
    target, path = Target("≤", 1.05), bench.scratch / "sweeps.npy"
    try:
        both = releases().values()
        np.save(path, values(case))
    except Unavailable as reason:
        yield from (unmeasured(case, label, RATIO, reason, target) for label in labels.values())
        return
    with ExitStack() as stack:
        timers = [stack.enter_context(_timer(path, case.rank, release)) for release in both]
        for model, label in labels.items():
            turns = [[_ask(timer, model) for timer in timers] for _ in range(bench.size(TURNS, 1))]
            ours, earlier = 1e6 * np.min(turns, axis=0)
            note = f"{ours:.1f} against {earlier:.1f} µs"
            yield Measurement(str(case), label, ours / earlier, RATIO, target, note)


def _timer(matrix: Path, rank: int, release: dict[str, str]) -> subprocess.Popen[str]:
    return subprocess.Popen(
        [*PYTHON, "-c", _SWEEPS, matrix, str(rank)],
        env=os.environ | ONE_THREAD | release,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def _ask(timer: subprocess.Popen[str], model: str) -> float:
    assert timer.stdin and timer.stdout
    print(model, file=timer.stdin, flush=True)
    return float(timer.stdout.readline())
