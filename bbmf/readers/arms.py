"""What all arm tables share: their cells, whatever the layout, and each cell's sample and arm."""

import re
from collections import Counter
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from bbmf.base.errors import InputError
from bbmf.dataset.calling_settings import CallingSettings
from bbmf.dataset.genome import arm_name
from bbmf.readers.arm_layouts import CALL_WORDS, ArmLayout, arm_layout
from bbmf.readers.samples import Sample, name_from_file
from bbmf.readers.segments import LARGEST_VALUE, drop_placeholders
from bbmf.readers.value_columns import SideTable, fitted_values, value_name
from bbmf.readers.wide import read_sample_rows, require_distinct
from bbmf.tables.cells import UNREADABLE, NumberReader, labels_of
from bbmf.tables.messages import listing
from bbmf.tables.table import Table

_STATISTIC = re.compile(r"[pq]val(ue)?$|zscore$|frequency$")


@dataclass(frozen=True)
class ArmTable:
    """A row for each sample and a column for each of the settings' arms."""

    samples: list[Sample]
    values: np.ndarray
    holds: Literal["copy number", "relative copy number", "calls"]
    minor: np.ndarray | None = None


class Grid(NamedTuple):
    """An arm table's cells as the file has them: `cells` has a row for each of `columns`.

    `sample` and `arm` broadcast against it. An arm that is not called is -1.
    """

    samples: list[Sample]
    columns: list[int]
    cells: np.ndarray
    sample: np.ndarray
    arm: np.ndarray
    arm_count: int

    def on_all_arms(self, cells: np.ndarray | None = None) -> np.ndarray:
        cells = self.cells if cells is None else cells
        values = np.full((len(self.samples), self.arm_count + 1), np.nan)
        values[self.sample, self.arm] = np.where(np.isinf(cells), np.nan, cells)
        return values[:, :-1]


def is_long(table: Table, settings: CallingSettings) -> bool:
    return arm_layout(table, settings).is_long


def holds_calls(table: Table, settings: CallingSettings) -> bool:
    """Of a long table."""
    column = _long_value(table, arm_layout(table, settings))
    cells = _finite_cells(table, [column], CALL_WORDS)
    is_total = [column] in fitted_values(table) and (cells >= 0).all()
    return settings.scale == "auto" and not is_total and np.isin(cells, (-1, 0, 1)).mean() > 0.99


def arm_cells(table: Table, words: dict[str, float] | None = None) -> np.ndarray:
    """The readable cells of an arm table, from which to tell its kind. Empty for other tables."""
    return _finite_cells(table, arm_layout(table, CallingSettings()).values, words)


def read_grid(
    table: Table, settings: CallingSettings, words: dict[str, float] | None = None
) -> Grid:
    layout, reader = arm_layout(table, settings), NumberReader(words)
    if not layout.values:
        raise InputError(
            f"{table.place(table.header_line)}: no arms such as 1p in the header or the first "
            "column, or no values beside them. Name them, or choose another --format."
        )
    if layout.names:
        columns = [_long_value(table, layout)] if layout.is_long else layout.values
        samples, sample, arms, cells = _read_arm_rows(table, layout, columns, reader)
    else:
        columns = [i for i, name in enumerate(table.header) if arm_name(name) in _names(settings)]
        arms = [arm_name(table.header[column]) for column in columns]
        require_distinct(table, arms, "arm")
        samples, cells = read_sample_rows(table, settings, dict.fromkeys(columns, reader))
        sample = np.arange(len(samples))
        _label(samples, table)
    places = _names(settings)
    named = {*arms, *(() if layout.names else map(arm_name, table.header))}
    for each in samples:
        each.skipped = Counter(arm[0] for arm in named if arm and arm not in places)
    drop_placeholders(table, cells)
    cells[np.abs(cells) > LARGEST_VALUE] = UNREADABLE
    cause = "which is not a number. Give a number, or NA if it is missing."
    if words:
        cause = "which is no call. Give gain, loss, normal, or -1, 0, 1 or NA."
    table.flag_any(np.isinf(cells), columns, cause)
    arm = np.array([places.get(name or "", -1) for name in arms])
    arm = arm[None, :] if layout.names else arm[:, None]
    return Grid(samples, columns, cells, sample, arm, len(places))


