"""From what the user named, be it files, folders or sample sheets, to tables of known format."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from bbmf.base.errors import InputError
from bbmf.dataset.calling_settings import CallingSettings
from bbmf.readers.folders import Contents, folder_contents
from bbmf.readers.formats import matrix, recognise
from bbmf.readers.sample_sheet import Entry, describes_samples, is_sheet, read_sheet
from bbmf.readers.samples import Sample
from bbmf.readers.segments import has_coordinates
from bbmf.readers.value_columns import SideTable
from bbmf.tables import bounds
from bbmf.tables.messages import Notes, Problems, listing
from bbmf.tables.table import Table
from bbmf.tables.vocabulary import CHROMOSOME

_LARGEST_SHEET = 10_000_000
_STRAY = "Skipped what does not look like a caller's file; name a file itself to have it read"


class Source(NamedTuple):
    table: Table
    format: str
    entries: list[Entry]  # the rows of sample sheets that list it
    is_from_folder: bool = False


class Sources:
    """Opens one file at a time, so that memory holds one file and not the cohort."""

    def __init__(self, settings: CallingSettings, problems: Problems, notes: Notes) -> None:
        self.settings, self.problems, self.notes = settings, problems, notes
        self.checksums: dict[Path, str] = {}
        self.columns = 0  # of the matrix that copy numbers will make
        self._samples = 0
        self.facts: dict[str, Entry] = {}  # by sample, from sheets without files
        self.passed_over: list[str] = []  # why each side table could not be read

    def open_all(self, inputs: Sequence[Path]) -> Iterator[Source]:
        listed: dict[str, list[Entry]] = {}
        paths = list({os.path.realpath(path): path for path in inputs}.values())
        for path in [path for path in paths if len(paths) == 1 or not self._took_facts(path)]:
            with self.problems.catching(path):
                if path.is_dir():
                    yield from self._open_folder(path)
                elif is_sheet(table := Table(path, self.problems)):
                    for entry in read_sheet(table):
                        listed.setdefault(os.path.realpath(entry.file or ""), []).append(entry)
                    self.accept(table)
                else:
                    yield self._source(table, [])
        for entries in listed.values():
            with self.problems.catching(path := entries[0].file or Path()):
                yield self._source(Table(path, self.problems), entries)

    @contextmanager
    def reading(self, source: Source) -> Iterator[None]:
        """Record a source as used, or as passed over, or record what is wrong with it."""
        path = source.table.path
        with self.problems.catching(path), self._passing_over(path, source.is_from_folder):
            yield
            self.accept(source.table)

    @contextmanager
    def _passing_over(self, path: Path, is_from_folder: bool = True) -> Iterator[None]:
        try:
            yield
        except SideTable as error:
            if not is_from_folder:
                raise
            self.passed_over.append(str(error))
            self.notes.add(_STRAY, path.name)

    def _took_facts(self, path: Path) -> bool:
        """A sheet without files is read first, as its purities are needed for the others."""
        with suppress(InputError, OSError):  # to be reported when the file is opened in its turn
            is_small = path.is_file() and path.stat().st_size < _LARGEST_SHEET
            if is_small and describes_samples(table := Table(path, self.problems)):
                with self.problems.catching(path):
                    for entry in read_sheet(table):
                        if self.facts.setdefault(entry.sample or "", entry) is not entry:
                            self.problems.append(
                                f"{entry.place}: {entry.sample!r} has a row already. Keep one."
                            )
                    self.accept(table)
                return True
        return False

    def count_samples(self, count: int) -> None:
        """Refuse a matrix that would be too large, before the time and memory are spent on it."""
        self._samples += count
        bounds.check_cells(self._samples, self.columns, "The cohort")

    @property
    def is_too_large(self) -> bool:
        return self._samples * self.columns > bounds.MAX_CELLS

    def match_facts(self, samples: Sequence[Sample]) -> None:
        """Say which samples the sheets without files do not describe."""
        others = [s.name for s in samples if not self.facts.keys() & {s.name, s.name_without_fit}]
        if self.facts and len(others) == len(samples):
            raise InputError(
                f"{next(iter(self.facts.values())).place}: none of this sheet's samples "
                f"({listing(self.facts, 3)}) is in the cohort ({listing(others, 3)}). "
                "Use the same names."
            )
        self.notes.add(
            "Kept, though the sample sheet has no row for them", *(others if self.facts else ())
        )

    def accept(self, table: Table) -> None:
        """Record that a table was used, once all that it has to say is said."""
        self.checksums[table.path] = table.sha256
        self.notes.extend(table.notes)

    def _source(self, table: Table, entries: list[Entry]) -> Source:
        if describes_samples(table):
            raise InputError(
                f"{table.path}: this describes samples, and names no files. Give the callers' "
                "files beside it, or make it a sample sheet with a column 'file'."
            )
        if (name := recognise(table, self.settings)) is None:
            if table.has("sample") and table.has("purity", "ploidy", "patient", "time", "sex"):
                read_sheet(table)  # which names the columns that keep it from being a sheet
            raise InputError(
                f"{table.place(table.header_line)}: the columns {listing(map(repr, table.header))} "
                "are not those of segments, arms, a 0/1 matrix or a sample sheet with a column "
                "'file'. Add a header if there is none, give --format, or name the columns, as in "
                "--columns chromosome=NAME,start=NAME,end=NAME,value=NAME."
            )
        return Source(table, name, entries)

    def _open_folder(self, folder: Path) -> Iterator[Source]:
        """A 0/1 table beside other tables is no sample, so matrices count only when alone."""
        files, strays = _contents(folder, self.settings)
        matrices = []
        for path in files:
            with self.problems.catching(path):
                table = Table(path, self.problems)
                if _is_about_copy_number(table, self.settings):
                    with self._passing_over(path):
                        yield self._source(table, [])._replace(is_from_folder=True)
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


def _contents(folder: Path, settings: CallingSettings) -> Contents:
    return folder_contents(folder, settings, partial(_is_data, settings=settings))


def _is_data(path: Path, settings: CallingSettings) -> bool:
    """False for a download's manifest, say. True for a damaged file, so that it is reported."""
    try:
        table = Table(path, Problems())
        return _is_about_copy_number(table, settings)
    except (InputError, OSError):
        return True


def _is_about_copy_number(table: Table, settings: CallingSettings) -> bool:
    """Generous, so that a damaged file is reported and not skipped."""
    if table.has(*CHROMOSOME) or has_coordinates(table, settings):
        return True
    try:
        return recognise(table, CallingSettings()) not in (None, "matrix")
    except SideTable:  # a format that bbmf knows of, and will say why it does not read
        return True


def input_files(inputs: Sequence[Path | str], settings: CallingSettings) -> list[Path]:
    """Every file that `binarize` would open. Faults are left for it to report, all together."""
    files = []
    ignored = Problems()
    for path in map(Path, inputs):
        with ignored.catching(path):
            if path.is_dir():
                files += _contents(path, settings).files
            else:
                files.append(path)
                if is_sheet(table := Table(path, ignored)):
                    files += [entry.file for entry in read_sheet(table) if entry.file]
    files += settings.files
    return [path for path in dict.fromkeys(files) if os.access(path, os.R_OK)]
