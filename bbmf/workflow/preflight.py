"""Find what is wrong with a run before Snakemake starts, so that it costs seconds and no result."""

import logging
from pathlib import Path

from bbmf.atlas.presence import arm_dataset
from bbmf.base.errors import InputError
from bbmf.base.prose import listed
from bbmf.calling.cohort import Cohort
from bbmf.dataset.dataset import Dataset
from bbmf.model.plan import settled
from bbmf.posterior.fit import Fit
from bbmf.readers.clinical.annotations import check_headings, read_annotations
from bbmf.replication.overlap import overlap
from bbmf.tables.messages import Problems
from bbmf.workflow import configuration
from bbmf.workflow.configuration import Config
from bbmf.workflow.saved_fit import called_cohort

logger = logging.getLogger(__name__)


def check_inputs(config: Config, fit: Fit | None = None) -> list[Path]:
    """Read the user's files as the jobs will, and return them. Their problems are raised as one."""
    inputs = configuration.paths(config["input"])
    for path in inputs:
        if path.exists() and not (path.is_file() or path.is_dir()):
            raise InputError(f"{path} is a stream, which jobs cannot share. Save it to a file.")
    settings, problems, cohort = configuration.annotation_settings(config), Problems(), None
    with problems.catching(listed(inputs)):
        cohort = called_cohort(config, inputs, fit) if inputs else None
        if cohort:
            settled(cohort.dataset, configuration.fit_settings(config))
        if cohort and config["atlas"]:
            _check_arms(cohort, inputs)
        if cohort and fit:
            _check_overlap(fit, cohort.dataset, inputs)
    with problems.catching(listed(settings.files)):
        if cohort and settings.tables:
            read_annotations(settings, cohort.dataset.samples, bool(config["where"]))
        else:
            check_headings(settings)
    if problems:
        raise InputError("\n".join(problems))
    return [
        *(cohort.sources if cohort else ()),
        *settings.files,
        *configuration.saved_files(config),
    ]


def _check_arms(cohort: Cohort, inputs: list[Path]) -> None:
    try:
        arm_dataset(cohort)
    except InputError as problem:
        raise InputError(f"{listed(inputs)}: {problem}") from None


def _check_overlap(fit: Fit, new: Dataset, inputs: list[Path]) -> None:
    try:
        warnings = overlap(fit, new).warnings
    except InputError as problem:
        raise InputError(f"{listed(inputs)}: {problem}") from None
    for warning in warnings:
        logger.warning(warning)
