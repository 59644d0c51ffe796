"""Decide what a column of text holds: numbers, groups, or a survival time or event."""

import re
import shlex
from collections.abc import Collection

import numpy as np
import pandas as pd

from bbmf.base.prose import listed
from bbmf.tables.cells import UNREADABLE, NumberReader
from bbmf.tables.vocabulary import BINARY_WORDS, column_key, is_blank

MOST_GROUPS = 100
_DASHES = ("-", "−", "–")
_DEATHS = """
    dead deceased died death dod deadofdisease diedofdisease deadwithtumor deadtumorfree
""".split()  # noqa: SIM905
_RELAPSES = """
    relapse relapsed recurrence recurred progression progressed recurredprogressed
""".split()  # noqa: SIM905
_CENSORINGS = """
    alive living censored censor ned alivewithtumor alivetumorfree losttofollowup diseasefree
    noevent eventfree norelapse relapsefree norecurrence recurrencefree noprogression
    progressionfree
""".split()  # noqa: SIM905
_STATUS_WORDS = BINARY_WORDS | dict.fromkeys(["event", *_DEATHS, *_RELAPSES], 1.0)
_STATUS_WORDS |= dict.fromkeys(_CENSORINGS, 0.0)
_CODED = re.compile(r"^(\d):\D.*")
_POSITIVE = re.compile(r"\d?\++|\+/-|pos|positive")
_BOUND = re.compile(r"(?:[<>]=?|[≤≥]) ?(\d+(?:\.\d+)?)|(\d\d+)(?:\+| or older)")
_THOUSANDS_OR_DECIMALS = re.compile(r"[-+]?[1-9]\d{0,2}[,.]\d{3}")


class UnusableColumn(Exception):
    """Why a column cannot be read, the cure, and the cell to blame, as a Series of one."""

    def __init__(self, cause: str, cure: str, cell: pd.Series | None = None) -> None:
        self.cause, self.cure = cause, cure
        self.row = None if cell is None else cell.index[0]
        self.text = None if cell is None else cell.iloc[0]
        found = f"has {cause}" if cell is None else f"is {self.text!r}, {cause}"
        super().__init__(f"{found}. {cure}.")


def as_annotation(cells: pd.Series) -> pd.Series:
    """Floats, or a categorical. Whole numbers of one digit, such as stages, are taken as groups."""
    has_minus = _dash_is_a_group(cells)
    cells = present(cells.replace(list(_DASHES), "-"), kept=["-"] * has_minus)
    numbers = read_numbers(cells)
    readable = numbers[numbers != UNREADABLE]
    are_codes = bool(((readable % 1 == 0) & (readable.abs() < 10)).all())
    if len(readable) > len(cells) / 2 and not are_codes:
        numbers = numbers.mask(numbers == UNREADABLE, cells.map(_bound))
        refuse(cells, numbers == UNREADABLE, "text among numbers", "Write a number, or NA")
        return numbers
    if len(readable) == len(cells):
        return numbers.astype(int).astype("category").cat.rename_categories(str)
    groups = _one_spelling(cells)
    count = groups.nunique()
    if count > MOST_GROUPS or count == len(cells) > 10:
        raise UnusableColumn("too many different texts", "Merge them into fewer groups")
    # The first group is the one that a second is compared with.
    levels = sorted(set(groups), key=lambda level: (level != "-", level))
    return groups.astype(pd.CategoricalDtype(levels))


def _bound(cell: str) -> float:
    """An age of `>89` is 90, and one of `90+` too. Other limits are taken as they stand."""
    if not (found := _BOUND.fullmatch(cell)):
        return UNREADABLE
    return float(found[1] or found[2]) + (cell.replace(" ", "") == ">89")


def holds_groups(column: pd.Series) -> bool:
    return isinstance(column.dtype, pd.CategoricalDtype)


def as_time(cells: pd.Series) -> pd.Series:
    cells = present(cells)
    times = read_numbers(cells)
    is_bad = (times == UNREADABLE) | (times < 0)
    cure = "Write a number from 0 up, or NA"
    if cells[is_bad].str.contains(r"\d[-/.]\w+[-/.]\d|\d[A-Za-z]{3}\d").any():
        cure = "For dates, name the column of those to count from with --survival-start"
    refuse(cells, is_bad, "which is no length of time", cure)
    return times


def as_status(cells: pd.Series) -> pd.Series:
    """1 for an event and 0 for a censoring, or else 2 and 1 throughout, as R allows."""
    cells = present(cells)
    codes = _status_codes(cells)
    option = f"--survival-event {shlex.quote(f'{cells.name}=VALUE,VALUE')}"
    words = cells.map(column_key)
    if words.isin(_DEATHS).any():
        cure = f"Name the values that mean an event: {option}"
        refuse(cells, words.isin(_RELAPSES), "which may or may not count beside deaths", cure)
    if set(codes) != {1, 2}:
        cure = (
            "Write 1 where the event happened and 0 where follow-up ended first, or name the "
            f"values that mean an event: {option}"
        )
        refuse(cells, ~codes.isin([0, 1]), "which is no status", cure)
    return codes