def _label(samples: list[Sample], table: Table) -> None:
    """Keep the columns beside the arms, such as a tumour's type, for --where."""
    others = [i for i, name in enumerate(table.header) if name[:1].isalpha() and not arm_name(name)]
    for column, labels in zip(others, table.read(others).labels if others else [], strict=True):
        for sample, text in zip(samples, labels.texts(), strict=True):
            sample.labels[table.header[column]] = text


def _names(settings: CallingSettings) -> dict[str, int]:
    return {arm.name: position for position, arm in enumerate(settings.arms)}


def _finite_cells(table: Table, columns: list[int], words: dict[str, float] | None) -> np.ndarray:
    if not columns:
        return np.empty(0)
    cells = table.read([], dict.fromkeys(columns, NumberReader(words))).numbers
    return cells[np.isfinite(cells)]


def _long_value(table: Table, layout: ArmLayout) -> int:
    """The first of the choices that is filled. Among unfamiliar names, the user must choose."""
    filled = [i for i in layout.values if len(_finite_cells(table, [i], CALL_WORDS))]
    unfamiliar = len(layout.values) + len(layout.names) + 1 == sum(map(bool, table.header))
    if not filled or (unfamiliar and len(filled) > 1 and filled[:1] not in fitted_values(table)):
        raise InputError(
            f"{table.place(table.header_line)}: it is not clear which column holds each arm's "
            "copy number or call. Name it with --columns value=NAME."
        )
    return filled[0]


def _read_arm_rows(
    table: Table, layout: ArmLayout, columns: list[int], reader: NumberReader
) -> tuple[list[Sample], np.ndarray, list[str | None], np.ndarray]:
    """The samples, each cell's sample, each row's arm, and the cells."""
    text = layout.names + ([] if layout.sample is None else [layout.sample])
    labels, cells = table.read(text, dict.fromkeys(columns, reader))
    parts = zip(*(each.texts() for each in labels[: len(layout.names)]), strict=True)
    arms = [arm_name("".join(part)) for part in parts]
    owners = np.zeros(len(arms), int)
    if layout.sample is not None:
        table.flag_names(labels[-1], layout.sample)
        owners, names = labels[-1]
    elif layout.is_long:
        names = [name_from_file(table.path)]
    else:
        names = [table.header[column] for column in columns]
        _require_samples(table, columns)
        described = (repr(table.header[column]) for column in layout.descriptions)
        table.notes.add(
            "Left out the columns that describe the arms and are no samples", *described
        )
    if layout.is_long:
        others = [value_name(table, [i]) for i in layout.values if i not in columns]
        passed = f" and passed over {listing(others)}" if others else ""
        table.notes.add(f"Took {value_name(table, columns)}{passed}", table.path.name, warn=False)
    is_unknown = np.array([arm is None for arm in arms])
    column = layout.names[-1]
    table.flag(is_unknown, column, "which is no arm. Write it like 1p, or delete the row.")
    keys = [f"{owner} {arm}" for owner, arm in zip(owners.tolist(), arms, strict=True)]
    is_repeat = labels_of(keys).is_repeat() & ~is_unknown
    table.flag(is_repeat, column, "an arm that has a row already. Keep one.")
    samples = [Sample(name, table.place(table.header_line)) for name in names]
    return (
        samples,
        owners[None, :] if layout.is_long else np.arange(len(names))[:, None],
        arms,
        cells,
    )


def _require_samples(table: Table, columns: list[int]) -> None:
    names, keys = [table.header[column] for column in columns], table.keys
    require_distinct(table, names, "sample")
    if statistics := [table.header[i] for i in columns if _STATISTIC.search(keys[i])]:
        raise SideTable(
            f"{table.place(table.header_line)}: {listing(map(repr, statistics), 2)} cannot be a "
            "sample, so this table sums up a cohort. Give the one with a column for each sample, "
            "such as GISTIC's broad_values_by_arm.txt, or delete those columns."
        )
