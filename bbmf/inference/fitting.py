"""From a matrix to a fit, in one process. The workflow runs the same stages as separate jobs."""

from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from bbmf.base.tasks import thread_count
from bbmf.inference import rank as rank_choice
from bbmf.inference.chains import asso_start, run_chain, run_chains
from bbmf.model.models import Model, as_model
from bbmf.model.plan import Plan
from bbmf.model.problem import Problem
from bbmf.model.settings import FitSettings
from bbmf.posterior.combine import combine
from bbmf.posterior.diagnostics import arviz_statistics
from bbmf.posterior.fit import Fit

__all__ = ["asso_start", "combine", "compile_kernels", "fit", "fit_problem", "plan", "run_chain"]


def fit(
    X: Any,
    rank: int | Literal["auto"] = 4,
    *,
    model: Model | str = "adaptive",
    start: str = "spread",
    chains: int = 4,
    sweeps: int | None = None,
    burn_in: int | None = None,
    seed: int = 1,
    threads: int | None = None,
) -> Fit:
    """Factorize a binary matrix as X ≈ W ∘ H.

    Args:
        X: an array or DataFrame of 0, 1 and NaN, with samples in rows.
        rank: the most factors to find, up to 64, or "auto" to choose by cross-validation.
        model: "adaptive", "paper", or a `PaperModel` with other hyperparameters.
        start: "spread" lets each chain search on its own; "asso" starts all at Asso's answer.
        chains: how many independent chains to run and compare.
        sweeps: each chain's length, burn-in included. By default it follows from the size.
        burn_in: how many sweeps to drop at the start. Likewise.
        seed: the same seed gives the same fit, whatever the number of threads.
        threads: by default, every processor available.

    Raises:
        InputError: if the matrix or a setting is not valid.
    """
    settings = FitSettings(
        rank=rank,
        model=as_model(model),
        start=start,
        chains=chains,
        sweeps=sweeps,
        burn_in=burn_in,
        seed=seed,
    )
    return fit_problem(Problem(X), settings, threads=threads)


def fit_problem(
    problem: Problem,
    settings: FitSettings,
    *,
    threads: int | None = None,
    checkpoints: Path | None = None,
    provenance: dict[str, Any] | None = None,
) -> Fit:
    threads = thread_count(threads)
    automatic = settings.rank == "auto"
    curves = rank_choice.cross_validate(problem, settings, threads) if automatic else None
    chosen = plan(problem, settings, curves)
    chains = run_chains(problem, chosen, threads, checkpoints, meanwhile=arviz_statistics)
    return combine(problem, chosen, chains, provenance)


def plan(problem: Problem, settings: FitSettings, curves: pd.DataFrame | None = None) -> Plan:
    """Settle the rank, from `curves` if it is "auto", and the run lengths."""
    if settings.rank == "auto":
        return Plan.at_rank(problem, settings, rank_choice.choose(curves), curves)
    return Plan.at_rank(problem, settings, settings.rank)


def compile_kernels() -> None:
    """Fill the cache of compiled code, so that many jobs need not race to do it."""
    fit(np.eye(3), 1, start="asso", chains=1, sweeps=2)
