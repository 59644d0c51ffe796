"""A sample sheet's `time`, as numbers that put each patient's samples in order."""

import datetime
import math
import re
from collections.abc import Sequence

from bbmf.tables.cells import NumberReader
from bbmf.tables.vocabulary import column_key, is_blank

_FIRST = (
    "diagnosis|dx|newlydiagnosed|presentation|primary|initial|baseline"
    "|pre|pretreatment|before|untreated"
)
_LATER = (
    "relapsed?|recurrence|recurrent|progression|metastasis|metastatic|met"
    "|post|posttreatment|after|followup"
)
_ORDINALS = {"first": 1, "1st": 1, "second": 2, "2nd": 2, "third": 3, "3rd": 3}
# As the GDC's sample types end.
_OF_WHAT = r"(?:(?:solid)?tumou?r|disease|sample|bloodderivedcancer[a-z]*)?"
_WORD = re.compile(rf"({_FIRST}){_OF_WHAT}|({'|'.join(_ORDINALS)})?({_LATER}){_OF_WHAT}(\d{{0,3}})")
_COUNTED = re.compile(r"(t|tp|time ?point|time|visit|cycle|d|day|week|month|year)[ _]?(-?[\d.]+)")
_DATE = re.compile(r"\d{4}-\d\d-\d\d")


def read_times(cells: Sequence[str], patients: Sequence[str]) -> tuple[list[float], dict[int, str]]:
    """The times, and what is wrong with those of some rows.

    A number stays, a first word is 0, the nth relapse is n, and a date counts days.
    """
    times, units, words = zip(*map(_time, cells), strict=True)
    first_unit = next(filter(None, units), "")
    met: dict[str, str] = {}
    faults = {}
    for row, patient in enumerate(patients):
        if math.isinf(times[row]):
            cause = "whose order is not known"
        elif units[row] not in ("", first_unit):
            cause = f"which cannot be ordered against {cells[units.index(first_unit)]!r}"
        elif words[row] and patient and met.setdefault(patient, words[row]) != words[row]:
            cause = f"which may come before or after {patient}'s {met[patient]}"
        else:
            continue
        faults[row] = (
            f"is {cells[row]!r}, {cause}. Give every time as a number, or every time as a word: "
            "diagnosis, relapse, relapse 2."
        )
    return list(times), faults


def _time(cell: str) -> tuple[float, str, str]:
    """The number, which is infinite if there is none, its unit, and any word for a later time."""
    text = cell.casefold()
    if not math.isinf(number := math.nan if is_blank(text) else NumberReader()[text]):
        return number, "" if math.isnan(number) else "number", ""
    if word := _WORD.fullmatch(column_key(text)):
        first, ordinal, later, count = word.groups()
        if first:
            return 0, "word", ""
        return (
            float(count or _ORDINALS.get(ordinal, 1)),
            "word",
            later.replace("relapsed", "relapse"),
        )
    if counted := _COUNTED.fullmatch(text):
        return NumberReader()[counted[2]], counted[1], ""
    try:
        day = datetime.date.fromisoformat(text) if _DATE.fullmatch(text) else None
    except ValueError:
        day = None
    return ((day - datetime.date(1970, 1, 1)).days, "date", "") if day else (math.inf, "", "")
