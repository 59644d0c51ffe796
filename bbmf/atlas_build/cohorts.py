"""From a study's files to the cohort of one of its cancers."""

import gzip
import hashlib
import zlib
from collections.abc import Sequence
from pathlib import Path

from bbmf.atlas_build.recipe import RECIPE, Study
from bbmf.base import files
from bbmf.base.errors import InputError
from bbmf.calling.binarization import binarize
from bbmf.calling.cohort import Cohort
from bbmf.dataset.calling_settings import CallingSettings


def take_copy(copy: Path, checksums: Sequence[str], path: Path) -> None:
    """Write a local copy's text to `path`, if it is the text that the recipe means."""
    try:
        text = gzip.decompress(copy.read_bytes()) if copy.suffix == ".gz" else copy.read_bytes()
    except (gzip.BadGzipFile, EOFError, zlib.error):
        text = b""
    if hashlib.sha256(text).hexdigest() not in checksums:
        raise InputError(
            f"{copy} does not have the checksum that {RECIPE} gives it. Fetch it again or, if it "
            "has changed and you trust it, add the sha256 of its uncompressed text there."
        )
    with files.atomic(path) as scratch:
        scratch.write_bytes(text)


def called(study: Study, cancer: str, folder: Path) -> Cohort:
    """As `bbmf run --events both` would call it."""
    values = study.cancers[cancer]
    return binarize(
        [folder / study.calls],
        CallingSettings(events="both", baseline=study.baseline),
        [f"{study.column}={values}"] if values else (),
        [folder / study.samples] if study.samples else (),
    )