def as_named_event(cells: pd.Series, values: Collection[str]) -> pd.Series:
    """1 where a cell is one of `values`, and 0 where it is any other."""
    cells = present(cells, kept=["-"] * _dash_is_a_group(cells))
    spellings = {cell: _spellings(cell) for cell in cells.unique()}
    wanted = {value: _spellings(value) for value in values}
    for value, own in wanted.items():
        if not any(own & theirs for theirs in spellings.values()):
            choices = listed(map(repr, sorted(spellings)), 12)
            raise UnusableColumn(f"no value {value!r} in the cohort", f"Choose from {choices}")
    events = set().union(*wanted.values())
    return cells.map({cell: float(bool(own & events)) for cell, own in spellings.items()})


def _spellings(cell: str) -> set[str | float]:
    """`1.0` answers to `1`, and cBioPortal's `1:DECEASED` to either half."""
    parts = [cell, *cell.split(":", 1)] if _CODED.match(cell) else [cell]
    numbers = NumberReader().read(parts)
    return {*(part.strip().casefold() for part in parts), *numbers[np.isfinite(numbers)]}


def _status_codes(cells: pd.Series) -> pd.Series:
    codes = cells.str.replace(_CODED, r"\1", regex=True)
    words = codes.map(column_key).map(_STATUS_WORDS).astype(float)
    return words.fillna(pd.Series(NumberReader().read(codes.tolist()), cells.index))


def _dash_is_a_group(cells: pd.Series) -> bool:
    """A dash is the opposite of a plus, or of a column's only word. Elsewhere it is a blank."""
    others = {cell.casefold() for cell in cells.unique() if not is_blank(cell)}
    is_one_word = len(others) == 1 and NumberReader()[min(others)] == UNREADABLE
    return is_one_word or any(map(_POSITIVE.fullmatch, others))


def present(cells: pd.Series, kept: Collection[str] = ()) -> pd.Series:
    blanks = [cell for cell in cells.unique() if is_blank(cell) and cell not in kept]
    present = cells[~cells.isin(blanks)]
    if present.empty:
        raise UnusableColumn("no value for any sample of the cohort", "Fill it or leave it out")
    return present


def read_numbers(cells: pd.Series) -> pd.Series:
    """Floats, and UNREADABLE for text. A percent sign on every cell is dropped."""
    plain = cells.str.removesuffix("%") if cells.str.endswith("%").all() else cells
    _refuse_thousands(plain, ",", "a number whose comma may mark thousands or decimals")
    return pd.Series(NumberReader().read(plain.tolist()), cells.index)


def check_points(cells: pd.Series, table: pd.DataFrame) -> None:
    """1.234 is only in doubt in a table that has numbers such as 55,2."""
    if _may_be_thousands(cells, ".") and any(
        _marked(other, ",").any() and not _may_be_thousands(other, ",")
        for _, other in table.items()
    ):
        cause = "a number whose point may mark thousands, as the table has decimal commas"
        _refuse_thousands(cells, ".", cause)


def _refuse_thousands(cells: pd.Series, mark: str, cause: str) -> None:
    if _may_be_thousands(cells, mark):
        cure = "Drop it, or write all of the table's decimals with a point"
        refuse(cells, _marked(cells, mark), cause, cure)


def _may_be_thousands(cells: pd.Series, mark: str) -> bool:
    marked = cells[_marked(cells, mark)]
    return not marked.empty and bool(marked.str.fullmatch(_THOUSANDS_OR_DECIMALS).all())


def _marked(cells: pd.Series, mark: str) -> pd.Series:
    return cells.str.fullmatch(rf"[-+−]?\d*[{mark}]\d+")


def _one_spelling(cells: pd.Series) -> pd.Series:
    """`Male` and `male` are one group, under its commoner spelling. `Aa` and `aa` are two."""
    spaced = cells.str.replace(r"\s+", " ", regex=True)
    keys = spaced.where(spaced.str.len() <= 2, spaced.str.casefold())
    spellings = pd.DataFrame({"key": keys, "text": spaced}).value_counts(sort=False).sort_index()
    commonest = spellings.sort_values(kind="stable").index
    return keys.map(dict(commonest.tolist()))


def refuse(cells: pd.Series, is_bad: pd.Series, cause: str, cure: str) -> None:
    if is_bad.any():
        raise UnusableColumn(cause, cure, cells[is_bad].head(1))
