"""Points in time, be they dates or a count of days, months or years."""

import pandas as pd

from bbmf.readers.clinical.columns import UnusableColumn, present, read_numbers, refuse
from bbmf.tables.cells import UNREADABLE

_FORMATS = ("%Y/%m/%d", "%d/%b/%Y", "%d%b%Y", "%d/%m/%Y", "%m/%d/%Y")
_EPOCH = pd.Timestamp("1899-12-30")  # that of spreadsheets, whose dates may come as numbers


def as_moment(cells: pd.Series) -> pd.Series:
    """Numbers stay, and dates become days."""
    cells = present(cells)
    numbers = read_numbers(cells)
    cure = "Write every date as 2020-03-31, or every time as a number"
    if (numbers != UNREADABLE).mean() > 0.5:
        refuse(cells, numbers == UNREADABLE, "which is no number", cure)
        if numbers.between(19_000_101, 21_001_231).all():
            return _days(cells.str[:8], "%Y%m%d").fillna(numbers)
        return numbers
    days = cells.str.replace(r"[ T]\d\d?:\d\d.*", "", regex=True).str.replace(
        r"[-. ]", "/", regex=True
    )
    best, second, *_ = sorted(
        (_days(days, form) for form in _FORMATS), key=lambda own: -own.count()
    )
    refuse(cells, best.isna(), "which is no date", cure)
    if second.count() == best.count() and not second.equals(best):
        raise UnusableColumn("dates in which the day and the month could be swapped", cure)
    return best


def _days(cells: pd.Series, form: str) -> pd.Series:
    return (pd.to_datetime(cells, format=form, errors="coerce") - _EPOCH).dt.days.astype(float)
