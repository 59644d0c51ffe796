"""The commands that do one step, in this process."""

import logging
import shutil
from pathlib import Path
from typing import Any

import click

from bbmf.base.errors import InputError
from bbmf.base.prose import counted, listed
from bbmf.cli import options

logger = logging.getLogger(__name__)


@click.command(short_help="Turn copy-number files into a 0/1 matrix.")
@options.inputs
@options.out
@options.calling
@options.stratifying
def binarize(
    inputs: tuple[Path, ...],
    out: Path,
    strata: tuple[str, ...],
    annotations: tuple[Path, ...],
    **calling: Any,
) -> None:
    """Call each chromosome arm as gained, lost or normal, and write the matrix to fit.

    INPUT is a caller's file, a folder of them, or a sample sheet.
    """
    from bbmf.calling import binarization
    from bbmf.dataset.calling_settings import CallingSettings
    from bbmf.workflow.folder import claim

    if annotations and not strata:
        logger.warning("Here --annotations is used only for the columns that --strata names.")
    cohort = binarization.binarize(inputs, CallingSettings(**calling), (), annotations, strata)
    with claim(out, "binarize", [*cohort.sources, *annotations]) as folder:
        cohort.save(folder.staging)
        folder.publish()
    size = " × ".join(map(counted, cohort.matrix.shape, ("sample", "feature")))
    logger.info("Wrote %s: %s.", out / "matrix.tsv", size)


@click.command(short_help="Find the factors of a 0/1 matrix.")
@click.argument("matrix", type=options.FILE)
@options.out
@options.fitting
def fit(matrix: Path, out: Path, threads: int | None, **fitting: Any) -> None:
    """Find the factors of MATRIX: samples in rows, and cells of 0, 1 or NA.

    If it is interrupted, the same command resumes from the chains' checkpoints.
    """
    from bbmf.model.settings import FitSettings

    settings = FitSettings(**fitting)

    from bbmf.inference.fitting import fit_dataset
    from bbmf.posterior import storage
    from bbmf.readers.formats.matrix import read_dataset
    from bbmf.workflow.folder import claim

    dataset = read_dataset(matrix)
    with claim(out, "fit", [matrix]) as folder:
        folder.check(storage.FILES)
        checkpoints = folder.private / "checkpoints"
        result = fit_dataset(dataset, settings, threads=threads, checkpoints=checkpoints)
        result.save(folder.staging)
        folder.publish()
        shutil.rmtree(checkpoints, ignore_errors=True)
    click.echo(repr(result))
    logger.info("Wrote the fit to %s.", out)


@click.command(short_help="Place new samples on a saved fit's factors.")
@click.argument("fit_dir", type=click.Path(path_type=Path))
@options.inputs
@options.out
@options.new_samples
@options.stratifying
def assign(
    fit_dir: Path,
    inputs: tuple[Path, ...],
    out: Path,
    strata: tuple[str, ...],
    annotations: tuple[Path, ...],
    **changes: Any,
) -> None:
    """Give the probability that each sample in INPUT carries each factor of the fit in FIT_DIR.

    Copy number is called with the fit's own settings, and columns are matched by name. The calls
    go to data/, and report.html shows each sample. For research only.
    """
    from bbmf.calling.binarization import Grouping
    from bbmf.calling.new_samples import binarize_like
    from bbmf.dataset.files import FILES
    from bbmf.inference.assignment import assign_features, check_strata
    from bbmf.posterior.fit import load
    from bbmf.report.assignment_page import assignment_report
    from bbmf.workflow.folder import claim

    saved = load(fit_dir)
    calling = saved.summary.get("calling", {})
    usual = saved.summary.get("strata", ())
    strata = tuple(f"stratum={text}" if text in saved.dataset.strata else text for text in strata)
    grouping = Grouping((), strata, annotations, usual, is_for_fitting=False)
    cohort = binarize_like(inputs, calling, saved.features, grouping, **options.typed(changes))
    check_strata(saved, cohort.qc)
    assignment = assign_features(saved, cohort.matrix, cohort.features, cohort.qc)
    with claim(out, "assign", [*cohort.sources, *annotations]) as folder:
        assignment.save(folder.staging)
        place = Path()
        try:
            folder.check(["report.html", *(f"data/{name}" for name in FILES)])
        except InputError:  # as in the folder of a run, whose own page and calls must stay
            place = Path("assigned")
        cohort.save(folder.staging / place / "data")
        assignment_report(folder.staging / place / "report.html", saved, assignment, cohort)
        folder.publish()
    if len(unlike := assignment.W.index[assignment.resemblance["unlike_cohort"]]):
        logger.warning("Unlike the fitted cohort, so their factors mean little: %s", listed(unlike))
    samples, page = counted(len(assignment.W), "sample"), out / place / "report.html"
    logger.info("Wrote the factors of %s to %s. Open %s.", samples, out, page)
