"""Decide what a column of text holds: numbers, groups, or a survival time or event."""

import re

import numpy as np
import pandas as pd

from bbmf.tables.cells import UNREADABLE, NumberReader
from bbmf.tables.vocabulary import BINARY_WORDS, MISSING

MOST_GROUPS = 100
# Besides the usual spellings, those of clinical exports: "[Not Available]" and the GDC's "'--".
_NO_VALUE = MISSING | {"-", "--", "'--", "?", "unknown", "not available", "not applicable"}
_NO_VALUE |= {"not reported", "not evaluated", "missing"}
_EVENT_WORDS = BINARY_WORDS | dict.fromkeys(("dead", "deceased", "died", "death", "event"), 1.0)
_EVENT_WORDS |= dict.fromkeys(("alive", "living", "censored"), 0.0)
_THOUSANDS_OR_DECIMALS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


class UnusableColumn(Exception):
    """Why a column cannot be read, with the cure, and the line to blame if there is one."""

    def __init__(self, cause_and_cure: str, line: int | None = None) -> None:
        super().__init__(cause_and_cure)
        self.line = line


def as_annotation(cells: pd.Series) -> pd.Series:
    """Floats, or a categorical. Whole numbers of one digit, such as stages, are taken as groups."""
    cells = _present(cells)
    numbers = _numbers(cells)
    readable = numbers[numbers != UNREADABLE]
    are_codes = bool(((readable % 1 == 0) & (readable.abs() < 10)).all())
    if len(readable) > len(cells) / 2 and not are_codes:
        _refuse(cells, numbers == UNREADABLE, "among numbers. Write a number, or NA.")
        return numbers
    if len(readable) == len(cells):
        return numbers.astype(int).astype("category").cat.rename_categories(str)
    groups = _one_spelling(cells)
    count = groups.nunique()
    if count > MOST_GROUPS or count == len(cells) > 10:
        raise UnusableColumn(f"has {count:,} different texts. Merge them into fewer groups.")
    return groups.astype("category")


def as_time(cells: pd.Series) -> pd.Series:
    cells = _present(cells)
    times = _numbers(cells)
    cause = "which is no length of time. Write a number from 0 up, or NA."
    _refuse(cells, (times == UNREADABLE) | (times < 0), cause)
    return times


def as_event(cells: pd.Series) -> pd.Series:
    cells = _present(cells)
    # cBioPortal writes `1:DECEASED` and `0:LIVING`.
    codes = cells.str.replace(r"^([01]):\D.*", r"\1", regex=True)
    events = pd.Series(NumberReader(_EVENT_WORDS).read(codes.tolist()), cells.index)
    cause = (
        "which is no status. Write 1 where the event happened and 0 where follow-up ended first."
    )
    _refuse(cells, ~events.isin([0, 1]), cause)
    return events


def _present(cells: pd.Series) -> pd.Series:
    present = cells[~cells.str.strip("[] ").str.casefold().isin(_NO_VALUE)]
    if present.empty:
        raise UnusableColumn("has no value for any sample of the cohort. Fill it or leave it out.")
    return present


def _numbers(cells: pd.Series) -> pd.Series:
    """Floats, and UNREADABLE for text. A percent sign on every cell is dropped."""
    plain = cells.str.removesuffix("%") if cells.str.endswith("%").all() else cells
    numbers = pd.Series(NumberReader().read(plain.tolist()), cells.index)
    has_comma = plain.str.contains(",") & (numbers != UNREADABLE)
    if plain[has_comma].str.fullmatch(_THOUSANDS_OR_DECIMALS).all():
        cause = "whose comma may mark thousands or decimals. Drop it, or write a point."
        _refuse(cells, has_comma, cause)
    return numbers


def _one_spelling(cells: pd.Series) -> pd.Series:
    """`Male` and `male` are one group, under its commoner spelling. `Aa` and `aa` are two."""
    spaced = cells.str.replace(r"\s+", " ", regex=True)
    keys = spaced.where(spaced.str.len() <= 2, spaced.str.casefold())
    spellings = pd.DataFrame({"key": keys, "text": spaced}).value_counts(sort=False).sort_index()
    commonest = spellings.sort_values(kind="stable").index
    return keys.map(dict(commonest.tolist()))


def _refuse(cells: pd.Series, is_bad: pd.Series, cause_and_cure: str) -> None:
    if is_bad.any():
        first = int(np.argmax(is_bad))
        raise UnusableColumn(f"is {cells.iloc[first]!r}, {cause_and_cure}", cells.index[first])
