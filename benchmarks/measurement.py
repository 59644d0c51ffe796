"""One row of the benchmark's table."""

import math
import operator
import timeit
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

_COMPARISONS = {"≥": operator.ge, "≤": operator.le, ">": operator.gt, "<": operator.lt}
_UNITS_PER_SECOND = {"s": 1.0, "µs": 1e6}
RATIO = "×"


class Unavailable(Exception):
    """A peer or a cohort is absent, or cannot be used. The message goes in the table."""


class OutOfTime(Unavailable):
    """The work was stopped, so all that is known is that it takes longer than `seconds`."""

    def __init__(self, seconds: float) -> None:
        super().__init__(f"not within {rounded(seconds)} s")
        self.seconds = seconds


class Target(NamedTuple):
    comparison: str
    limit: float

    @property
    def is_floor(self) -> bool:
        return self.comparison in "≥>"

    def __str__(self) -> str:
        return f"{self.comparison} {self.limit:g}"


class Measurement(NamedTuple):
    case: str
    measure: str
    value: float  # NaN if it could not be had, and then the note says why
    unit: str
    target: Target | None = None
    note: str = ""
    at_least: bool = False  # the work was stopped, and the true value is higher

    @property
    def verdict(self) -> str:
        if math.isnan(self.value):
            return "not measured"
        if self.target is None:
            return ""
        met = _COMPARISONS[self.target.comparison](self.value, self.target.limit)
        if self.at_least and met != self.target.is_floor:
            return "not settled"
        return "met" if met else "missed"

    @property
    def reading(self) -> str:
        return ("> " if self.at_least else "") + rounded(self.value)

    def over(
        self, other: "Measurement", measure: str, target: Target | None = None
    ) -> "Measurement":
        """The ratio of this value to another. There is none unless that is known and above 0."""
        note = "; ".join(dict.fromkeys(part.note for part in (self, other) if part.note))
        ratio = self.value / other.value if other.value > 0 and not other.at_least else math.nan
        return Measurement(self.case, measure, ratio, RATIO, target, note, self.at_least)

    def line(self) -> str:
        value = "" if math.isnan(self.value) else f"{self.reading} {self.unit}"
        remarks = (self.target and f"target {self.target}", self.verdict, self.note)
        text = f"  {self.case:36} {self.measure:66} {value:>12}  "
        return (text + ", ".join(filter(None, remarks))).rstrip()


def unmeasured(
    case: object, measure: str, unit: str, reason: Exception, target: Target | None = None
) -> Measurement:
    """A row that says why it has no value. A time that ran out still has a lower bound."""
    row = Measurement(str(case), measure, math.nan, unit, target, " ".join(str(reason).split()))
    if isinstance(reason, OutOfTime) and unit in _UNITS_PER_SECOND:
        return row._replace(value=reason.seconds * _UNITS_PER_SECOND[unit], at_least=True)
    return row


def attempt(case: object, measure: str, unit: str, find: Callable[[], float]) -> Measurement:
    """Measure by calling `find`, or say why that cannot be done."""
    try:
        return Measurement(str(case), measure, find(), unit)
    except Unavailable as reason:
        return unmeasured(case, measure, unit, reason)


def share(
    case: object, measure: str, flags: np.ndarray, target: Target | None = None
) -> Measurement:
    percent = 100 * flags.mean() if len(flags) else math.nan
    return Measurement(
        str(case), measure, percent, "%", target, f"{flags.sum():.0f} of {len(flags)}"
    )


def fastest(work: Callable[[], object], repeats: int = 5) -> float:
    return min(timeit.repeat(work, number=1, repeat=repeats))


def rounded(value: float) -> str:
    """Three significant digits, without an exponent. A count keeps all of its own."""
    if math.isnan(value):
        return "NA"
    if float(value).is_integer():
        return str(int(value))
    return np.format_float_positional(value, precision=3, fractional=False, trim="-")
