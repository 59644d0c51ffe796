"""Fit random parts of the cohort afresh, to see which factors are found again.

The parts are drawn without replacement: a tumour that is drawn twice would be a factor by itself.
"""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from bbmf.base.tasks import Control, run_tasks
from bbmf.inference.assignment import draw_new_samples
from bbmf.inference.chains import compile_sampler, sample
from bbmf.model.plan import Plan
from bbmf.model.problem import Problem
from bbmf.model.samples import patient_numbers
from bbmf.model.schedule import sweep_cost
from bbmf.model.settings import MAX_CHAINS, MAX_RANK, FitSettings
from bbmf.posterior.labels import aligned, shares
from bbmf.sampler.chain import Refit
from bbmf.sampler.checkpoint import remembered
from bbmf.sampler.run import Recipe

SHARE = 0.7
# Larger parts would find little more, and their cost would grow with the cohort.
MOST_SAMPLES, MOST_CELLS, FEWEST_SAMPLES = 3000, 1_000_000, 300
# Room for patterns that the fit had to leave out, so that they do not crowd out its own.
SPARE_FACTORS = 2
MOST_FACTORS_TO_FIND = 20
BURN_IN, BURN_IN_PER_FACTOR, KEPT = 400, 100, 240
SECONDS = 3.0  # by the formula of `sweep_cost`, never by the clock
PREDICTING_DRAWS = 16


def refit(
    problem: Problem,
    settings: FitSettings,
    numbers: Iterable[int],
    threads: int,
    checkpoints: Path | None = None,
) -> list[Refit]:
    """These refits, counted from 0."""
    plan = _plan(problem, settings)
    origin = plan.origin(problem)

    def task(number: int, control: Control) -> Refit:
        path = checkpoints and checkpoints / f"refit_{number + 1}.npz"
        work = partial(_refit, problem, plan, number, control)
        return Refit.from_arrays(remembered(lambda: work().arrays, origin, path))

    tasks = [partial(task, number) for number in numbers]
    if not tasks:
        return []
    compile_sampler(plan.settings.model, problem.is_paired)
    return run_tasks(tasks, threads, "Resampling", len(tasks) * plan.sweeps)


def part(problem: Problem, seed: int, number: int, share: float = SHARE) -> np.ndarray:
    """The rows of `problem.data` in one resample. A patient's samples stay together."""
    samples, features = problem.shape
    most = min(MOST_SAMPLES, max(MOST_CELLS // features, FEWEST_SAMPLES))
    patients = patient_numbers(problem.samples.iloc[problem.rows])
    count = patients.max() + 1
    size = math.ceil(count * min(share, most / samples))
    return np.random.default_rng([seed, number]).permutation(count)[patients] < size


def generous_rank(samples: int, features: int) -> int:
    """More factors than a cohort of this size can be expected to support."""
    return min(max(round(2 * math.log2(samples / 5)), 4), MOST_FACTORS_TO_FIND, samples, features)


def _plan(problem: Problem, settings: FitSettings) -> Plan:
    rank = generous_rank(*problem.shape)
    if settings.rank != "auto":
        rank = min(settings.rank + SPARE_FACTORS, MAX_RANK)
    full = Plan.at_rank(problem, settings, rank)
    size = int(part(problem, settings.seed, 0).sum())
    affordable = int(SECONDS / sweep_cost(size, problem.shape[1], rank, full.settings.model))
    burn_in = min(full.burn_in, BURN_IN + BURN_IN_PER_FACTOR * rank, max(affordable, 2 * BURN_IN))
    return replace(full, burn_in=burn_in, sweeps=burn_in + min(full.sweeps - full.burn_in, KEPT))


def _refit(problem: Problem, plan: Plan, number: int, control: Control) -> Refit:
    settings = plan.settings
    rows = part(problem, settings.seed, number)
    data, patients = problem.data.rows(rows), patient_numbers(problem.samples.iloc[problem.rows])
    # Numbered past the fit's own chains, so that it shares no random numbers with one of them.
    lengths = plan.sweeps, plan.burn_in
    recipe = Recipe(settings.model, plan.rank, *lengths, settings.seed, MAX_CHAINS + number)
    chain = sample(data, recipe, "", None, control)
    draws = aligned(chain.draws, chain.best)
    H = shares(draws.held, problem.shape[1]) > 0.5
    carriers = (patients[rows][held] for held in shares(draws.W, len(data.ones)) > 0.5)
    H = H[H.any(axis=1) & np.fromiter(map(_is_shared, carriers), bool)]
    if not settings.model.spans_chromosomes or 2 * len(data.ones) < problem.shape[0]:
        return Refit(H, None)
    steps = PREDICTING_DRAWS
    everyone = draw_new_samples(settings.model, draws, problem.data, number, steps, steps)
    return Refit(H, everyone[1])


def _is_shared(patients: np.ndarray) -> bool:
    """A factor whose carriers are mostly one patient's samples is only that patient's genome."""
    return 0 < 2 * np.bincount(patients, minlength=1).max() <= len(patients)
