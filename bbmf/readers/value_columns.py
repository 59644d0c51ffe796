"""Which of a table's columns holds the copy number."""

import re
from collections.abc import Collection, Sequence

import numpy as np

from bbmf.base.errors import InputError
from bbmf.readers.alleles import allele_pairs
from bbmf.tables.messages import listing
from bbmf.tables.table import Table
from bbmf.tables.vocabulary import COPY_NUMBER, EITHER_SCALE, LOG_RATIO, SEGMENT_MEAN

Value = list[int]  # one column, or the two alleles' that add up to it

_NAME_ONE = "name it with --columns value=NAME"
_OTHER_QUANTITY = re.compile(
    "probe|mark|count|^num|^n$|bins|snp|het|len|size|width|depth|reads|score|qual|[pq]val|baf|vaf"
    "|frac|freq|weight|purity|ploidy|normal|index|^seg$|id$|^sd|err"
)
_ONE_ALLELE = re.compile("minor|major|allele|^(c?n|hap)[ab]$|^(cn|hap)[12]$")
# `CN State` and `cn_call` are copies.
_STATES = re.compile("(?!cn|copy|tcn).*(state|status|call)s?")


class SideTable(InputError):
    """The table holds no copy number. Beside tables that do, in a folder, it is passed over."""


def fitted_values(table: Table) -> list[Value]:
    """The columns named like total copy numbers, best first."""
    totals = named_values(table, [[name] for name in COPY_NUMBER])
    # PureCN's C. Without seg.mean beside it, one letter would say too little.
    totals += named_values(table, [["c"]] * table.has(*SEGMENT_MEAN))
    return totals + allele_pairs(table, by_name_alone=True)[:1]


def raw_values(table: Table) -> list[Value]:
    """The columns named like ratios, or like either, best first."""
    names = dict.fromkeys(SEGMENT_MEAN + LOG_RATIO + EITHER_SCALE)
    return named_values(table, [[name] for name in names])


def named_values(table: Table, names: Sequence[Sequence[str]]) -> list[Value]:
    keys = set(table.keys) | set(table.header)
    return [[table.require([name], "") for name in each] for each in names if keys >= set(each)]


def best_value(table: Table, fitted: list[Value], raw: list[Value]) -> Value:
    """The first that is at least half as well filled as any, with a note of the others."""
    values = fitted + raw
    if len(values) == 1:
        return values[0]
    cells = table.numbers({column for value in values for column in value})
    filled = []
    for value in values:
        numbers = np.sum([cells[column] for column in value], axis=0)
        numbers = numbers[np.isfinite(numbers)]
        # Under a copy number's name there may be calls, or zeros that wait for a fit.
        is_no_total = value in fitted and (numbers < 0.5).sum() > 0.9 * len(numbers)
        is_call = value in fitted and (numbers == -1).any() and numbers.max() <= 2
        filled.append(0 if is_no_total or is_call else len(numbers))
    best = next(i for i, count in enumerate(filled) if count >= max(filled) / 2)
    names = [value_name(table, value) for value in values]
    reason = f"; {listing(names[:best])} held too few usable values" if best else ""
    remark = f"Took {names.pop(best)} and passed over {listing(names)}{reason}"
    table.notes.add(remark, table.path.name, warn=best > 0)
    return values[best]


def only_possible_value(table: Table, taken: Collection[int | None]) -> Value:
    """Where no name is familiar: the one column that can be totals or ratios, and is no allele."""
    others = [
        column
        for column, key in enumerate(table.keys)
        if key and column not in taken and not _OTHER_QUANTITY.search(key)
    ]
    cells = table.numbers(others)
    states = [column for column in others if _STATES.fullmatch(table.keys[column])]
    counts = [column for column in others if column not in states and _can_be_allele(cells[column])]
    possible = [
        column
        for column in others
        if column not in states
        and not _ONE_ALLELE.search(table.keys[column])
        and can_be_value(cells[column])
    ]
    if not possible and len(counts) < 2:
        numeric = [column for column in states if np.isfinite(cells[column]).any()]
        raise holds_states(table, numeric[0]) if numeric else no_value(table)
    # Beside a ratio, small counts may be anything. Beside copies, they may be the other allele.
    rivals = sorted({*possible, *(counts if not possible or possible[0] in counts else ())})
    place, names = table.place(table.header_line), [repr(table.header[i]) for i in rivals]
    if len(rivals) > 1:
        raise InputError(
            f"{place}: any of {listing(names)} could be the copy number: {_NAME_ONE}. If two are "
            "alleles, give --columns major=NAME,minor=NAME. If each is a sample, give --format "
            "wide-segments."
        )
    remark = f"Took {names[0]}, the only column that can be a copy number or a ratio"
    table.notes.add(f"{remark}; --columns value=NAME changes it", table.path.name)
    return possible


def named_value(table: Table, name: str, scale: str) -> Value:
    """The column that the user named. Codes of states pass for copies only if the scale says so."""
    column = table.require([name], "Correct the name in --columns.")
    if scale == "auto" and _STATES.fullmatch(table.keys[column]):
        raise holds_states(table, column, " If these are copies after all, add --scale absolute.")
    return [column]


def holds_states(table: Table, column: int, more: str = "") -> SideTable:
    return SideTable(
        f"{table.place(table.header_line)}: {table.header[column]!r} holds states or calls, which "
        "are no copy numbers. Add a column 'copy_number' of the copies that they stand for. Of "
        "inferCNV's six states that is the state less 1, and of its three, the state itself."
        f"{more}"
    )


def no_value(table: Table) -> SideTable:
    return SideTable(
        f"{table.place(table.header_line)}: no column 'copy_number' or log ratio among "
        f"{listing(map(repr, table.header), 15)}. Add it, or {_NAME_ONE}."
    )


def value_name(table: Table, value: Value) -> str:
    return " + ".join(repr(table.header[column]) for column in value)


def _can_be_allele(cells: np.ndarray) -> bool:
    numbers = cells[np.isfinite(cells)]
    is_filled = len(numbers) >= len(cells) / 2 and (np.diff(numbers) != 1).any()
    return bool(is_filled and numbers.min() > -1 and numbers.max() >= 1 and np.median(numbers) <= 6)


def can_be_value(cells: np.ndarray) -> bool:
    numbers = cells[np.isfinite(cells)]
    if len(numbers) < len(cells) / 2 or (np.diff(numbers) == 1).all() or not np.ptp(numbers):
        return False
    low, middle, high = np.quantile(numbers, [0.25, 0.5, 0.75])
    is_total = 1.5 <= middle <= 6 and high <= 10 and numbers.min() > -1
    is_log_ratio = numbers.min() < 0 and low > -1.5 and high < 1.5 and (numbers % 1 != 0).any()
    return bool(is_total or is_log_ratio)
