"""Four chains on two cores against one, from the matrix to the finished chains."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from bbmf.base.tasks import thread_count
from bbmf.dataset.dataset import Dataset
from bbmf.inference import fitting
from bbmf.inference.chains import run_chains
from bbmf.model.models import PaperModel
from bbmf.model.settings import FitSettings
from benchmarks import matrices
from benchmarks.bench import Bench
from benchmarks.matrices import Case
from benchmarks.measurement import Measurement, Target, Unavailable, attempt, fastest

SETTINGS: dict[Case, FitSettings] = {
    matrices.PAPER_SIZE: FitSettings(
        model=PaperModel(), start="asso", sweeps=100_000, burn_in=20_000
    ),
    matrices.COMMPASS_4: FitSettings(),
}


def measure(bench: Bench) -> Iterator[Measurement]:
    for case, full in bench.cases(SETTINGS).items():
        settings = bench.size(full, toy=replace(full, sweeps=200, burn_in=None))
        name = f"four {settings.model.name} chains"
        one, two = (
            attempt(case, f"{name}, {label}", "s", partial(sampling_seconds, case, settings, cores))
            for cores, label in ((1, "one core"), (2, "two cores"))
        )
        yield from (one, two, one.over(two, f"{name}, one core over two", Target("≥", 1.8)))


def sampling_seconds(case: Case, settings: FitSettings, threads: int) -> float:
    if thread_count(None) < threads:
        raise Unavailable(f"absent: this process may not use {threads} cores")
    dataset = Dataset(case.matrix())
    plan = fitting.plan(dataset, replace(settings, rank=case.rank))
    return fastest(lambda: run_chains(dataset, plan, threads, None), repeats=2)
