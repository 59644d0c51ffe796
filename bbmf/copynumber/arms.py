"""What all arm tables share: arms in rows or in columns, laid out on the 44."""

from collections import Counter
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from bbmf.base.errors import InputError
from bbmf.copynumber.calling_settings import CallingSettings
from bbmf.copynumber.samples import Sample
from bbmf.copynumber.segments import LARGEST_VALUE
from bbmf.copynumber.wide import read_sample_rows, require_distinct
from bbmf.model.genome import ARMS, arm_name
from bbmf.tables.cells import UNREADABLE, NumberReader, labels_of
from bbmf.tables.table import Table

CALL_WORDS = {
    **dict.fromkeys(("amp", "gain"), 1.0),
    **dict.fromkeys(("neutral", "normal", "unchanged"), 0.0),
    **dict.fromkeys(("del", "loss"), -1.0),
    **dict.fromkeys(("nc", "lowcov", "not called"), np.nan),
}


@dataclass(frozen=True)
class ArmTable:
    """A row for each sample and a column for each of the 44 arms."""

    samples: list[Sample]
    values: np.ndarray
    holds: Literal["copy number", "relative copy number", "calls"]


class Grid(NamedTuple):
    """An arm table's cells as the file has them: `cells` has a row for each of `columns`."""

    samples: list[Sample]
    arms: list[str | None]
    columns: list[int]
    cells: np.ndarray
    arms_in_rows: bool

    def on_all_arms(self) -> np.ndarray:
        values = np.full((len(self.samples), len(ARMS)), np.nan)
        for arm, cells in zip(
            self.arms, self.cells.T if self.arms_in_rows else self.cells, strict=True
        ):
            if arm in ARMS:
                values[:, ARMS.index(arm)] = np.where(np.isinf(cells), np.nan, cells)
        return values


def arm_columns(table: Table) -> list[int]:
    return [column for column, name in enumerate(table.header) if arm_name(name) in ARMS]


def column_of_arm_names(table: Table) -> int | None:
    """The column that names each row's arm, if arms are in rows."""
    for column in dict.fromkeys((0, 1, len(table.header) - 1)):
        names = table.first_cells(column) if column < len(table.header) else []
        if sum(arm_name(name) is not None for name in names) > len(names) / 2:
            return column
    return None


def arm_cells(table: Table, words: dict[str, float] | None = None) -> np.ndarray:
    """The readable cells of an arm table, from which to tell its kind. Empty for other tables."""
    name_column = None if arm_columns(table) else column_of_arm_names(table)
    columns = arm_columns(table) if name_column is None else _sample_columns(table, name_column)
    if not columns:
        return np.empty(0)
    cells = table.read([], dict.fromkeys(columns, NumberReader(words))).numbers
    return cells[np.isfinite(cells)]


def read_grid(
    table: Table, settings: CallingSettings, words: dict[str, float] | None = None
) -> Grid:
    reader = NumberReader(words)
    if columns := arm_columns(table):
        arms = [arm_name(table.header[column]) for column in columns]
        require_distinct(table, arms, "arm")
        samples, cells = read_sample_rows(table, settings, dict.fromkeys(columns, reader))
        grid = Grid(samples, arms, columns, cells, arms_in_rows=False)
    elif (name_column := column_of_arm_names(table)) is not None:
        grid = _read_arm_rows(table, name_column, reader)
    else:
        raise InputError(
            f"{table.place(table.header_line)}: no arms such as 1p in the header or the first "
            "column. Name them, or choose another --format."
        )
    others = [arm for name in table.header if (arm := arm_name(name))] + grid.arms
    for sample in grid.samples:
        sample.skipped = Counter(arm[0] for arm in set(others) if arm and arm not in ARMS)
    grid.cells[np.abs(grid.cells) > LARGEST_VALUE] = UNREADABLE
    cause = "which is not a number. Give a number, or NA if it is missing."
    table.flag_any(np.isinf(grid.cells), grid.columns, cause)
    return grid


def _sample_columns(table: Table, name_column: int) -> list[int]:
    """All but the arms' names, R's row numbers and empty columns."""
    return [
        column
        for column, name in enumerate(table.header)
        if column != name_column and (name or (column > 0 and any(table.first_cells(column))))
    ]


def _read_arm_rows(table: Table, name_column: int, reader: NumberReader) -> Grid:
    columns = _sample_columns(table, name_column)
    names = [table.header[column] for column in columns]
    require_distinct(table, names, "sample")
    (labels,), cells = table.read([name_column], dict.fromkeys(columns, reader))
    arms = [arm_name(name) for name in labels.texts()]
    is_unknown = np.array([arm is None for arm in arms])
    table.flag(is_unknown, name_column, "which is no arm. Write it like 1p, or delete the row.")
    is_repeat = labels_of([arm or "" for arm in arms]).is_repeat()
    table.flag(is_repeat & ~is_unknown, name_column, "an arm that has a row already. Keep one.")
    samples = [Sample(name, table.place(table.header_line)) for name in names]
    return Grid(samples, arms, columns, cells, arms_in_rows=True)
