"""A table for the page: its exact values, for sorting and download, and how each is shown."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from bbmf.base.prose import listed

ROWS_PER_PAGE = 15
# A table a little over one page reads better whole.
MOST_ROWS_UNPAGED = 40
MOST_ROWS_UNFILTERED = 15
NO_VALUE = "–"
# The parts of a column's code name that a heading spells otherwise.
_WORDS = {"afas": "AFAS", "auc": "AUC", "bbmf": "BBMF", "f1": "F1", "mcc": "MCC", "percent": "(%)"}
_SYMBOL = re.compile(r"[a-z]\d*")

Format = Callable[[Any], str]


class Column(NamedTuple):
    """`kind` is `text`, `prose` (long enough to wrap), `number`, `probability` (shaded), `verdict`
    (coloured), `set` (a list in each row) or `heading` (shown once above the rows that share it).
    """

    title: str
    kind: str
    values: list[Any]
    shown: list[str]
    is_code_name: bool = False
    searched: Sequence[str] | None = None  # the only texts that a search finds here, if not all

    @property
    def heading(self) -> str:
        """`Error rate` for `error_rate`. A title that a user gave, or that is in words, stays."""
        if not self.is_code_name:
            return self.title
        first, *rest = (_WORDS.get(word, word) for word in self.title.split("_"))
        if first.islower() and not _SYMBOL.fullmatch(first):
            first = first.capitalize()
        return " ".join([re.sub(r"^-(?=\d)", "−", first), *rest])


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
    def is_filtered(self) -> bool:
        return self.length > MOST_ROWS_UNFILTERED or bool(self.verdicts)

    @property
    def is_wordy(self) -> bool:
        """Whether it is mostly sentences, which a phone shows as a card for each row."""
        kinds = [column.kind for column in self.columns]
        return kinds.count("prose") > 1 and "probability" not in kinds

    @property
    def verdicts(self) -> list[tuple[str, int]]:
        """Each verdict and its number of rows."""
        judged = (column.shown for column in self.columns if column.kind == "verdict")
        return Counter(next(judged, [])).most_common()

    def first_rows(self) -> Iterator[tuple[str, ...]]:
        """What shows before the scripts run, or where they cannot."""
        count = ROWS_PER_PAGE if self.is_paged else self.length
        return zip(*(column.shown[:count] for column in self.columns), strict=True)


def as_probability(value: float) -> str:
    return f"{value:.2f}"


def make_column(title: object, cells: pd.Series, show: Format | None = None) -> Column:
    """Without `show`, whole numbers get commas and others three decimals."""
    values = cells.astype(object).where(cells.notna(), None).tolist()
    if pd.api.types.is_numeric_dtype(cells) and not pd.api.types.is_bool_dtype(cells):
        kind = "probability" if show is as_probability else "number"
        show = show or ("{:,.0f}" if (cells.dropna() % 1 == 0).all() else "{:.3f}").format
    else:
        values = [None if value is None else str(value) for value in values]
        kind = "prose" if any(len(value or "") > 32 for value in values) else "text"
        show = str
    shown = [NO_VALUE if value is None else show(value) for value in values]
    if kind == "number":
        shown = [re.sub(r"^[-−](?=[0.]+%?$)", "", text) for text in shown]
    return Column(str(title), kind, values, shown)


def set_column(title: str, members: Sequence[list[str] | None]) -> Column:
    """A list of names in each row, which can be filtered by any one of them."""
    has_spaces = any(" " in name for names in members for name in names or ())
    joint = ", " if has_spaces else " "
    shown = [NO_VALUE if names is None else joint.join(names) or "none" for names in members]
    return Column(title, "set", list(members), shown)


def list_column(title: str, lists: Sequence[Sequence[str]], most: int) -> Column:
    """It shows the first few of each list. A search and a download have them all."""
    column = make_column(title, pd.Series([listed(names, most) or "none" for names in lists]))
    return column._replace(values=[listed(names, len(names)) or "none" for names in lists])


def call_columns(
    calls: pd.DataFrame, is_fitted: pd.Series, name: Callable[[str], str] = str
) -> list[Column]:
    """Each sample's factors, and those that are undetermined, which a search does not find."""
    carried, undetermined = (
        set_column(
            title,
            [
                list(map(name, calls.columns[row])) if is_known else None
                for row, is_known in zip(cells.to_numpy(bool), is_fitted, strict=True)
            ],
        )
        for title, cells in (("Factors", calls == 1), ("Undetermined", calls.isna()))
    )
    return [carried, undetermined._replace(searched=[])]


def make_table(
    name: str, frame: pd.DataFrame, formats: Mapping[str, Format] | None = None
) -> Table:
    """A table of the frame's columns, without its index. Code names become headings in words."""
    shows = formats or {}
    columns = [make_column(key, cells, shows.get(key)) for key, cells in frame.items()]
    return Table(name, [column._replace(is_code_name=True) for column in columns])
