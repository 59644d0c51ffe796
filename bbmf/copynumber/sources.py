"""From what the user named, be it files, folders or sample sheets, to tables of known format."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from bbmf.copynumber.formats import recognise
from bbmf.copynumber.messages import Notes, Problems, listing
from bbmf.copynumber.samples import TABLE_EXTENSIONS
from bbmf.copynumber.settings import CallingSettings
from bbmf.copynumber.sheet import Entry, is_sheet, read_sheet
from bbmf.copynumber.tables.table import Table
from bbmf.copynumber.writing import FILES, RECORD
from bbmf.errors import InputError

_STRAY = "Skipped, as no copy-number tables; name a file itself to have it read"


class Source(NamedTuple):
    table: Table
    format: str
    entries: list[Entry]  # the rows of sample sheets that list it


class Sources:
    """Opens one file at a time, so that memory holds one file and not the cohort."""

    def __init__(self, settings: CallingSettings, problems: Problems, notes: Notes) -> None:
        self.settings, self.problems, self.notes = settings, problems, notes
        self.checksums: dict[Path, str] = {}

    def open_all(self, inputs: Sequence[Path]) -> Iterator[Source]:
        listed: dict[str, list[Entry]] = {}
        for path in {os.path.realpath(path): path for path in inputs}.values():
            with self.problems.catching(path):
                if os.path.isdir(path):  # noqa: PTH112, since Path.is_dir raises on a long name
                    yield from self._open_folder(path)
                elif is_sheet(table := Table(path, self.problems)):
                    for entry in read_sheet(table):
                        listed.setdefault(os.path.realpath(entry.file), []).append(entry)
                    self.accept(table)
                else:
                    yield self._source(table, [])
        for entries in listed.values():
            with self.problems.catching(entries[0].file):
                yield self._source(Table(entries[0].file, self.problems), entries)

    def accept(self, table: Table) -> None:
        """Record that a table was used, once all that it has to say is said."""
        self.checksums[table.path] = table.sha256
        self.notes.extend(table.notes)

    def _source(self, table: Table, entries: list[Entry]) -> Source:
        if (name := recognise(table, self.settings)) is None:
            raise InputError(
                f"{table.place(table.header_line)}: the columns {listing(map(repr, table.header))} "
                "are not those of segments, arms, a 0/1 matrix or a sample sheet. Name them, as in "
                "--columns chromosome=NAME,start=NAME,end=NAME,value=NAME, or give --format."
            )
        return Source(table, name, entries)

    def _open_folder(self, folder: Path) -> Iterator[Source]:
        """A 0/1 table beside other files is no sample, so matrices count only when alone."""
        files, strays = folder_files(folder, self.settings)
        content_only = CallingSettings(
            columns={role: name for role, name in self.settings.columns.items() if role == "sample"}
        )
        found, matrices, problems = False, [], len(self.problems)
        for path in files:
            with self.problems.catching(path):
                table = Table(path, self.problems)
                name = None if is_sheet(table) else recognise(table, content_only)
                if name not in (None, "matrix") or table.has(*self.settings.columns.values()):
                    found = True
                    yield self._source(table, [])
                else:
                    (matrices if name and table.first_rows else strays).append(path)
        if matrices and not found:
            yield from (self._source(Table(path, self.problems), []) for path in matrices)
        elif not found and len(self.problems) == problems:
            holds = (
                f"only {listing(path.name for path in strays)}" if strays else "no files to read"
            )
            raise InputError(
                f"{folder}: no copy-number tables, {holds}. Name the files themselves."
            )
        self.notes.add(_STRAY, *sorted(path.name for path in strays + matrices * found))


def folder_files(folder: Path, settings: CallingSettings) -> tuple[list[Path], list[Path]]:
    """The files that may be tables, and what else is there. Subfolders count if no file does."""
    try:
        paths = sorted(path for path in folder.iterdir() if not path.name.startswith((".", "~$")))
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}. Give a folder that can be read.") from None
    extras = {os.path.realpath(path) for path in (settings.regions, *settings.features) if path}
    own = FILES if (folder / RECORD).exists() else ()
    paths = [path for path in paths if path.name not in own and not _is_output(path)]
    paths = [path for path in paths if not extras or os.path.realpath(path) not in extras]
    candidates = [
        path
        for path in paths
        if (path.is_file() or not path.exists()) and not path.name.lower().startswith("readme")
    ]
    files = [path for path in candidates if TABLE_EXTENSIONS.search(path.name)]
    subfolders = [
        path
        for path in paths
        if path.is_dir() and not folder.resolve().is_relative_to(path.resolve())
    ]
    if not files and subfolders:
        nested = [folder_files(subfolder, settings) for subfolder in subfolders]
        return [file for inner, _ in nested for file in inner], [
            file for _, inner in nested for file in inner
        ] + candidates
    files = files or candidates
    return files, sorted(set(paths) - set(files))


def _is_output(path: Path) -> bool:
    return path.is_dir() and any((path / mark).exists() for mark in (RECORD, ".bbmf", "W.tsv"))


def input_files(inputs: Sequence[Path | str], settings: CallingSettings) -> list[Path]:
    """Every file that `binarize` would open. Faults are left for it to report, all together."""
    files = []
    ignored = Problems()
    for path in map(Path, inputs):
        with ignored.catching(path):
            if path.is_dir():
                files += folder_files(path, settings)[0]
            else:
                files.append(path)
                if is_sheet(table := Table(path, ignored)):
                    files += [entry.file for entry in read_sheet(table)]
    files += filter(None, (settings.regions, *settings.features))
    return [path for path in dict.fromkeys(files) if path.is_file()]
