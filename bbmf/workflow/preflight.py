"""Find what is wrong with a run before Snakemake starts, so that it costs seconds and no result."""

import logging
from pathlib import Path

from bbmf.analysis.overlap import overlap
from bbmf.analysis.reading import check_annotations
from bbmf.base.errors import InputError
from bbmf.base.prose import listed
from bbmf.copynumber import Cohort
from bbmf.model.problem import Problem
from bbmf.posterior import storage
from bbmf.report import outputs
from bbmf.workflow import comparison, configuration
from bbmf.workflow.configuration import Config

logger = logging.getLogger(__name__)


def check_inputs(config: Config) -> list[Path]:
    """Read the user's files as the jobs will, and return them. Their problems are raised as one."""
    inputs = configuration.paths(config["input"])
    for path in inputs:
        if path.exists() and not (path.is_file() or path.is_dir()):
            raise InputError(f"{path} is a stream, which jobs cannot share. Save it to a file.")
    problems, samples = [], None
    sources: tuple[Path, ...] = ()
    try:
        if inputs:
            cohort = comparison.called_cohort(config, inputs)
            _check_matrix(cohort, config)
            samples, sources = cohort.samples, cohort.sources
    except InputError as problem:
        problems.append(str(problem))
    try:
        check_annotations(configuration.annotation_settings(config), samples)
    except InputError as problem:
        problems.append(str(problem))
    if problems:
        raise InputError("\n".join(problems))
    return [*sources, *configuration.paths(config["annotations"]), *comparison.saved_files(config)]


def _check_matrix(cohort: Cohort, config: Config) -> None:
    if not config["compare"]:
        Problem(cohort.matrix)
        return
    try:
        new = Problem(cohort.matrix, cohort.features, cohort.samples)
        warnings = overlap(comparison.saved_fit(config), new).warnings
    except InputError as problem:
        raise InputError(f"{listed(configuration.paths(config['input']))}: {problem}") from None
    for warning in warnings:
        logger.warning(warning)


def expected_files(command: str, config: Config) -> list[str]:
    """Names that the command will publish. The rest are checked once they exist."""
    if command == "reproduce":
        return ["report.html"]
    fitted = [
        *(f"data/{name}" for name in Cohort.FILES),
        *(f"fit/{name}" for name in storage.FILES),
    ]
    if config["compare"]:
        return [*fitted, *comparison.result_files(config)]
    figures = outputs.figure_names(config["rank"], configuration.annotation_settings(config))
    return [
        *fitted,
        *(f"figures/{name}.{kind}" for name in figures for kind in ("png", "pdf")),
        "report.html",
    ]
