"""An arm table's layout: arms in the header, in rows, or a row for each sample and arm."""

import re
from typing import NamedTuple

import numpy as np

from bbmf.dataset.calling_settings import CallingSettings
from bbmf.dataset.genome import ARMS, arm_name
from bbmf.readers.value_columns import fitted_values, named_values, raw_values
from bbmf.tables.cells import NumberReader
from bbmf.tables.table import Table
from bbmf.tables.vocabulary import CHROMOSOME, SAMPLE, column_key

CALL_WORDS = {
    **dict.fromkeys(("amp", "amplified", "amplification", "gain", "gained"), 1.0),
    **dict.fromkeys(("neutral", "normal", "unchanged", "no change", "diploid"), 0.0),
    **dict.fromkeys(("del", "deleted", "deletion", "loss", "lost"), -1.0),
    **dict.fromkeys(("nc", "lowcov", "not called"), np.nan),
}
_CALL_COLUMNS = ("call", "armcall", "status", "cna", "event", "alteration", "state", "cnstate")
_DESCRIPTION = re.compile(rf"name|description|cytoband|(n|num)?genes|length|{'|'.join(CHROMOSOME)}")
_MOST_LEADING_COLUMNS = 6


class ArmLayout(NamedTuple):
    """`names` are the columns that spell each row's arm; there are none if the header has the arms.

    `values` are the arms' columns, or the samples', or else the choices for a long table's one.
    """

    names: list[int]
    values: list[int]
    is_long: bool = False
    sample: int | None = None  # of a long table
    descriptions: tuple[int, ...] = ()  # among the samples' columns


def arm_layout(table: Table, settings: CallingSettings) -> ArmLayout:
    """It has no `values` if the table is none of arms."""
    if columns := [i for i, name in enumerate(table.header) if arm_name(name) in ARMS]:
        return ArmLayout([], columns)
    if not (names := _columns_of_names(table)):
        return ArmLayout([], [])
    # R's row numbers and empty columns have no name.
    others = [
        column
        for column, name in enumerate(table.header)
        if column not in names and (name or (column > 0 and any(table.first_cells(column))))
    ]
    sample = table.find([settings.columns["sample"]] if "sample" in settings.columns else SAMPLE)
    sample = sample if sample in others else None
    named = [[settings.columns["value"]]] if "value" in settings.columns else []
    familiar = fitted_values(table) + raw_values(table)
    familiar += named_values(table, [[name] for name in _CALL_COLUMNS])
    familiar = [value for value in familiar if len(value) == 1]
    values = [table.require(name, "Correct the name in --columns.") for name in named]
    values = values or [value[0] for value in familiar]
    if sample is not None and any(_has_repeats(table, each) for each in ([sample], names)):
        return ArmLayout(names, values or [i for i in others if i != sample], True, sample)
    if named or (values and (len(others) == 1 or fitted_values(table))):
        return ArmLayout(names, values, True, sample)
    descriptions = tuple(column for column in others if _is_description(table, column))
    if len(descriptions) == len(others):
        return ArmLayout(names, others)
    return ArmLayout(names, [i for i in others if i not in descriptions], descriptions=descriptions)


def _columns_of_names(table: Table) -> list[int]:
    width = len(table.header)
    choices = [[column] for column in (*range(min(width, _MOST_LEADING_COLUMNS)), width - 1)]
    choices += named_values(table, [["arm"], *([name, "arm"] for name in CHROMOSOME)])
    for columns in choices:
        names = _first_texts(table, columns)
        if sum(arm_name(name) is not None for name in names) > len(names) / 2:
            return columns
    return []


def _first_texts(table: Table, columns: list[int]) -> list[str]:
    return ["".join(row[column] for column in columns) for row in table.first_rows]


def _has_repeats(table: Table, columns: list[int]) -> bool:
    texts = _first_texts(table, columns)
    return len(set(texts)) < len(texts)


def _is_description(table: Table, column: int) -> bool:
    is_text = np.isinf(NumberReader(CALL_WORDS).read(table.first_cells(column))).all()
    return bool(is_text or _DESCRIPTION.fullmatch(column_key(table.header[column])))
