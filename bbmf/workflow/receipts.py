"""The checksum of each file that a job wrote, which tells a working file from a damaged one.

Snakemake takes any output that exists for good, whatever has happened to it since.
"""

import shutil
from collections.abc import Iterable
from pathlib import Path

from bbmf.base import files
from bbmf.workflow import RESULTS
from bbmf.workflow.folder import PRIVATE

RECEIPTS = RESULTS / PRIVATE / "receipts"


def write(outputs: Iterable[str]) -> None:
    for output in map(Path, outputs):
        if output.exists():  # Snakemake makes a `touch` output later
            files.write_text(_checksum(output), RECEIPTS / output)


def changed(folder: Path) -> list[Path]:
    """The outputs in `folder` that are gone, or are not what their jobs wrote."""
    return [
        folder / output
        for output in _outputs(folder)
        if _checksum(folder / output).encode() != (folder / RECEIPTS / output).read_bytes()
    ]


def discard(output: Path, folder: Path) -> None:
    """Remove an output and its receipt, so that its job is done again when it is needed."""
    if output.is_dir():
        shutil.rmtree(output)
    output.unlink(missing_ok=True)
    (folder / RECEIPTS / output.relative_to(folder)).unlink(missing_ok=True)


def _outputs(folder: Path) -> list[Path]:
    receipts = (path for path in (folder / RECEIPTS).rglob("[!.]*") if path.is_file())
    return sorted(path.relative_to(folder / RECEIPTS) for path in receipts)


def _checksum(path: Path) -> str:
    if path.is_dir():
        # Snakemake adds a hidden time stamp once the job has ended.
        return " ".join(map(_checksum, sorted(path.glob("[!.]*"))))
    return files.sha256(path) if path.exists() else "absent"
