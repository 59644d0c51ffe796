"""Whole commands, from file to results."""

import json
import re
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from itertools import product
from pathlib import Path
from statistics import median
from typing import Any

from bbmf.model.settings import FitSettings
from bbmf.model.thresholds import HIGHEST_RHAT
from benchmarks import earlier, matrices
from benchmarks.bench import Bench
from benchmarks.cores import sampling_seconds
from benchmarks.matrices import Case, OnArms, Planted
from benchmarks.measurement import RATIO, Measurement, Target, Unavailable, attempt, unmeasured
from benchmarks.processes import BBMF, ONE_THREAD, Cost, run
from benchmarks.solid import MSK_MET

PAPER_SETTINGS = ("--model", "paper", "--start", "asso", "--sweeps", "100000", "--burn-in", "20000")
TOY_OPTIONS = ("--sweeps", "200")
CORES = "2"
WORKFLOW_SECONDS = 120
LARGE_SECONDS = 900
LARGE_TARGETS = Target("<", LARGE_SECONDS), Target("<", 2_000)
RUN_MEMORY = Target("<", 1_500)
LARGE: dict[Case, tuple[Target | None, Target | None]] = {
    matrices.CELLS: LARGE_TARGETS,
    matrices.TAYLOR_20: (None, None),
}
CELLS_ON_ARMS = OnArms(100_000, 88, 4)
# In every release, chains are all that runs beside the main thread.
_SAMPLING = """
import sys, time, pandas, bbmf
bbmf.fit(pandas.read_table(sys.argv[1], index_col=0), 4, model="adaptive", threads=1)
print(time.process_time() - time.thread_time())
"""


def fit_cost(bench: Bench, case: Case, *options: str, **run_options: Any) -> Cost:
    matrix = matrices.saved(case, bench.scratch)
    with tempfile.TemporaryDirectory(dir=bench.scratch) as folder:
        settings = ("--rank", str(case.rank), "--threads", CORES, *options)
        return run(*BBMF, "fit", matrix, "--out", Path(folder, "fit"), *settings, **run_options)


def measure_start(bench: Bench) -> Iterator[Measurement]:
    def python(*arguments: str) -> Measurement:
        repeats = range(bench.size(5, toy=1))
        seconds = min(run(sys.executable, *arguments).seconds for _ in repeats)
        return Measurement("start-up", " ".join(arguments[1:]), seconds, "s")

    pandas = python("-c", "import pandas")
    yield pandas
    for arguments in (("-c", "import bbmf"), ("-m", "bbmf", "--help")):
        ours = python(*arguments)
        yield from (ours, ours.over(pandas, f"{ours.measure}, over import pandas", Target("≤", 1)))
        # Nothing can be compiled without numba.
        imports = run(sys.executable, "-X", "importtime", *arguments).output
        count = len(re.findall(r"\| +numba\b", imports))
        yield Measurement(
            ours.case, f"{ours.measure}, numba loaded", count, "modules", Target("≤", 0)
        )
    libraries = python("-c", "import numba, pandas")
    yield libraries
    yield from _cold_and_warm(bench, libraries)


def _cold_and_warm(bench: Bench, libraries: Measurement) -> Iterator[Measurement]:
    """A cold start has an empty cache of compiled kernels."""
    case, name = matrices.PAPER_SIZE, "bbmf fit at the paper's settings"
    with tempfile.TemporaryDirectory(dir=bench.scratch) as cache:
        fit = partial(
            fit_cost, bench, case, *PAPER_SETTINGS, environment={"NUMBA_CACHE_DIR": cache}
        )
        cold = Measurement(str(case), f"{name}, cold", fit().seconds, "s")
        yield cold
        cost = min(fit() for _ in range(bench.size(3, toy=1)))
    warm = Measurement(str(case), f"{name}, warm", cost.seconds, "s")
    yield from (warm, Measurement(str(case), f"{name}, peak memory", cost.megabytes, "MB"))
    yield cold.over(warm, f"{name}, cold over warm", Target("≤", 3))
    yield warm.over(libraries, "warm bbmf fit over importing numba and pandas", Target("≤", 5))


