"""Start and run the chains of a plan."""

import hashlib
import os
import time
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path

import numpy as np

from bbmf.base.tasks import Control, Stopped, run_tasks
from bbmf.model.data import Data
from bbmf.model.factors import Factors
from bbmf.model.models import Model
from bbmf.model.plan import Plan
from bbmf.model.problem import Problem
from bbmf.sampler.chain import Chain
from bbmf.sampler.checkpoint import resume, save_checkpoint
from bbmf.sampler.run import Recipe, Run


def asso_start(problem: Problem, plan: Plan) -> Factors:
    return asso_factors(problem.data, plan.rank)


def asso_factors(data: Data, rank: int) -> Factors:
    """Asso's answer. Where it puts rivals in one factor, the rarer of the two leaves."""
    from bbmf.baselines import asso

    samples, features = data.ones.shape
    if rank == 0:
        return Factors(np.zeros((samples, 0), bool), np.zeros((0, features), bool))
    W, H = asso(data.X, rank)
    standing = data.ones.sum(axis=0) * features + np.arange(features)
    outranked = (data.rivals >= 0) & (standing < standing[data.rivals])
    return Factors(W, H & ~(outranked & H[:, data.rivals]))


def run_chain(
    problem: Problem,
    plan: Plan,
    index: int,
    *,
    start: Factors | None = None,
    reference_H: np.ndarray | None = None,
    checkpoint: Path | None = None,
    threads: int = 1,
) -> Chain:
    """Chain `index` of the plan, counted from 0. `start` saves computing the Asso start again."""
    if reference_H is not None:
        reference_H = np.asarray(reference_H)[:, problem.columns]
    recipe = recipe_for(problem.data, plan, start)._replace(chain=index, reference_H=reference_H)
    return _run_all(problem, plan, [(recipe, checkpoint)], threads)[0]


def run_chains(
    problem: Problem,
    plan: Plan,
    threads: int,
    checkpoints: Path | None,
    meanwhile: Callable[[], object] | None = None,
) -> list[Chain]:
    """Every chain of the plan, in this process. `checkpoints` is a folder."""
    recipe = recipe_for(problem.data, plan)
    jobs = [
        (recipe._replace(chain=index), checkpoints and checkpoints / f"chain_{index + 1}.npz")
        for index in range(plan.settings.chains)
    ]
    return _run_all(problem, plan, jobs, threads, meanwhile)


def recipe_for(data: Data, plan: Plan, start: Factors | None = None) -> Recipe:
    settings = plan.settings
    if settings.start != "asso":
        start = None
    elif start is None:
        start = asso_factors(data, plan.rank)
    lengths = plan.sweeps, plan.burn_in
    return Recipe(
        settings.model, plan.rank, *lengths, settings.seed, 0, start, None, plan.first_guess
    )


def sample(
    data: Data, recipe: Recipe, origin: str, checkpoint: Path | None, control: Control
) -> Chain:
    """Run one chain to its end, saving it at intervals and when asked to stop."""
    run = Run(data, recipe, control.threads)
    identity = _identity(origin, recipe)
    interval = float(os.environ.get("BBMF_CHECKPOINT_SECONDS", 60))
    if checkpoint:
        resume(run, identity, Path(checkpoint))
        control.report(run.done)
    began = saved = time.monotonic()
    while run.done < recipe.sweeps:
        before = run.done
        run.advance()
        control.report(run.done - before)
        stopping = control.stop.is_set()
        # A finished chain is saved too, unless it is quicker to run again than worth the disk.
        worth_keeping = run.done == recipe.sweeps and time.monotonic() - began > 2
        if checkpoint and (stopping or worth_keeping or time.monotonic() - saved >= interval):
            save_checkpoint(run, identity, Path(checkpoint))
            saved = time.monotonic()
        if stopping:
            raise Stopped
    return run.chain(origin)


@cache
def compile_sampler(model: Model, paired: bool = False) -> None:
    """Compile or load the sweep now, on the thread that Ctrl-C can reach."""
    data = Data.of(np.eye(2))._replace(visits=np.array([[0, 0], [0, 1]]) if paired else None)
    Run(data, Recipe(model, 1, 1, 0, 0, 0)).advance()


def _run_all(
    problem: Problem,
    plan: Plan,
    jobs: list[tuple[Recipe, Path | None]],
    threads: int,
    meanwhile: Callable[[], object] | None = None,
) -> list[Chain]:
    compile_sampler(plan.settings.model, problem.is_paired)
    origin = plan.origin(problem)
    tasks = [partial(sample, problem.data, recipe, origin, path) for recipe, path in jobs]
    return run_tasks(tasks, threads, "Sampling", len(jobs) * plan.sweeps, meanwhile)


def _identity(origin: str, recipe: Recipe) -> str:
    digest = hashlib.sha256(f"{origin} {recipe.chain}".encode())
    for given in (*(recipe.start or ()), recipe.reference_H):
        digest.update(b"-" if given is None else np.packbits(given != 0).tobytes())
    return digest.hexdigest()
