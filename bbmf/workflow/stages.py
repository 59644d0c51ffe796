"""What the jobs of one fit read alike."""

from pathlib import Path
from typing import Any

from bbmf.base import files
from bbmf.copynumber.cohort import matrix_problem
from bbmf.inference import fitting, rank
from bbmf.model.problem import Problem
from bbmf.model.settings import FitSettings


def read_problem(snakemake: Any) -> tuple[Problem, FitSettings]:
    matrix = files.read_table(Path(snakemake.input.matrix)).astype(float)
    return matrix_problem(matrix, snakemake.input.matrix), FitSettings(**snakemake.params.settings)


def read_plan(snakemake: Any) -> tuple[Problem, fitting.Plan]:
    problem, settings = read_problem(snakemake)
    folds = [files.read_table(path, index=False) for path in snakemake.input.folds]
    return problem, fitting.plan(problem, settings, rank.summarise(folds) if folds else None)
