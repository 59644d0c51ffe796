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
def binarize(inputs: tuple[Path, ...], out: Path, **calling: Any) -> None:
    """Call each chromosome arm as gained, lost or normal, and write the matrix to fit.

    INPUT is a caller's file, a folder of them, or a sample sheet.
    """
    from bbmf import copynumber
    from bbmf.workflow.folder import claim

    settings = copynumber.CallingSettings(**calling)
    cohort = copynumber.binarize(inputs, settings)
    with claim(out, "binarize", cohort.sources) as folder:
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

    from bbmf.copynumber import matrix_provenance, read_matrix
    from bbmf.copynumber.cohort import matrix_problem
    from bbmf.inference.fitting import fit_problem
    from bbmf.posterior import storage
    from bbmf.workflow.folder import claim

    problem = matrix_problem(read_matrix(matrix), matrix)
    provenance = matrix_provenance(matrix)
    with claim(out, "fit", [matrix]) as folder:
        folder.check(storage.FILES)
        checkpoints = folder.private / "checkpoints"
        result = fit_problem(
            problem, settings, threads=threads, checkpoints=checkpoints, provenance=provenance
        )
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
def assign(fit_dir: Path, inputs: tuple[Path, ...], out: Path, **changes: Any) -> None:
    """Give the probability that each sample in INPUT carries each factor of the fit in FIT_DIR.

    Copy number is called with the fit's own settings, and columns are matched by name. The calls
    go to data/, and report.html shows each sample. For research only.
    """
    from bbmf import copynumber
    from bbmf.inference.assignment import assign_features
    from bbmf.posterior.storage import load
    from bbmf.report.assignment_page import assignment_report
    from bbmf.workflow.folder import claim

    saved = load(fit_dir)
    calling = saved.summary.get("calling", {})
    cohort = copynumber.binarize_like(inputs, calling, saved.features, **options.typed(changes))
    assignment = assign_features(saved, cohort.matrix, cohort.features, cohort.samples)
    with claim(out, "assign", cohort.sources) as folder:
        assignment.save(folder.staging)
        place = Path()
        try:
            folder.check(["report.html", *(f"data/{name}" for name in cohort.FILES)])
        except InputError:  # as in the folder of a run, whose own page and calls must stay
            place = Path("assigned")
        cohort.save(folder.staging / place / "data")
        assignment_report(folder.staging / place / "report.html", saved, assignment, cohort)
        folder.publish()
    if len(unlike := assignment.W.index[assignment.resemblance["unlike_cohort"]]):
        logger.warning("Unlike the fitted cohort, so their factors mean little: %s", listed(unlike))
    samples, page = counted(len(assignment.W), "sample"), out / place / "report.html"
    logger.info("Wrote the factors of %s to %s. Open %s.", samples, out, page)
