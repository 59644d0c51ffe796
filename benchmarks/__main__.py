"""Run the sections asked for, and write their table and figures."""

import logging
import sys
import tempfile
import time
import traceback
from collections.abc import Iterator
from pathlib import Path
from pkgutil import resolve_name

import click
from threadpoolctl import threadpool_limits

from bbmf.inference import fitting
from bbmf.model.models import MODELS
from benchmarks import results
from benchmarks.bench import Bench
from benchmarks.measurement import Measurement, Unavailable, unmeasured
from benchmarks.peers.client import installed_peers

USUAL = {
    "patterns": "biology:measure_patterns",
    "seeds": "biology:measure_seeds",
    "halves": "biology:measure_halves",
    "shuffles": "biology:measure_shuffles",
    "trisomies": "biology:measure_trisomies",
    "confirmed": "solid:measure_confirmed",
    "peer_links": "solid:measure_peers",
    "solid_seeds": "solid:measure_seeds",
    "types": "solid:measure_types",
    "false_links": "solid:measure_false_links",
    "strata": "strata:measure_patterns",
    "false_strata": "strata:measure_shuffles",
    "carriers": "carriers:measure",
    "peaks": "peaks:measure_agreement",
    "false_peaks": "peaks:measure_rotations",
    "peak_cost": "peaks:measure_cost",
    "genotypes": "genotypes:measure_genotypes",
    "lymphoma": "genotypes:measure_lymphoma",
    "false_genotypes": "genotypes:measure_shuffles",
    "atlas": "atlas:measure_entries",
    "atlas_myeloma": "atlas:measure_myeloma",
    "atlas_sizes": "atlas:measure_sizes",
    "false_atlas": "atlas:measure_shuffles",
    "hidden": "hidden:measure",
    "replication": "replication:measure",
    "flags": "replication:measure_flags",
    "calibration": "accuracy:measure_calibration",
    "scenario_2": "accuracy:measure_scenario_2",
    "recovery": "accuracy:measure_recovery",
    "ranks": "accuracy:measure_ranks",
    "extra_factors": "accuracy:measure_extra_factors",
    "support": "support:measure_commpass",
    "support_breast": "support:measure_breast",
    "support_tcga": "support:measure_tcga",
    "factors": "biology:measure_factors",
    "genome_sweep": "samplers:measure_genome",
    "samplers": "samplers:measure",
    "kernel": "sweep:measure",
    "truth": "truth:measure",
    "mixing": "mixing:measure",
    "draws": "draws:measure",
    "one_sample": "one_sample:measure",
    "greedy": "greedy:measure",
    "cores": "cores:measure",
    "scaling": "scaling:measure",
    "start": "commands:measure_start",
    "workflow": "commands:measure_workflow",
    "auto": "commands:measure_auto",
    "cells": "commands:measure_cells",
}
ON_REQUEST = {
    "pan_cancer": "strata:measure_pan_cancer",
    "stratified": "commands:measure_stratified",
    "wide": "commands:measure_wide",
    "large": "commands:measure_large",
    "paired": "paired:measure",
    "britroc": "paired:measure_britroc",
    "agreement": "agreement:measure",
    "least_error": "least_error:measure",
    "binarize": "binarize:measure",
    "cox": "cox:measure",
    "prediction": "accuracy:measure_prediction",
    "assignment": "accuracy:measure_assignment",
}
SECTIONS = USUAL | ON_REQUEST
FAILED = "the section failed"


@click.command(context_settings={"help_option_names": ["-h", "--help"]})
@click.argument("sections", nargs=-1, type=click.Choice(list(SECTIONS)))
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default="results/benchmarks",
    show_default=True,
    help="Folder for the table and the figures.",
)
@click.option(
    "--minutes",
    type=click.FloatRange(0, min_open=True),
    default=60,
    show_default=True,
    help="After this long, a large fit is stopped and no section begins.",
)
@click.option(
    "--sets",
    type=click.IntRange(1),
    default=1,
    help="Fit this many times the usual number of synthetic sets, for closer figures of accuracy.",
)
@click.option("--toy", is_flag=True, help="Tiny sizes, to check that everything runs. In OUT/toy.")
def main(sections: tuple[str, ...], out: Path, minutes: float, sets: int, toy: bool) -> None:
    """Measure bbmf beside its peers. benchmarks/README.md describes the sections."""
    deadline = time.monotonic() + 60 * minutes
    out = out / "toy" if toy else out
    try:
        out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise click.BadParameter(
            f"cannot make {out}: {error.strerror}.", param_hint="--out"
        ) from None
    # Short chains and patchy cohorts draw warnings that have no bearing on speed.
    logging.getLogger("bbmf").setLevel(logging.ERROR)
    for model in MODELS.values():
        fitting.compile_kernels(model())
    failed = False
    # With BLAS held to one thread, a figure for one core is one.
    with tempfile.TemporaryDirectory() as scratch, installed_peers() as peers, threadpool_limits(1):
        bench = Bench(peers, Path(scratch), toy, deadline, sets)
        try:
            for section in dict.fromkeys(sections or USUAL):
                failed |= any(row.measure == FAILED for row in _run(section, bench, out))
        finally:  # an interrupted run keeps the sections that it finished
            results.write_summary(out, SECTIONS, toy)
    click.echo(f"The table and the figures are in {out}.")
    sys.exit(int(failed))


def _run(section: str, bench: Bench, out: Path) -> list[Measurement]:
    click.secho(section, bold=True)
    if not bench.seconds_left:
        click.echo("  Out of time. Run this section alone, or raise --minutes.")
        return []
    began, rows = time.monotonic(), []
    for row in _measure(section, bench):
        click.echo(row.line())
        rows.append(row)
    results.save_section(out, section, rows)
    click.echo(f"  ({time.monotonic() - began:.0f} s)")
    return rows


def _measure(section: str, bench: Bench) -> Iterator[Measurement]:
    try:
        yield from resolve_name(f"benchmarks.{SECTIONS[section]}")(bench)
    except Unavailable as reason:
        yield unmeasured(section, "the rest of the section", "", reason)
    except Exception as error:  # the other sections are still worth having
        traceback.print_exc()
        yield unmeasured(section, FAILED, "", error)


if __name__ == "__main__":
    main()