def measure_large(bench: Bench) -> Iterator[Measurement]:
    name = "bbmf fit with default settings"
    for case, (time_target, memory_target) in bench.cases(LARGE).items():
        try:
            matrices.saved(case, bench.scratch)
            cost = fit_cost(bench, case, limit=min(LARGE_SECONDS, bench.seconds_left))
        except Unavailable as reason:
            yield unmeasured(case, f"{name}, time", "s", reason, time_target)
            yield unmeasured(case, f"{name}, peak memory", "MB", reason, memory_target)
            continue
        yield Measurement(str(case), f"{name}, time", cost.seconds, "s", time_target)
        yield Measurement(str(case), f"{name}, peak memory", cost.megabytes, "MB", memory_target)


def measure_wide(bench: Bench) -> Iterator[Measurement]:
    """The earlier release is stopped once it has taken longer than this one."""
    case = bench.size(matrices.GENES, Planted(70, 100, 4))
    name, out = "bbmf fit with default settings", bench.scratch / "wide"
    fit = ("fit", matrices.saved(case, bench.scratch), "--rank", case.rank)
    cost = _command_cost(earlier.THIS_RELEASE, *fit, "--out", out)
    ours = Measurement(str(case), f"{name}, time", cost.seconds, "s", LARGE_TARGETS[0])
    yield ours
    yield Measurement(str(case), f"{name}, peak memory", cost.megabytes, "MB", LARGE_TARGETS[1])
    summary = json.loads((out / "summary.json").read_text())
    worst = max(filter(None, summary["diagnostics"]["rhat"].values()))
    note = f"{worst}, {'converged' if summary['converged'] else 'not converged'}"
    yield Measurement(str(case), "highest R-hat", worst, "", Target("≤", HIGHEST_RHAT), note)

    def earlier_seconds() -> float:
        release, fitting = earlier.environment(), (*fit, "--out", bench.scratch / "earlier wide")
        _compile(bench, release)
        return _command_cost(release, *fitting, limit=1.05 * ours.value).seconds

    theirs = attempt(case, f"{name}, time, the earlier release", "s", earlier_seconds)
    yield from (theirs, theirs.over(ours, "the earlier release's time over ours", Target("≥", 1)))


