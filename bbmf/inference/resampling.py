"""Fit random parts of the cohort afresh, to see which factors are found again.

The parts are drawn without replacement: a tumour that is drawn twice would be a factor by itself.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from bbmf.base.tasks import Control, run_tasks
from bbmf.dataset.dataset import Dataset
from bbmf.dataset.samples import earliest
from bbmf.inference.chains import compile_sampler, for_everyone, sample
from bbmf.kernels.packing import unpack
from bbmf.model.outline import Outline
from bbmf.model.plan import Plan
from bbmf.model.schedule import sweep_cost
from bbmf.model.settings import MAX_CHAINS, MAX_RANK, REFIT_SHARE, FitSettings
from bbmf.posterior.labels import aligned, shares
from bbmf.sampler.chain import Refit
from bbmf.sampler.checkpoint import remembered
from bbmf.sampler.run import Recipe

# Larger parts would find little more, and their cost would grow with the cohort.
MOST_SAMPLES, MOST_CELLS, FEWEST_SAMPLES = 3000, 1_000_000, 300
# Room for patterns that the fit had to leave out, so that they do not crowd out its own.
SPARE_FACTORS = 2
MOST_FACTORS_TO_FIND = 20
BURN_IN, BURN_IN_PER_FACTOR, KEPT = 400, 100, 240
SECONDS = 3.0  # by the formula of `sweep_cost`, never by the clock
PREDICTING_REFITS, PREDICTING_SWEEPS, PREDICTING_DRAWS = 6, 600, 24


def refit(
    dataset: Dataset,
    settings: FitSettings,
    numbers: Sequence[int],
    threads: int,
    checkpoints: Path | None = None,
    meanwhile: Callable[[], object] | None = None,
) -> list[Refit]:
    """These refits, counted from 0."""
    plan = _plan(dataset, settings)
    origin = plan.origin(dataset)

    def task(number: int, control: Control) -> Refit:
        path = checkpoints and checkpoints / f"refit_{number + 1}.npz"
        work = partial(_refit, dataset, plan, number, control)
        return Refit.from_arrays(remembered(lambda: work().arrays, origin, path))

    tasks = [partial(task, number) for number in numbers]
    if not tasks:
        return []
    compile_sampler(plan.settings.model)
    sweeps = sum(plan.sweeps + _predicting_sweeps(dataset, plan, number) for number in numbers)
    return run_tasks(tasks, threads, "Resampling", sweeps, meanwhile)


def part(dataset: Dataset, seed: int, number: int, share: float = REFIT_SHARE) -> np.ndarray:
    """The rows of `dataset.data` in a resample: a share of each stratum's patients, once each."""
    count, random = dataset.patient_count, np.random.default_rng([seed, number])
    most = min(MOST_SAMPLES, max(MOST_CELLS // len(dataset.columns), FEWEST_SAMPLES))
    size = math.ceil(count * min(share, most / count))
    strata = np.empty(count, int)
    strata[dataset.patients] = dataset.stratum
    places = pd.Series(random.permutation(count)).groupby(strata).rank() - 0.5
    is_chosen = (places / np.bincount(strata)[strata]).rank(method="first").to_numpy() <= size
    is_chosen = is_chosen[dataset.patients]
    return earliest(dataset.patients, random.random(len(is_chosen)), is_chosen)


def generous_rank(dataset: Dataset) -> int:
    """More factors than a cohort of this size can be expected to support."""
    wanted = max(round(2 * math.log2(dataset.patient_count / 5)), 4)
    return min(wanted, MOST_FACTORS_TO_FIND, dataset.patient_count, len(dataset.columns))


def _plan(dataset: Dataset, settings: FitSettings) -> Plan:
    rank = generous_rank(dataset)
    if settings.rank != "auto":
        rank = min(settings.rank + SPARE_FACTORS, MAX_RANK)
    full = Plan.at_rank(dataset, settings, rank)
    size = int(part(dataset, settings.seed, 0).sum())
    affordable = int(SECONDS / sweep_cost(size, len(dataset.columns), rank, full.settings.model))
    burn_in = min(full.burn_in, BURN_IN + BURN_IN_PER_FACTOR * rank, max(affordable, 2 * BURN_IN))
    return replace(full, burn_in=burn_in, sweeps=burn_in + min(full.sweeps - full.burn_in, KEPT))


def _refit(dataset: Dataset, plan: Plan, number: int, control: Control) -> Refit:
    settings = plan.settings
    data = dataset.data.rows(part(dataset, settings.seed, number))
    # Numbered past the fit's own chains, so that it shares no random numbers with one of them.
    lengths = plan.sweeps, plan.burn_in
    recipe = Recipe(settings.model, plan.rank, *lengths, settings.seed, MAX_CHAINS + number)
    chain = sample(data, recipe, "", None, control)
    draws = aligned(chain.draws, chain.best)
    H = shares(draws.held, len(dataset.columns)) > 0.5
    # A factor with one carrier is only that patient's genome.
    H = H[H.any(axis=1) & ((shares(draws.W, len(data.ones)) > 0.5).sum(axis=1) > 1)]
    if not (sweeps := _predicting_sweeps(dataset, plan, number)):
        return Refit(H, None)
    # It goes on with every sample, and with every feature graded. Such factors are harder to read,
    # as each holds much that it hardly moves, but they predict better.
    start = unpack(chain.best.H[0], len(dataset.columns))
    free = Outline(start, np.zeros_like(start), np.ones_like(start), np.ones(H.shape[1], bool))
    recipe = recipe._replace(sweeps=sweeps, burn_in=sweeps // 2, outline=free)
    draws = sample(dataset.training, recipe, "", None, control).draws.evenly(PREDICTING_DRAWS)
    return Refit(H, for_everyone(settings.model, draws, dataset, number))


def _predicting_sweeps(dataset: Dataset, plan: Plan, number: int) -> int:
    """None in a cohort so large that a refit sees under half of it."""
    if not plan.settings.model.predicts_from_refits or number >= PREDICTING_REFITS:
        return 0
    is_affordable = 2 * part(dataset, plan.settings.seed, number).sum() >= dataset.patient_count
    return min(PREDICTING_SWEEPS, plan.sweeps) if is_affordable else 0
