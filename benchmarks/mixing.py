"""Effective samples per second on one core, of the number of cells that W ∘ H covers.

That number has no labels to switch, and means the same in every model. Each program runs one
chain from Asso's answer, and is charged for all its sweeps though the first fifth is dropped.
"""

import time
from collections.abc import Iterator
from functools import partial

import numpy as np

from bbmf.base.tasks import run_tasks
from bbmf.baselines import asso
from bbmf.dataset.dataset import Dataset
from bbmf.inference import fitting
from bbmf.inference.chains import compile_sampler, recipe_for, sample
from bbmf.model.models import as_model
from bbmf.model.settings import FitSettings
from bbmf.posterior.diagnostics import rhat_and_ess
from benchmarks import matrices
from benchmarks.bench import Bench
from benchmarks.matrices import Case, values
from benchmarks.measurement import Measurement, attempt
from benchmarks.peers.client import SAMPLERS

# Each case, with the length of our chains.
SWEEPS: dict[Case, int] = {
    matrices.PAPER_SIZE: 50_000,
    matrices.COMMPASS_4: 20_000,
    matrices.COMMPASS_10: 10_000,
}
PEER_SECONDS = 5.0
MEASURE = "effective samples"


def measure(bench: Bench) -> Iterator[Measurement]:
    for case, sweeps in bench.cases(SWEEPS).items():
        length = bench.size(sweeps, toy=200)
        paper, adaptive = (
            attempt(case, f"{MEASURE}, {model} model", "/s", partial(_ours, case, model, length))
            for model in ("paper", "adaptive")
        )
        yield from (paper, adaptive)
        for peer in SAMPLERS:
            find = partial(_theirs, bench, case, peer, length)
            theirs = attempt(case, f"{MEASURE}, {peer}", "/s", find)
            yield from (theirs, paper.over(theirs, f"{MEASURE}, paper model over {peer}"))


def _ours(case: Case, model: str, sweeps: int) -> float:
    dataset = Dataset(values(case))
    settings = FitSettings(
        rank=case.rank, model=as_model(model), start="asso", sweeps=sweeps, burn_in=sweeps // 5
    )
    plan = fitting.plan(dataset, settings)
    recipe = recipe_for(dataset.data, plan)
    compile_sampler(recipe.model)
    began = time.perf_counter()
    [chain] = run_tasks([partial(sample, dataset.data, recipe, "", None)], 1, "Sampling", sweeps)
    seconds = time.perf_counter() - began
    return _effective_samples(chain.traces["covered_cells"]) / seconds


def _theirs(bench: Bench, case: Case, peer: str, sweeps: int) -> float:
    X = values(case)
    trace = bench.peers.chain(peer, X, asso(X, case.rank), sweeps=sweeps, seconds=PEER_SECONDS)
    kept = trace.covered_cells[len(trace.seconds) // 5 :]
    return _effective_samples(kept) / float(trace.seconds.sum())


def _effective_samples(trace: np.ndarray) -> float:
    # A chain that never moves is worth one draw.
    return rhat_and_ess(trace[None])[1] or 1.0
