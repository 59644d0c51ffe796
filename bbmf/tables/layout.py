"""Find a table's header and separator from its first lines."""

import csv
import io
import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from bbmf.base.errors import InputError
from bbmf.tables.bounds import MAX_COLUMNS
from bbmf.tables.vocabulary import COLUMN_WORDS, MISSING, SAMPLE, column_key

MAX_LINE_BYTES = 100 * MAX_COLUMNS
_HEAD_LINES = 40
_HEAD_BYTES = 1 << 22
_MAX_PREAMBLE_LINES = 100_000  # a VCF has a line for each contig
_COMMENT = re.compile(r'"?(#|@[A-Z]{2}\b|```|sep=.$|track\b.*=|browser (position|hide|pack|full))')
# Spreadsheets save a wrapped heading as a quoted cell with a line break in it.
_OPEN_CELL = re.compile(rb'(^|[\t,;])"([^"\t]|""){0,500}\Z')
_REST_OF_CELL = re.compile(rb'([^"\t]|""){0,500}"([\t,;][^\n]*)?(\n|\Z)')
_NAME_WITH_A_SPACE = re.compile(r"(^Chromosome) (?=Arm\b)|(\b\d\d) (?=\(\d\dq\))", re.I)
_VALUE = re.compile(r"-?[\d.,]+|true|false|yes|no", re.I)


class Layout(NamedTuple):
    separator: str
    header: list[str]
    header_line: int
    body_offset: int
    preamble: list[str]
    first_rows: list[list[str]]


class _Line(NamedTuple):
    number: int
    text: str
    end_offset: int


class _Reading(NamedTuple):
    """How the first lines look under one separator. `rows` starts with the header."""

    separator: str
    rows: list[list[str]]
    has_known_names: bool = False


def find_layout(text: bytes, path: Path) -> Layout:
    comments, head = _first_lines(text, path)
    # The last comment may be the header itself, as in `#chromosome start end`.
    lines = comments[-1:] + head
    readings = []
    for separator in "\t;,| ":
        if reading := _read_with(separator, [line.text for line in lines], len(lines) - len(head)):
            readings.append(reading)
            if separator == "\t" and len(reading.rows[0]) > 1:
                break
    if not readings:
        readings = [_Reading("\t", [split_line(line.text, "\t") for line in head or lines])]
    best = max(readings, key=lambda reading: (reading.has_known_names, len(reading.rows[0]) > 1))
    header, *rows = best.rows
    line = lines[-len(best.rows)]
    if len(header) > MAX_COLUMNS:
        raise too_wide(path, line.number)
    preamble = [above.text for above in comments + head if above.number < line.number]
    return Layout(best.separator, header, line.number, line.end_offset, preamble, rows)


def is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line))


def split_line(line: str, separator: str) -> list[str]:
    """A line's fields, without their quotes and the spaces around them."""
    if '"' in line:
        line = line.strip() if separator == " " else line
        # R's write.table escapes a quote with a backslash, where all others double it.
        for attempt in (line.replace('\\"', '""'), line):
            reader = csv.reader([attempt], delimiter=separator, skipinitialspace=True, strict=True)
            try:
                return [field.strip() for field in next(reader)]
            except csv.Error:
                continue
    fields = line.split() if separator == " " else map(str.strip, line.split(separator))
    return [_unquoted(field) for field in fields] if '"' in line else list(fields)


def usual_width(rows: list[list[str]]) -> int:
    """The commonest number of fields in a row."""
    counts = Counter(map(len, rows))
    return max(counts, key=lambda width: (counts[width], width), default=0)


def too_wide(path: Path, line: int) -> InputError:
    return InputError(
        f"{path}, line {line}: the line is over the limit of {MAX_COLUMNS:,} columns or "
        f"{MAX_LINE_BYTES // 10**6} MB. Check that the file is a table, or use fewer columns."
    )


def _unquoted(field: str) -> str:
    return field[1:-1] if field.count('"') == 2 and field[0] == field[-1] == '"' else field


