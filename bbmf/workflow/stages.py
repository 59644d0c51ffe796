"""What the jobs of one fit read alike."""

from pathlib import Path
from typing import Any

from bbmf import files, fitting, rank
from bbmf.problem import Problem
from bbmf.settings import FitSettings


def read_problem(snakemake: Any) -> tuple[Problem, FitSettings]:
    matrix = files.read_table(Path(snakemake.input.matrix)).astype(float)
    return Problem(matrix), FitSettings(**snakemake.params.settings)


def read_plan(snakemake: Any) -> tuple[Problem, fitting.Plan]:
    problem, settings = read_problem(snakemake)
    folds = [files.read_table(path, index=False) for path in snakemake.input.folds]
    return problem, fitting.plan(problem, settings, rank.summarise(folds) if folds else None)
