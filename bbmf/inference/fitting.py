"""From a matrix to a fit, in one process. The workflow runs the same stages as separate jobs."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from bbmf.base.tasks import thread_count
from bbmf.dataset.dataset import Dataset
from bbmf.inference import rank as rank_choice
from bbmf.inference.chains import compile_sampler, run_chains
from bbmf.inference.resampling import refit
from bbmf.links.pairs import Links, find_links
from bbmf.links.programmes import choose_factors
from bbmf.links.reliability import find_cores
from bbmf.model.models import Model, as_model
from bbmf.model.plan import Plan
from bbmf.model.schedule import lengths_in_outline
from bbmf.model.settings import FOLDS, REFITS, FitSettings
from bbmf.posterior.combine import combine
from bbmf.posterior.diagnostics import arviz_statistics
from bbmf.posterior.fit import Fit
from bbmf.readers.sample_frame import dataset_of
from bbmf.sampler.chain import Refit


def fit(
    X: Any,
    rank: int | Literal["auto"] = 4,
    *,
    model: Model | str = "auto",
    start: str = "spread",
    chains: int = 4,
    sweeps: int | None = None,
    burn_in: int | None = None,
    seed: int = 1,
    threads: int | None = None,
    refits: int = REFITS,
    samples: Any = None,
    strata: Any = None,
) -> Fit:
    """Factorize a binary matrix as X ≈ W ∘ H.

    Args:
        X: 0, 1 and NaN, with samples in rows: an array, any library's data frame, or AnnData.
        rank: the most factors to find, up to 64, or "auto" to let the data choose.
        model: "genome", "adaptive", "paper", or a `PaperModel` with other hyperparameters. "auto"
            is the first where the columns are named as arms or regions are, else the second.
        start: "spread" lets each chain search on its own; "asso" starts all at Asso's answer.
        chains: how many independent chains to run and compare.
        sweeps: each chain's length, burn-in included. By default it follows from the size.
        burn_in: how many sweeps to drop at the start. Likewise.
        seed: the same seed gives the same fit, whatever the number of threads.
        threads: by default, every processor available.
        refits: how often to fit a part of the samples again, for each factor's support.
        samples: a data frame with each sample's `patient` and any `time`, as in a sample sheet.
        strata: groups to find factors within, such as tumour types: a column of `samples`, a list
            of its columns, or a value for each sample.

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
        refits=refits,
    )
    return fit_dataset(dataset_of(X, samples, strata), settings, threads=threads)


def fit_dataset(
    dataset: Dataset,
    settings: FitSettings,
    *,
    threads: int | None = None,
    checkpoints: Path | None = None,
    reference_H: np.ndarray | None = None,
) -> Fit:
    threads = thread_count(threads)
    found_links = cache(partial(find_links, dataset))
    refits = refit(dataset, settings, range(settings.refits), threads, checkpoints, found_links)
    links, folds = found_links(), []
    if settings.rank == "auto":
        folds = [rank_choice.score_folds(dataset, settings, range(FOLDS), threads, checkpoints)]
    chosen = plan(dataset, settings, folds, refits, links)
    numbers = range(settings.chains)
    chains = run_chains(
        dataset, chosen, numbers, threads, checkpoints, reference_H, arviz_statistics
    )
    return combine(dataset, chosen, chains, refits, links)


def plan(
    dataset: Dataset,
    settings: FitSettings,
    folds: Sequence[pd.DataFrame] = (),
    refits: Sequence[Refit] = (),
    links: Links | None = None,
) -> Plan:
    """Settle the model, the run lengths and the rank. "auto" needs the folds and the refits."""
    if settings.rank != "auto":
        return Plan.at_rank(dataset, settings, settings.rank)
    curves = rank_choice.summarise(list(folds))
    if not rank_choice.by_recurrence(dataset, settings):
        return Plan.at_rank(dataset, settings, rank_choice.choose(curves), curves)
    found = [refit.H for refit in refits]
    outline = choose_factors(found, links or find_links(dataset), dataset.data)
    chosen = replace(Plan.at_rank(dataset, settings, len(outline.guess), curves), outline=outline)
    if settings.burn_in is None and settings.sweeps is None:
        shape, model = dataset.training.shape, chosen.settings.model
        strata, is_graded = dataset.training.stratum_count, bool(outline.graded.any())
        burn_in, kept = lengths_in_outline(*shape, chosen.rank, model, strata, is_graded)
        chosen = replace(chosen, burn_in=burn_in, sweeps=burn_in + kept)
    return chosen


def compile_kernels(model: Model, paired: bool = False) -> None:
    """Fill the cache of compiled code, so that many jobs need not race to do it."""
    samples = pd.DataFrame({"patient": "one", "time": range(3)}) if paired else None
    settings = FitSettings(rank=1, model=model, chains=1, sweeps=2, refits=0)
    compile_sampler(model)  # refits take one sample of each patient, and so are never paired
    fit_dataset(Dataset(np.eye(3), samples=samples), settings)
    find_cores(np.zeros((0, 3), bool), find_links(Dataset(np.eye(3).repeat(5, axis=0))))