def _first_lines(text: bytes, path: Path) -> tuple[list[_Line], list[_Line]]:
    """The opening comments, and the first lines after them. Blank lines are passed over."""
    stream = io.BytesIO(text)
    comments: list[_Line] = []
    head: list[_Line] = []
    number = 0
    while number < _MAX_PREAMBLE_LINES:
        start, raw = stream.tell(), stream.readline(MAX_LINE_BYTES)
        if len(raw) == MAX_LINE_BYTES:
            raise too_wide(path, number + 1)
        while raw.count(b'"') % 2 and _OPEN_CELL.search(raw) and not raw.startswith(b"#"):
            if not (rest := _REST_OF_CELL.match(text, stream.tell())):
                break
            stream.seek(rest.end())
            raw = text[start : rest.end()]
        number += raw.count(b"\n") + (not raw.endswith(b"\n"))
        line = _Line(number, raw.decode().rstrip("\n").replace("\n", " "), stream.tell())
        if line.text.strip(' \t,;"'):
            (comments if not head and is_comment(line.text) else head).append(line)
        if not raw or len(head) == _HEAD_LINES or (len(head) > 4 and stream.tell() > _HEAD_BYTES):
            break
    if not comments and not head:
        raise InputError(f"{path}: the file is empty. Export it again, or leave it out.")
    return comments, head


def _read_with(separator: str, lines: list[str], comments: int) -> _Reading | None:
    if separator == " ":
        lines = [_NAME_WITH_A_SPACE.sub(r"\1\2", line) for line in lines]
    rows = [split_line(line, separator) for line in lines]
    later = rows[max((len(rows) - 1) // 2, min(comments, len(rows) - 1)) :]  # data, not titles
    width = usual_width(later)
    if width < 2:
        return None
    fits = [width - len(row) in (0, 1) for row in rows]  # R's header lacks the row names' field
    known = [
        i for i, row in enumerate(rows) if _has_known_names(row) and (fits[i] or i >= comments)
    ]
    if known:
        index = max(known, key=lambda i: (fits[i], i >= comments))
        return _Reading(separator, rows[index:], has_known_names=True)
    filled = max(sum(map(bool, row)) for row in later)
    candidates = [
        i
        for i, row in enumerate(rows)
        if not _is_title(row, filled) and (fits[i] or (separator != " " and i >= comments))
    ]
    index = _likeliest_header(rows, candidates, comments)
    if len(rows[index]) == 1 and column_key(rows[index][0]) in COLUMN_WORDS:
        return None  # one column, whose cells happen to hold the separator
    return _Reading(separator, rows[index:])


def _has_known_names(row: list[str]) -> bool:
    names = [field for field in row[:100] if not field[:1].isdigit()]
    return len(COLUMN_WORDS.intersection(map(column_key, names))) >= 3


def _is_title(row: list[str], usually_filled: int) -> bool:
    """A title or a `key, value` line, perhaps padded by a spreadsheet to the table's width."""
    filled = sum(map(bool, row))
    is_padded = filled == 1 < min(usually_filled, len(row)) and bool(row[0])
    return is_padded or filled < min(3, usually_filled - 1)


def _likeliest_header(rows: list[list[str]], candidates: list[int], comments: int) -> int:
    """A row that starts with a word for `sample`, else names over numbers, else the first."""
    for index in candidates:
        is_named = column_key(rows[index][0]) in (*SAMPLE, "chromosomearm")
        if index >= comments and is_named:
            return index
        if index >= comments and _has_values(rows[index]):
            if index > comments and _heads_numbers(rows[index - 1], rows[index:]):
                return index - 1
            break
        if is_named and any(map(_has_values, rows[index + 1 : index + 2])):
            return index
    return next((i for i in candidates if i >= comments), min(comments, len(rows) - 1))


def _heads_numbers(row: list[str], below: list[list[str]]) -> bool:
    """Whether distinct words stand over nothing but numbers, as no row of data would."""
    names = {cell.lower() for cell in row}
    cells = {cell.lower() for each in below for cell in each[1:100]} - MISSING
    fits = len(below[0]) - len(row) in (0, 1) and len(below[0]) > 2
    is_distinct = len(names) == len(row) and names.isdisjoint(MISSING - {""})
    return fits and is_distinct and all(map(_VALUE.fullmatch, cells))


def _has_values(row: list[str]) -> bool:
    return any(map(_VALUE.fullmatch, row[1:100]))
