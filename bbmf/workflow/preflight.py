"""Find what is wrong with a run before Snakemake starts, so that it costs seconds and no result."""

from pathlib import Path

from bbmf.analysis.reading import check_annotations
from bbmf.base.errors import InputError
from bbmf.copynumber import Cohort, binarize
from bbmf.model.problem import Problem
from bbmf.posterior import storage
from bbmf.report import outputs
from bbmf.workflow import configuration
from bbmf.workflow.configuration import Config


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
            cohort = binarize(
                inputs, configuration.calling_settings(config), **configuration.subset(config)
            )
            Problem(cohort.matrix)
            samples, sources = cohort.samples, cohort.sources
    except InputError as problem:
        problems.append(str(problem))
    try:
        check_annotations(configuration.annotation_settings(config), samples)
    except InputError as problem:
        problems.append(str(problem))
    if problems:
        raise InputError("\n".join(problems))
    return [*sources, *configuration.paths(config["annotations"])]


def expected_files(command: str, config: Config) -> list[str]:
    """Names that the command will publish. The rest are checked once they exist."""
    if command == "reproduce":
        return ["report.html"]
    figures = outputs.figure_names(config["rank"], configuration.annotation_settings(config))
    return [
        *(f"data/{name}" for name in Cohort.FILES),
        *(f"fit/{name}" for name in storage.FILES),
        *(f"figures/{name}.{kind}" for name in figures for kind in ("png", "pdf")),
        "report.html",
    ]