def measure_cells(bench: Bench) -> Iterator[Measurement]:
    """`bbmf run` with default settings, on many samples and on a tenth as many."""
    large, times = bench.size(CELLS_ON_ARMS, OnArms(300, 88, 4)), []
    _compile(bench, earlier.THIS_RELEASE)
    for case in (large._replace(samples=large.samples // 10), large):
        source, out = matrices.saved(case, bench.scratch), bench.scratch / f"run of {case}"
        short = bench.size((), TOY_OPTIONS)
        cost = _command_cost(earlier.THIS_RELEASE, "run", source, "--out", out, *short)
        times.append(Measurement(str(case), "bbmf run, time", cost.seconds, "s"))
        target = RUN_MEMORY if case == large else None
        yield times[-1]
        yield Measurement(str(case), "bbmf run, peak memory", cost.megabytes, "MB", target)
    yield times[1].over(times[0], "bbmf run, time over a tenth of the samples", Target("≤", 10))


def measure_stratified(bench: Bench) -> Iterator[Measurement]:
    """`bbmf run` on the largest real cohort, with each cancer a stratum."""
    case, name = "MSK-MET", "bbmf run --events both --rank auto, with strata"
    source = matrices.cohort_path(MSK_MET)
    options = ("--events", "both", "--rank", "auto", "--strata", "Type")
    short = bench.size((), ("--refits", 0, *TOY_OPTIONS))
    out = bench.scratch / "stratified"
    _compile(bench, earlier.THIS_RELEASE)
    cost = _command_cost(earlier.THIS_RELEASE, "run", source, *options, *short, "--out", out)
    yield Measurement(case, f"{name}, time", cost.seconds, "s")
    yield Measurement(case, f"{name}, peak memory", cost.megabytes, "MB", RUN_MEMORY)


def measure_auto(bench: Bench) -> Iterator[Measurement]:
    """From file to report with `--events both --rank auto`, against the earlier release."""
    case, name = "CoMMpass", "bbmf run --events both --rank auto"
    options = ("--events", "both", "--rank", "auto", *bench.size((), TOY_OPTIONS))
    command = ("run", matrices.cohort_path(matrices.COMMPASS), *options)
    releases = earlier.releases()
    seconds: dict[str, list[float]] = {label: [] for label in releases}
    for release in releases.values():
        _compile(bench, release)
    # They take turns, so that a change in the machine's load meets both.
    for turn, label in product(range(bench.size(5, 1)), releases):
        out = bench.scratch / f"auto {turn}, {label}"
        seconds[label].append(_command_cost(releases[label], *command, "--out", out).seconds)
    ours, theirs = (Measurement(case, f"{name}, {n}", median(seconds[n]), "s") for n in releases)
    yield from (ours, theirs)
    yield ours.over(theirs, f"{name}, over the earlier release's", Target("≤", 0.6))


def _command_cost(release: dict[str, str], *arguments: Any, limit: float = LARGE_SECONDS) -> Cost:
    command = (*earlier.PYTHON, "-m", "bbmf", *arguments, "--threads", CORES)
    return run(*command, limit=limit, environment=release)


def _compile(bench: Bench, release: dict[str, str]) -> None:
    """A short fit, which fills a release's cache of kernels."""
    with tempfile.TemporaryDirectory(dir=bench.scratch) as out:
        matrix = matrices.saved(OnArms(70, 88, 4), bench.scratch)
        _command_cost(release, "fit", matrix, "--out", out, "--rank", "auto", *TOY_OPTIONS)


def measure_workflow(bench: Bench) -> Iterator[Measurement]:
    """`bbmf run`, less the time that the same chains take on their own."""
    case: Case = matrices.PAPER_SIZE if bench.toy else matrices.COMMPASS_4
    name, target = "bbmf run, all but sampling", Target("<", 30)
    try:
        real = isinstance(case, matrices.Real)
        source = matrices.cohort_path(case.file) if real else matrices.saved(case, bench.scratch)
    except Unavailable as reason:
        yield unmeasured(case, name, "s", reason, target)
        return
    command = (*BBMF, "run", source, "--out", bench.scratch / "run", "--threads", CORES)
    whole = attempt(case, "bbmf run", "s", lambda: run(*command, limit=WORKFLOW_SECONDS).seconds)
    chains = partial(sampling_seconds, case, FitSettings(), int(CORES))
    sampling = attempt(case, "its sampling alone", "s", chains)
    yield from (whole, sampling)
    yield whole._replace(measure=name, value=whole.value - sampling.value, target=target)
    yield from _against_earlier_release(bench, case, source)


def _against_earlier_release(bench: Bench, case: Case, source: Path) -> Iterator[Measurement]:
    name, target = "bbmf run, CPU time of all but sampling", Target("≤", 0.5)
    ratio = f"{name}, over the earlier release's"
    try:
        releases = earlier.THIS_RELEASE, earlier.environment()
    except Unavailable as reason:
        yield unmeasured(case, ratio, RATIO, reason, target)
        return
    # They take turns, so that a change in the machine's load meets both. The first turn compiles.
    turns = [
        [_overhead(bench, source, release) for release in releases]
        for _ in range(1 + bench.size(3, toy=1))
    ]
    ours, theirs = (
        Measurement(str(case), f"{name}, {label}", median(seconds[1:]), "s")
        for label, *seconds in zip(("this release", "the earlier release"), *turns, strict=True)
    )
    yield from (ours, theirs, ours.over(theirs, ratio, target))


def _overhead(bench: Bench, source: Path, release: dict[str, str]) -> float:
    with tempfile.TemporaryDirectory(dir=bench.scratch) as out:
        options = ("--out", out, "--rank", 4, "--model", "adaptive", "--threads", CORES)
        whole = run(*earlier.PYTHON, "-m", "bbmf", "run", source, *options, environment=release)
        matrix = Path(out, "data", "matrix.tsv")
        sampling = run(*earlier.PYTHON, "-c", _SAMPLING, matrix, environment=release | ONE_THREAD)
    return whole.cpu_seconds - float(sampling.output.split()[-1])
