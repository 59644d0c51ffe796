"""A user's table: its columns by name, its cells, and its problems by line."""

import hashlib
import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from bbmf.base.errors import InputError
from bbmf.base.prose import counted, listed
from bbmf.tables.bounds import MAX_LINES, check_cells
from bbmf.tables.cells import Cells, Labels, NumberReader, read_cells
from bbmf.tables.layout import find_layout, is_comment
from bbmf.tables.messages import Notes, Problems, listing, shortened
from bbmf.tables.rows import Block, block_of, column_names, plain_rows
from bbmf.tables.text import as_text, read_bytes
from bbmf.tables.vocabulary import SUMMARIES, column_key

_LINES_SHOWN = 5
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0b-\x1f]")


class Table:
    """Opening a file finds its header. The rows are looked at only when they are read.

    A fault in a row is added to `problems`, and reading goes on; any other raises InputError.
    """

    def __init__(self, path: Path | str, problems: Problems) -> None:
        self.path = Path(path)
        self.notes = Notes()
        self.problems = problems
        content = read_bytes(self.path)
        self.sha256 = hashlib.sha256(content).hexdigest()
        self._text = as_text(content, self.path, self.notes)
        self._layout = find_layout(self._text, self.path)
        self._first_blocks: list[Block] = []
        self.preamble = self._layout.preamble
        self.header_line = self._layout.header_line
        if not all(map(is_comment, self.preamble)):
            remark = "Skipped a title, and took the header from"
            self.notes.add(remark, self.place(self.header_line), warn=False)
        self.header = [unicodedata.normalize("NFC", name) for name in column_names(self._layout)]
        self.first_rows = [row for row in self._layout.first_rows if len(row) >= len(self.header)]

    @property
    def keys(self) -> list[str]:
        return [column_key(name) for name in self.header]

    def has(self, *names: str) -> bool:
        """Whether any of these columns is there."""
        return not set(map(column_key, names)).isdisjoint(self.keys)

    def find(self, names: Iterable[str]) -> int | None:
        """The column with the earliest of these names, whatever its case and punctuation."""
        keys = self.keys
        for name in names:
            key = column_key(name)
            if self.header.count(name) == 1 and name != key:
                return self.header.index(name)
            if keys.count(key) > 1:
                raise InputError(
                    f"{self.place(self.header_line)}: two columns are named "
                    f"{self.header[keys.index(key)]!r}. Remove or rename one."
                )
            if key and key in keys:
                return keys.index(key)
        return None

    def require(self, names: Sequence[str], cure: str) -> int:
        if (column := self.find(names)) is None:
            raise InputError(
                f"{self.place(self.header_line)}: no column {names[0]!r} among "
                f"{listing(map(repr, self.header), 15)}. {cure}"
            )
        return column

    def treat_header_as_row(self, names: list[str]) -> None:
        """For a table that has no header. Call it before reading."""
        self._first_blocks = [block_of([self.header], [self.header_line])]
        self.first_rows.insert(0, self.header)
        self._layout = self._layout._replace(header=names)
        self.header = names

    def replace_rows(self, header: list[str], rows: list[list[str]]) -> None:
        """Give each row other cells, such as those that a VCF packs into one.

        A row that holds several samples becomes several: `rows` then goes through the file again.
        """
        self.lines = np.resize(self.lines, len(rows))
        self._blocks = [block_of(rows, self.lines.tolist())]
        self.header, self.first_rows = header, rows[: len(self.first_rows)]

    def first_cells(self, column: int) -> list[str]:
        return [row[column] for row in self.first_rows]

    def read(self, text: Sequence[int], readers: Mapping[int, NumberReader] | None = None) -> Cells:
        """The given columns as labels and as numbers. Cells with no number are left UNREADABLE."""
        check_cells(self._line_count, len(readers or text), self.path)
        return read_cells(self._blocks, len(self.header), text, readers or {})

    def numbers(self, columns: Collection[int]) -> dict[int, np.ndarray]:
        """To look at: nothing is said of the cells that are UNREADABLE."""
        cells = self.read([], dict.fromkeys(columns, NumberReader())).numbers if columns else ()
        return dict(zip(dict.fromkeys(columns), cells, strict=True))

    def texts(self) -> list[list[str]]:
        """Every column's cells."""
        return [labels.texts() for labels in self.read(range(len(self.header))).labels]

    @cached_property
    def lines(self) -> np.ndarray:
        """The line of the file that each row came from."""
        return np.concatenate([block.lines for block in self._blocks])

    def cell(self, row: int, column: int) -> str:
        for block in self._blocks:
            if row < len(block.lines):
                line = block.text.split(b"\n", row + 1)[row].decode()
                return shortened(line.split(block.separator)[column].strip())
            row -= len(block.lines)
        raise IndexError(row)

    def place(self, line: int) -> str:
        return f"{self.path}, line {line}"

    def flag(self, is_bad: np.ndarray, column: int, cause_and_cure: str) -> None:
        """Record one problem for all the rows that are bad in one way, quoting the first."""
        if is_bad.any():
            rows = np.flatnonzero(is_bad)
            name = shortened(self.header[column]) or f"column {column + 1}"
            cause = f"{name} is {self.cell(rows[0], column)!r}, {cause_and_cure}"
            self.flag_lines(self.lines[rows], cause)

    def flag_any(self, is_bad: np.ndarray, columns: Sequence[int], cause_and_cure: str) -> None:
        """As `flag`, for several columns at once. `is_bad` has a row for each."""
        rows = np.asarray(is_bad.any(axis=0))
        self.flag(rows, columns[int(is_bad[:, rows.argmax()].argmax())], cause_and_cure)

    def flag_lines(self, lines: Sequence[int] | np.ndarray, cause_and_cure: str) -> None:
        others = listed(np.asarray(lines[1:]).tolist(), _LINES_SHOWN)
        likewise = f" Likewise line{'s' * (len(lines) > 2)} {others}." if others else ""
        self.problems.append(f"{self.place(lines[0])}: {cause_and_cure}{likewise}")

    def flag_names(self, labels: Labels, column: int) -> None:
        """Check a column of sample names."""
        is_bad = [not name or bool(_CONTROL_CHARACTER.search(name)) for name in labels.names]
        if any(is_bad):
            cause = "which is no name. Give the sample a name in plain text, or delete the row."
            self.flag(np.array(is_bad)[labels.codes], column, cause)
        if column_key(last := labels.names[labels.codes[-1]]) in SUMMARIES:
            cause = f"{last!r} looks like a summary of the rows above. Delete or rename it."
            self.flag_lines(self.lines[-1:], cause)
        self.notes.add(
            "Read as samples, not as comments; delete their rows to leave them out",
            *(name for name in labels.names if name.startswith("#")),
        )

    @cached_property
    def is_unterminated(self) -> bool:
        return not self._text.endswith(b"\n")

    @cached_property
    def _line_count(self) -> int:
        count = self._text.count(b"\n", self._layout.body_offset) + self.is_unterminated
        if count > MAX_LINES:
            raise InputError(f"{self.path}: over the limit of {MAX_LINES:,} lines. Split the file.")
        return count

    @cached_property
    def _blocks(self) -> list[Block]:
        width = len(self.header)
        rows = plain_rows(self._text, self._layout, width, self.path)
        blocks = self._first_blocks + rows.blocks
        if rows.ragged:
            lines, widths = zip(*rows.ragged, strict=True)
            cure = (
                "The file is truncated or a cell is missing: copy it again, or complete the row."
                if widths[0] < width
                else "Delete the extra cells, or put quotes around any that hold the separator."
            )
            self.flag_lines(lines, f"{counted(widths[0], 'field')} where {width} are due. {cure}")
        if not blocks:
            raise InputError(
                self.problems.pop()
                if rows.ragged
                else f"{self.place(self.header_line)}: a header and no rows, so the file is "
                "empty or truncated. Export it again, or leave it out."
            )
        if self.is_unterminated and not rows.ragged:
            self._check_last_line(blocks[-1])
        return blocks

    def _check_last_line(self, block: Block) -> None:
        """A cut inside the last cell leaves the row its width, so it can only be suspected."""
        empty_end = block.separator.encode() + b"\n"
        if (
            len(block.lines) > 1
            and block.text.endswith(empty_end)
            and block.text.count(empty_end) == 1
        ):
            self.flag_lines(
                block.lines[-1:],
                "the file stops before this row's last cell, so it looks truncated. "
                "Copy it again, or write NA in that cell.",
            )
        else:
            remark = "No line break at the end of the file; check that it was not cut short"
            self.notes.add(remark, self.path.name)


def read_alone(path: Path | str, reader: Callable[[Table], pd.DataFrame]) -> pd.DataFrame:
    """Read a table that is no part of a cohort. One InputError lists all its problems."""
    problems = Problems()
    with problems.catching(Path(path)):
        table = Table(path, problems)
        frame = reader(table)
    problems.stop_if_any()
    table.notes.log()
    return frame


def read_text_table(path: Path | str) -> pd.DataFrame:
    """Any table as text, indexed by line number. R's row names are a column named ''."""
    return read_alone(path, _text_frame)


def _text_frame(table: Table) -> pd.DataFrame:
    labels = table.read(range(len(table.header))).labels
    kept = [i for i, name in enumerate(table.header) if name or any(labels[i].names)]
    frame = pd.DataFrame({i: labels[i].texts() for i in kept}, pd.Index(table.lines, name="line"))
    return frame.set_axis([table.header[i] for i in kept], axis="columns")
