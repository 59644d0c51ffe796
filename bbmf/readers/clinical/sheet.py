"""Tables of annotations as text, and how to point a user at a place in them."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from bbmf.base.errors import InputError
from bbmf.base.prose import listed
from bbmf.tables.frames import named_frame
from bbmf.tables.table import read_text_table
from bbmf.tables.vocabulary import column_key


class Sheet:
    """One file or data frame. Its `cells` are indexed by their lines."""

    def __init__(self, source: Any) -> None:
        if (frame := named_frame(source)) is not None:
            self.name, self.unit, self.cells = "The annotations", "row", _as_text(frame)
        else:
            self.name, self.unit, self.cells = str(source), "line", read_text_table(str(source))

    def place(self, line: int | None) -> str:
        return self.name if line is None else f"{self.name}, {self.unit} {line}"


class Headings:
    """The columns of some sheets, which a user may name in any case and punctuation."""

    def __init__(self, sheets: Sequence[Sheet]) -> None:
        self._sheets = sheets
        self.source = listed(dict.fromkeys(sheet.name for sheet in sheets))
        self.names = list(dict.fromkeys(name for sheet in sheets for name in sheet.cells))

    def has(self, wanted: str) -> bool:
        return bool(self._matches(wanted))

    def column(self, wanted: str) -> str:
        matches = self._matches(wanted)
        if not matches:
            names = listed(map(repr, self.names), 30)
            raise InputError(f"{self.source}: there is no column {wanted!r}. Choose from {names}.")
        if matches[1:] or any(list(sheet.cells).count(matches[0]) > 1 for sheet in self._sheets):
            raise InputError(f"{self.source}: two columns are named {wanted!r}. Rename one.")
        return matches[0]

    def _matches(self, wanted: str) -> list[str]:
        alike = [name for name in self.names if column_key(name) == column_key(wanted)]
        return [wanted] if wanted in self.names else alike


def _as_text(table: pd.DataFrame) -> pd.DataFrame:
    """A DataFrame as `read_text_table` would give it, with its index as the first column."""
    cells = table.reset_index(names=table.index.name or "", allow_duplicates=True).astype(object)
    text = cells.where(cells.notna(), "").map(lambda cell: str(cell).strip())
    return text.rename(columns=str).set_axis(range(1, len(text) + 1))
