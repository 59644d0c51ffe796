"""Which of a folder's files may be a cohort's, judged by their names alone."""

import os
from pathlib import Path
from typing import NamedTuple

from bbmf.copynumber.calling_settings import CallingSettings
from bbmf.copynumber.cohort_files import FILES, RECORD
from bbmf.copynumber.samples import TABLE_EXTENSIONS

_MARKS_OF_OUTPUT = (RECORD, "W.tsv", ".bbmf")


class Contents(NamedTuple):
    files: list[Path]
    strays: list[Path]


def folder_contents(folder: Path, settings: CallingSettings) -> Contents:
    """Tables if there are any; else those of subfolders, as callers make one for each sample."""
    paths = _entries(folder, settings)
    # A broken link stays among the files, so that its sample is missed aloud.
    files = [path for path in paths if path.is_file() or not path.exists()]
    tables = [path for path in files if TABLE_EXTENSIONS.search(path.name)]
    here = folder.resolve()
    subfolders = [
        path for path in paths if path.is_dir() and not here.is_relative_to(path.resolve())
    ]
    if tables or not subfolders:
        chosen = tables or files
        return Contents(chosen, sorted(set(paths) - set(chosen)))
    contents = Contents([], files)
    for subfolder in subfolders:
        inner = folder_contents(subfolder, settings)
        contents.files.extend(inner.files)
        contents.strays.extend(inner.strays)
    return contents


def _entries(folder: Path, settings: CallingSettings) -> list[Path]:
    """Without hidden files, Excel's lock files, bbmf's output and the files that options name."""
    named = {os.path.realpath(path) for path in (settings.regions, *settings.features) if path}
    output = FILES if (folder / RECORD).exists() else ()
    return sorted(
        path
        for path in folder.iterdir()
        if not path.name.lower().startswith((".", "~$", "readme", "__macosx"))
        and path.name not in output
        and not (named and os.path.realpath(path) in named)
        and not (path.is_dir() and any((path / mark).exists() for mark in _MARKS_OF_OUTPUT))
    )
