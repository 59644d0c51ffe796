"""Run the sections asked for, and write their table and figure."""

import os
import sys
import tempfile
import traceback
from collections.abc import Iterator
from pathlib import Path
from pkgutil import resolve_name

import click
import pandas as pd
from llvmlite.binding import get_host_cpu_name
from threadpoolctl import threadpool_limits

from bbmf import files, fitting, provenance
from bbmf.plots.style import save_figure
from benchmarks import figure
from benchmarks.bench import Bench
from benchmarks.measurement import Measurement, rounded, unmeasured
from benchmarks.peers.client import installed_peers

SECTIONS = {
    "samplers": "samplers:measure",
    "mixing": "mixing:measure",
    "truth": "truth:measure",
    "greedy": "greedy:measure",
    "cores": "cores:measure",
    "scaling": "scaling:measure",
    "start": "commands:measure_start",
    "workflow": "commands:measure_workflow",
    "large": "commands:measure_large",
    "agreement": "agreement:measure",
}
ON_REQUEST = ("agreement",)
FAILED = "the section failed"


@click.command(context_settings={"help_option_names": ["-h", "--help"]})
@click.argument("sections", nargs=-1, type=click.Choice(list(SECTIONS)))
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default="results/benchmarks",
    show_default=True,
    help="Folder for the table and the figure.",
)
@click.option("--toy", is_flag=True, help="Tiny sizes, to check that everything runs.")
def main(sections: tuple[str, ...], out: Path, toy: bool) -> None:
    """Measure bbmf beside its peers. benchmarks/README.md describes the sections."""
    chosen = sections or [name for name in SECTIONS if name not in ON_REQUEST]
    results: list[tuple[str, Measurement]] = []
    try:
        for section, row in _measure(list(dict.fromkeys(chosen)), toy):
            results.append((section, row))
            click.echo(row.line())
    finally:  # an interrupted run keeps what it has
        if results:
            _write(results, out, toy)
    sys.exit(any(row.measure == FAILED for _, row in results))


def _measure(sections: list[str], toy: bool) -> Iterator[tuple[str, Measurement]]:
    fitting.compile_kernels()
    # With BLAS held to one thread, a figure for one core is one.
    with tempfile.TemporaryDirectory() as scratch, installed_peers() as peers, threadpool_limits(1):
        bench = Bench(peers, Path(scratch), toy)
        for section in sections:
            click.secho(section, bold=True)
            try:
                for row in resolve_name(f"benchmarks.{SECTIONS[section]}")(bench):
                    yield section, row
            except Exception as error:  # the other sections are still worth having
                traceback.print_exc()
                yield section, unmeasured(section, FAILED, "", error)


def _write(results: list[tuple[str, Measurement]], out: Path, toy: bool) -> None:
    table = pd.DataFrame(
        {"section": section, **row._asdict()}
        | {"value": rounded(row.value), "target": str(row.target or ""), "verdict": row.verdict}
        for section, row in results
    )
    files.write_table(table, out / "benchmarks.tsv", index=False)
    machine = {"processor": get_host_cpu_name(), "cores": os.cpu_count()}
    files.write_json({**machine, "toy": toy, "versions": provenance.versions()}, out / "run.json")
    title = "Toy sizes, which say nothing of speed" if toy else "bbmf against its targets"
    save_figure(figure.targets([row for _, row in results], title), out / "benchmarks")
    click.echo(f"Wrote {out / 'benchmarks.tsv'} and {out / 'benchmarks.png'}.")


if __name__ == "__main__":
    main()
