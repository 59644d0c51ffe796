"""What the jobs of one fit read and write alike."""

import shutil
from pathlib import Path
from typing import Any

import numpy as np

from bbmf.base import files
from bbmf.dataset.dataset import Dataset
from bbmf.inference import fitting
from bbmf.model.plan import Plan
from bbmf.model.settings import FitSettings
from bbmf.posterior import storage
from bbmf.posterior.fit import Fit
from bbmf.readers.formats.matrix import read_dataset


def read_job(snakemake: Any) -> tuple[Dataset, FitSettings]:
    return read_dataset(Path(snakemake.input.dataset[0])), FitSettings(**snakemake.params.settings)


def read_plan(snakemake: Any) -> tuple[Dataset, Plan]:
    dataset, settings = read_job(snakemake)
    folds = [files.read_table(path, index=False) for path in snakemake.input.folds]
    refits = storage.load_refits(snakemake.input.refits) if folds else []
    return dataset, fitting.plan(dataset, settings, folds, refits)


def true_H(snakemake: Any) -> np.ndarray | None:
    return next((storage.load_factors(path).H for path in snakemake.input.truth), None)


def save_fit(snakemake: Any, fit: Fit) -> None:
    if snakemake.params.synthetic:
        fit.summary["synthetic"] = True
    fit.save(Path(snakemake.output[0]).parent)
    shutil.rmtree(snakemake.params.checkpoints, ignore_errors=True)
