"""From an .xlsx workbook to tab-separated text, one line a row."""

import csv
import datetime
import io
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import openpyxl

from bbmf.base.errors import InputError
from bbmf.tables.bounds import MAX_LINES, MAX_WORKBOOK_BYTES, MAX_WORKBOOK_CELLS
from bbmf.tables.messages import Notes

_FIRST_ROWS = 40


def workbook_text(content: bytes, path: Path, notes: Notes) -> bytes:
    """The first visible sheet that holds a table, since a cover note may come before it."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and charts, not cells
            sheets = _filled_sheets(content, path)
            if len(sheets) > 1:
                sheets.sort(key=lambda sheet: not _is_table(sheet, path))
                notes.add(
                    "Only one sheet of the workbook was read", f"{sheets[0].title} in {path.name}"
                )
            return _sheet_text(sheets[0], path) if sheets else b""
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged workbook makes openpyxl raise errors of any kind
        raise InputError(
            f"{path}: not an .xlsx workbook, or a truncated or damaged one. "
            "Unpack it if it is a zip archive; otherwise save it again."
        ) from error


def _filled_sheets(content: bytes, path: Path) -> list[Any]:
    # zipfile never unpacks more than a member declares, so the declared sizes are a true bound.
    members = zipfile.ZipFile(io.BytesIO(content)).infolist()
    if sum(member.file_size for member in members) > MAX_WORKBOOK_BYTES:
        raise _too_large(path)
    workbook = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    visible = [sheet for sheet in workbook.worksheets if sheet.sheet_state == "visible"]
    return [sheet for sheet in visible if any(_rows(sheet, path))]


def _is_table(sheet: Any, path: Path) -> bool:
    return sum(len(row) > 1 for row in islice(_rows(sheet, path), _FIRST_ROWS)) > 1


def _sheet_text(sheet: Any, path: Path) -> bytes:
    rows = list(_rows(sheet, path))
    width = max(map(len, rows))
    if width * sum(map(bool, rows)) > MAX_WORKBOOK_CELLS:
        raise _too_large(path)
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    for row in rows:
        writer.writerow(row and row + [""] * (width - len(row)))
        if text.tell() > MAX_WORKBOOK_BYTES:
            raise _too_large(path)
    return text.getvalue().encode()


def _rows(sheet: Any, path: Path) -> Iterator[list[str]]:
    """Each row's cells, up to its last that is filled."""
    sheet.reset_dimensions()  # other programs often declare them wrongly
    cells = 0
    for number, row in enumerate(sheet.iter_rows()):
        cells += len(row)
        if cells > MAX_WORKBOOK_CELLS or number > MAX_LINES:
            raise _too_large(path)
        texts = ["" if cell.value is None else _cell_text(cell) for cell in row]
        while texts and not texts[-1]:
            texts.pop()
        yield texts


def _cell_text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    if type(value) is int and set(cell.number_format) == {"0"}:
        return str(value).zfill(len(cell.number_format))  # the 2 that Excel shows as 002
    return str(value).replace("\r", "").replace("\n", " ")


def _too_large(path: Path) -> InputError:
    return InputError(
        f"{path}: the workbook is over the limit of {MAX_WORKBOOK_CELLS:,} cells or "
        f"{MAX_WORKBOOK_BYTES // 10**6} MB decompressed. Save the table as text."
    )
