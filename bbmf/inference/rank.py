"""Choose the rank by how well each one predicts cells that were hidden from it."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from bbmf.base.tasks import Control, run_tasks
from bbmf.dataset.data import Data
from bbmf.dataset.dataset import Dataset
from bbmf.inference import resampling
from bbmf.inference.chains import compile_sampler, recipe_for, sample
from bbmf.model.plan import Plan, settled
from bbmf.model.settings import FOLDS, FitSettings
from bbmf.sampler.checkpoint import remembered
from bbmf.sampler.models import implementation

CANDIDATES = (*range(13), 14, 16, 18, 20)
PATIENCE = 4
# Where the refits choose the rank, a rough curve at these ranks shows what it does to prediction.
# The first fold's cells are enough for it, and the folds' jobs share out the ranks.
SKETCHED = (0, 1, 2, 4, 8, 12, 20)


def by_recurrence(dataset: Dataset, settings: FitSettings) -> bool:
    """Whether `rank="auto"` counts the factors that recur, rather than follow the curves."""
    return settled(dataset, settings).model.ranks_by_recurrence and settings.refits > 0


def summarise(folds: list[pd.DataFrame]) -> pd.DataFrame:
    """Log loss per hidden cell and its standard error, at ranks that all folds tried."""
    groups = pd.concat([fold for fold in folds if len(fold)]).groupby(["hidden", "rank"])
    sums = groups.sum()[groups.size() == groups.size().max()]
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


def score_folds(
    dataset: Dataset,
    settings: FitSettings,
    folds: Iterable[int],
    threads: int = 1,
    checkpoints: Path | None = None,
) -> pd.DataFrame:
    """For each way of hiding and each rank: the hidden cells' number, and their loss's moments."""
    ways, rows = _ways_of_hiding(dataset), dataset.is_training
    data = dataset.training
    ranks, sketch = CANDIDATES, by_recurrence(dataset, settings)
    if sketch:
        ranks = tuple(rank for rank in SKETCHED if rank <= resampling.generous_rank(dataset))
        ways, rows = dict([ways.popitem()]), resampling.part(dataset, settings.seed, 0, share=1)
        data = dataset.data.rows(rows)
    plans = [
        _short_plan(dataset, settings, r, sketch) for r in ranks if r <= min(dataset.training.shape)
    ]
    origin = plans[-1].origin(dataset)

    def plans_of(fold: int) -> list[Plan]:
        return plans[::-1][fold::FOLDS] if sketch else plans

    def task(fold: int, way: str, control: Control) -> np.ndarray:
        hidden = _fold_cells(dataset, ways[way], settings.seed, 0 if sketch else fold)[rows]
        work = partial(_curve, data, hidden, plans_of(fold), fold, control)
        path = checkpoints and checkpoints / f"{way}_{fold + 1}.npz"
        return remembered(lambda: {"curve": work()}, origin, path)["curve"]

    compile_sampler(plans[0].settings.model, data.visits is not None)
    jobs = list(product(folds, ways))
    sweeps = sum(plan.sweeps for fold, _ in jobs for plan in plans_of(fold))
    curves = run_tasks([partial(task, *job) for job in jobs], threads, "Cross-validating", sweeps)
    found = [(way, *row) for (_, way), curve in zip(jobs, curves, strict=True) for row in curve]
    table = pd.DataFrame(found, columns=["hidden", "rank", "cells", "loss", "squared_loss"])
    return table.astype({"rank": int, "cells": int})


def _curve(
    data: Data, hidden: np.ndarray, plans: list[Plan], fold: int, control: Control
) -> np.ndarray:
    """Try ever higher ranks, until several in a row have failed to beat the best."""
    rows: list[tuple[int, int, float, float]] = []
    for plan in plans:
        losses = [loss for _, _, loss, _ in rows]
        if losses and len(losses) - np.argmin(losses) > PATIENCE:
            control.report(plan.sweeps)
        else:
            rows.append((plan.rank, *_losses(data, hidden, plan, fold, control)))
    return np.array(rows)


def _short_plan(dataset: Dataset, settings: FitSettings, rank: int, sketch: bool) -> Plan:
    """Prediction needs the right mode more than it needs many draws."""
    full = Plan.at_rank(dataset, settings, rank)
    burn_in, kept = (100 + 20 * rank, 16) if sketch else (400 + 200 * rank, 600)
    burn_in = min(full.burn_in, burn_in)
    return replace(full, burn_in=burn_in, sweeps=burn_in + min(full.sweeps - full.burn_in, kept))


def _ways_of_hiding(dataset: Dataset) -> dict[str, np.ndarray]:
    """For each way, the group of each column. A sample's cells in one group are hidden together."""
    ways = {"cells": pd.factorize(dataset.fitted_features["locus"])[0]}
    if len(set(dataset.data.chromosomes.numbers)) < len(set(ways["cells"])):
        ways["chromosomes"] = dataset.data.chromosomes.numbers
    return ways


def _fold_cells(dataset: Dataset, groups: np.ndarray, seed: int, fold: int) -> np.ndarray:
    """Each patient deals the groups out evenly to the folds."""
    names, groups = np.unique(groups, return_inverse=True)
    count = dataset.patient_count
    dealt = (np.arange(count * len(names)) % FOLDS).astype(np.int8).reshape(count, -1)
    dealt = np.random.default_rng([seed, len(names)]).permuted(dealt, axis=1)
    return dealt[np.ix_(dataset.patients, groups)] == fold


def _losses(
    data: Data, hidden: np.ndarray, plan: Plan, fold: int, control: Control
) -> tuple[int, float, float]:
    visible = data.hiding(hidden)
    chain = sample(visible, recipe_for(visible, plan)._replace(chain=fold), "", None, control)
    model = implementation(plan.settings.model.name)
    probability = model.cell_probabilities(chain.draws.evenly(200), visible)
    # A loss is scored only where there is no gain, so it needs its probability given none.
    probability /= np.where(data.gain_of >= 0, 1 - probability[:, data.gain_of], 1)
    right = np.concatenate([probability[hidden & data.ones], 1 - probability[hidden & data.zeros]])
    loss = -np.log(right.clip(1e-12))
    return len(loss), _rounded(loss.sum()), _rounded((loss**2).sum())


def _rounded(value: float) -> float:
    """As a table holds it, so that the choice is the same whether or not it went through a file."""
    return float(f"{value:.6g}")
