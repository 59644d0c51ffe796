"""A table of annotations as text, and how to point a user at a place in it."""

import pandas as pd

from bbmf.base.errors import InputError
from bbmf.base.prose import listed
from bbmf.tables.table import read_text_table
from bbmf.tables.vocabulary import column_key


class Sheet:
    def __init__(self, source: object) -> None:
        if isinstance(source, pd.DataFrame):
            self.name, self.unit, self.cells = "The annotations", "row", _as_text(source)
        else:
            self.name, self.unit, self.cells = str(source), "line", read_text_table(str(source))

    def place(self, line: int | None) -> str:
        return self.name if line is None else f"{self.name}, {self.unit} {line}"

    def has(self, wanted: str) -> bool:
        return bool(self._headings(wanted))

    def column(self, wanted: str) -> str:
        """The heading that a user means, whatever its case and punctuation."""
        matches = self._headings(wanted)
        if not matches:
            names = listed(map(repr, self.cells), 30)
            raise InputError(f"{self.name}: there is no column {wanted!r}. Choose from {names}.")
        if len(matches) > 1:
            raise InputError(f"{self.name}: two columns are named {wanted!r}. Rename one.")
        return matches[0]

    def _headings(self, wanted: str) -> list[str]:
        header = self.cells.columns.tolist()
        exact = [name for name in header if name == wanted]
        return exact or [name for name in header if column_key(name) == column_key(wanted)]


def _as_text(table: pd.DataFrame) -> pd.DataFrame:
    """A DataFrame as `read_text_table` would give it, with its index as the first column."""
    cells = table.reset_index(names=table.index.name or "", allow_duplicates=True).astype(object)
    text = cells.where(cells.notna(), "").map(lambda cell: str(cell).strip())
    return text.rename(columns=str).set_axis(range(1, len(text) + 1))
