"""A table for the page: its exact values, for sorting and download, and how each is shown."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import pandas as pd

ROWS_A_PAGE = 15
# A table a little over one page reads better whole.
MOST_ROWS_UNPAGED = 40
NO_VALUE = "–"

Format = Callable[[Any], str]


class Column(NamedTuple):
    """`kind` is `text`, `prose` (long enough to wrap), `number`, `chance` (shaded), `verdict`
    (coloured, and a filter) or `heading` (shown once above the rows that share it).
    """

    title: str
    kind: str
    values: list[Any]
    shown: list[str]


class Table(NamedTuple):
    """`name` identifies the table in the page and names its download."""

    name: str
    columns: list[Column]

    @property
    def length(self) -> int:
        return len(self.columns[0].values)

    @property
    def is_paged(self) -> bool:
        return self.length > MOST_ROWS_UNPAGED

    @property
    def is_wordy(self) -> bool:
        """Whether it is mostly sentences, which a phone shows as a card for each row."""
        kinds = [column.kind for column in self.columns]
        return kinds.count("prose") > 1 and "chance" not in kinds

    @property
    def verdicts(self) -> list[tuple[str, int]]:
        """Each verdict and its number of rows."""
        judged = (column.shown for column in self.columns if column.kind == "verdict")
        return Counter(next(judged, [])).most_common()

    def first_rows(self) -> Iterator[tuple[str, ...]]:
        """What shows before the scripts run, or where they cannot."""
        count = ROWS_A_PAGE if self.is_paged else self.length
        return zip(*(column.shown[:count] for column in self.columns), strict=True)


def chance(value: float) -> str:
    return f"{value:.2f}"


def make_column(title: object, cells: pd.Series, show: Format | None = None) -> Column:
    """Without `show`, whole numbers get commas and others three decimals."""
    values = cells.astype(object).where(cells.notna(), None).tolist()
    if pd.api.types.is_numeric_dtype(cells) and not pd.api.types.is_bool_dtype(cells):
        kind = "chance" if show is chance else "number"
        show = show or ("{:,.0f}" if (cells.dropna() % 1 == 0).all() else "{:.3f}").format
    else:
        values = [None if value is None else str(value) for value in values]
        kind = "prose" if any(len(value or "") > 32 for value in values) else "text"
        show = str
    shown = [NO_VALUE if value is None else show(value) for value in values]
    return Column(str(title), kind, values, shown)


def make_table(
    name: str, frame: pd.DataFrame, formats: Mapping[str, Format] | None = None
) -> Table:
    """A table of the frame's columns, without its index."""
    shows = formats or {}
    return Table(name, [make_column(key, cells, shows.get(key)) for key, cells in frame.items()])
