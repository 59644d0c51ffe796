"""Choose the rank by how well each one predicts cells that were hidden from it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from itertools import product
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from bbmf.base.tasks import Control, run_tasks
from bbmf.model.data import Data
from bbmf.model.problem import Problem
from bbmf.model.settings import FitSettings

if TYPE_CHECKING:
    from bbmf.model.plan import Plan

FOLDS = 5
CANDIDATES = (*range(13), 14, 16, 18, 20)
PATIENCE = 4


def cross_validate(problem: Problem, settings: FitSettings, threads: int) -> pd.DataFrame:
    return summarise([_score_folds(problem, settings, range(FOLDS), threads)])


def score_fold(
    problem: Problem, settings: FitSettings, fold: int, threads: int = 1
) -> pd.DataFrame:
    """For each way of hiding and each rank: the hidden cells' number, and their loss's moments."""
    return _score_folds(problem, settings, [fold], threads)


def summarise(folds: list[pd.DataFrame]) -> pd.DataFrame:
    """The curves: log loss a hidden cell and its standard error, at ranks that all folds tried."""
    groups = pd.concat(folds).groupby(["hidden", "rank"])
    sums = groups.sum()[groups.size() == FOLDS]
    cells = sums["cells"].clip(lower=1)
    mean = sums["loss"] / cells
    variance = (sums["squared_loss"] / cells - mean**2).clip(lower=0)
    curves = pd.DataFrame({"log_loss": mean, "standard_error": np.sqrt(variance / cells)})
    return curves.map(_rounded).reset_index()


def choose(curves: pd.DataFrame) -> int:
    """The smallest rank within one standard error of the best.

    An arm predicts its chromosome's other arm, which rewards ever more factors, so the curve that
    hides whole chromosomes decides where there is one.
    """
    way = "chromosomes" if (curves["hidden"] == "chromosomes").any() else "cells"
    curve = curves[curves["hidden"] == way]
    best = curve.loc[curve["log_loss"].idxmin()]
    return int(curve["rank"][curve["log_loss"] <= best["log_loss"] + best["standard_error"]].min())


def candidates(problem: Problem) -> list[int]:
    return [rank for rank in CANDIDATES if rank <= min(problem.shape)]


def _score_folds(
    problem: Problem, settings: FitSettings, folds: Iterable[int], threads: int
) -> pd.DataFrame:
    from bbmf.inference.chains import compile_sampler

    compile_sampler(settings.model)
    plans = [_short_plan(problem, settings, rank) for rank in candidates(problem)]
    jobs = list(product(folds, _ways_of_hiding(problem).items()))
    tasks = [partial(_curve, problem, groups, plans, fold) for fold, (_, groups) in jobs]
    sweeps = len(jobs) * sum(plan.sweeps for plan in plans)
    curves = run_tasks(tasks, threads, "Choosing the rank", sweeps)
    rows = [(way, *row) for (_, (way, _)), curve in zip(jobs, curves, strict=True) for row in curve]
    return pd.DataFrame(rows, columns=["hidden", "rank", "cells", "loss", "squared_loss"])


def _curve(
    problem: Problem, groups: np.ndarray, plans: list[Plan], fold: int, control: Control
) -> list[tuple[int, int, float, float]]:
    """Try ever higher ranks, until several in a row have failed to beat the best."""
    hidden = _fold_cells(problem, groups, plans[0].settings.seed, fold)
    rows: list[tuple[int, int, float, float]] = []
    for plan in plans:
        losses = [loss for _, _, loss, _ in rows]
        if losses and len(losses) - np.argmin(losses) > PATIENCE:
            control.report(plan.sweeps)
        else:
            rows.append((plan.rank, *_losses(problem.data, hidden, plan, fold, control)))
    return rows


def _short_plan(problem: Problem, settings: FitSettings, rank: int) -> Plan:
    """Prediction needs the right mode more than it needs many draws."""
    from bbmf.model.plan import Plan

    full = Plan.at_rank(problem, settings, rank)
    burn_in = min(full.burn_in, 400 + 200 * rank)
    return replace(full, burn_in=burn_in, sweeps=burn_in + min(full.sweeps - full.burn_in, 600))


def _ways_of_hiding(problem: Problem) -> dict[str, np.ndarray]:
    """For each way, the group of each column. A sample's cells in one group are hidden together."""
    features = problem.fitted_features
    cells = pd.factorize(features["locus"])[0]
    keys = np.where(features["chromosome"] != "", "chr" + features["chromosome"], cells.astype(str))
    ways = {"cells": cells}
    if len(set(keys)) < len(set(cells)):
        ways["chromosomes"] = np.unique(keys, return_inverse=True)[1]
    return ways


def _fold_cells(problem: Problem, groups: np.ndarray, seed: int, fold: int) -> np.ndarray:
    """Each sample deals its groups out evenly to the folds."""
    names, groups = np.unique(groups, return_inverse=True)
    samples = problem.shape[0]
    dealt = (np.arange(samples * len(names)) % FOLDS).astype(np.int8).reshape(samples, -1)
    return np.random.default_rng([seed, len(names)]).permuted(dealt, axis=1)[:, groups] == fold


def _losses(
    data: Data, hidden: np.ndarray, plan: Plan, fold: int, control: Control
) -> tuple[int, float, float]:
    from bbmf.inference.chains import recipe_for, sample
    from bbmf.sampler.models import implementation

    visible = data.hiding(hidden)
    chain = sample(visible, recipe_for(visible, plan)._replace(chain=fold), "", None, control)
    # A loss is scored only where there is no gain, so its chance given no gain is the one needed.
    chance = implementation(plan.settings.model.name).cell_probabilities(
        chain.draws.evenly(200), visible._replace(rivals=np.full(hidden.shape[1], -1))
    )
    right = np.concatenate([chance[hidden & data.ones], 1 - chance[hidden & data.zeros]])
    loss = -np.log(right.clip(1e-12))
    return len(loss), _rounded(loss.sum()), _rounded((loss**2).sum())


def _rounded(value: float) -> float:
    """As a table holds it, so that the choice is the same whether or not it went through a file."""
    return float(f"{value:.6g}")
