"""From what the user named, be it files, folders or sample sheets, to tables of known format."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from bbmf.base.errors import InputError
from bbmf.copynumber.calling_settings import CallingSettings
from bbmf.copynumber.folders import folder_contents
from bbmf.copynumber.formats import matrix, recognise
from bbmf.copynumber.segments import has_coordinates
from bbmf.copynumber.sheet import Entry, is_sheet, read_sheet
from bbmf.tables.messages import Notes, Problems, listing
from bbmf.tables.table import Table
from bbmf.tables.vocabulary import CHROMOSOME

_STRAY = "Skipped what does not look like a caller's file; name a file itself to have it read"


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
                if path.is_dir():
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
                "are not those of segments, arms, a 0/1 matrix or a sample sheet with a column "
                "'file'. Add a header if there is none, give --format, or name the columns, as in "
                "--columns chromosome=NAME,start=NAME,end=NAME,value=NAME."
            )
        return Source(table, name, entries)

    def _open_folder(self, folder: Path) -> Iterator[Source]:
        """A 0/1 table beside other tables is no sample, so matrices count only when alone."""
        files, strays = folder_contents(folder, self.settings)
        matrices = []
        for path in files:
            with self.problems.catching(path):
                table = Table(path, self.problems)
                if _is_about_copy_number(table, self.settings):
                    yield self._source(table, [])
                elif table.first_rows and not is_sheet(table) and matrix.recognises(table):
                    matrices.append(path)
                else:
                    strays.append(path)
        if set(files) - set(strays) - set(matrices):
            strays += matrices
        elif matrices:
            yield from (self._source(Table(path, self.problems), []) for path in matrices)
        else:
            others = f", only {listing(path.name for path in strays)}" if strays else ""
            raise InputError(f"{folder}: no callers' files{others}. Name the files themselves.")
        self.notes.add(_STRAY, *sorted(path.name for path in strays))


def _is_about_copy_number(table: Table, settings: CallingSettings) -> bool:
    """Generous, so that a damaged file is reported and not skipped."""
    if table.has(*CHROMOSOME) or has_coordinates(table, settings):
        return True
    return recognise(table, CallingSettings()) not in (None, "matrix")


def input_files(inputs: Sequence[Path | str], settings: CallingSettings) -> list[Path]:
    """Every file that `binarize` would open. Faults are left for it to report, all together."""
    files = []
    ignored = Problems()
    for path in map(Path, inputs):
        with ignored.catching(path):
            if path.is_dir():
                files += folder_contents(path, settings)[0]
            else:
                files.append(path)
                if is_sheet(table := Table(path, ignored)):
                    files += [entry.file for entry in read_sheet(table)]
    files += filter(None, (settings.regions, *settings.features))
    return [path for path in dict.fromkeys(files) if os.access(path, os.R_OK)]
