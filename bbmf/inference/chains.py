"""Start and run the chains of a plan."""

import hashlib
import os
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

import numpy as np

from bbmf.base.tasks import Control, Stopped, run_tasks
from bbmf.dataset.data import Data
from bbmf.dataset.dataset import Dataset
from bbmf.model.factors import Factors
from bbmf.model.models import Model
from bbmf.model.plan import Plan
from bbmf.sampler.chain import Chain, Draws
from bbmf.sampler.checkpoint import resume, save_checkpoint
from bbmf.sampler.moves import ALL_MOVES, REFLECTIONS
from bbmf.sampler.new_samples import with_other_samples
from bbmf.sampler.run import Recipe, Run

MOST_DRAWS_TO_ASSIGN = 1000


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


def run_chains(
    dataset: Dataset,
    plan: Plan,
    numbers: Sequence[int],
    threads: int = 1,
    checkpoints: Path | None = None,
    reference_H: np.ndarray | None = None,
    meanwhile: Callable[[], object] | None = None,
) -> list[Chain]:
    """These chains of the plan, counted from 0. They trace their likeness to any `reference_H`."""
    model, origin = plan.settings.model, plan.origin(dataset)
    recipe = recipe_for(dataset.training, plan)
    if reference_H is not None:
        recipe = recipe._replace(reference_H=np.asarray(reference_H)[:, dataset.columns])

    def task(number: int, control: Control) -> Chain:
        path = checkpoints and checkpoints / f"chain_{number + 1}.npz"
        chain = sample(dataset.training, recipe._replace(chain=number), origin, path, control)
        if dataset.is_training.all():
            return chain
        draws, best = (
            for_everyone(model, own, dataset, number)
            for own in (chain.draws.evenly(MOST_DRAWS_TO_ASSIGN), chain.best)
        )
        return replace(chain, draws=draws, best=best)

    compile_sampler(model, dataset.is_paired)
    tasks = [partial(task, number) for number in numbers]
    return run_tasks(tasks, threads, "Sampling", len(tasks) * plan.sweeps, meanwhile)


def for_everyone(model: Model, draws: Draws, dataset: Dataset, seed: int) -> Draws:
    """Draws of the samples that shape the factors, with the others assigned beside them."""
    if dataset.is_training.all():
        return draws
    return with_other_samples(model, draws, dataset.data, dataset.is_training, seed)


def recipe_for(data: Data, plan: Plan) -> Recipe:
    settings, lengths = plan.settings, (plan.sweeps, plan.burn_in)
    start = asso_factors(data, plan.rank) if settings.start == "asso" else None
    recipe = Recipe(settings.model, plan.rank, *lengths, settings.seed, 0, start)
    if plan.outline is None:
        return recipe
    # Little of H is left to search, so the time goes on what else is slow to mix.
    return recipe._replace(outline=plan.outline, moves=ALL_MOVES + REFLECTIONS)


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


def _identity(origin: str, recipe: Recipe) -> str:
    digest = hashlib.sha256(f"{origin} {recipe.chain}".encode())
    for given in (*(recipe.start or ()), recipe.reference_H):
        digest.update(b"-" if given is None else np.packbits(given != 0).tobytes())
    return digest.hexdigest()
