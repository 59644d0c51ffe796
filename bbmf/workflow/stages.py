"""What the jobs of one fit read alike."""

from pathlib import Path
from typing import Any

from bbmf.base import files
from bbmf.copynumber.cohort import matrix_problem
from bbmf.inference import fitting
from bbmf.model.models import Model
from bbmf.model.plan import settled
from bbmf.model.problem import Problem
from bbmf.model.settings import FitSettings
from bbmf.posterior import storage


def read_problem(snakemake: Any) -> tuple[Problem, FitSettings]:
    return _problem(snakemake.input.matrix), FitSettings(**snakemake.params.settings)


def read_plan(snakemake: Any) -> tuple[Problem, fitting.Plan]:
    problem, settings = read_problem(snakemake)
    folds = [files.read_table(path, index=False) for path in snakemake.input.folds]
    refits = storage.load_refits(snakemake.input.refits) if folds else []
    return problem, fitting.plan(problem, settings, folds, refits)


def read_kernel_choice(snakemake: Any) -> tuple[Model, bool]:
    """The model that a wildcard names, and whether times are paired. A matrix decides for auto."""
    settings = FitSettings(model=snakemake.wildcards.model)
    if not snakemake.input:
        return settings.model, False
    problem = _problem(snakemake.input[0])
    return settled(problem, settings).model, problem.is_paired


def _problem(path: str) -> Problem:
    return matrix_problem(files.read_table(Path(path)).astype(float), path)
