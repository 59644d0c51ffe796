"""One row of the benchmark's table."""

import math
import operator
import timeit
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

_COMPARISONS = {"≥": operator.ge, "≤": operator.le, ">": operator.gt, "<": operator.lt}
RATIO = "×"


class Unavailable(Exception):
    """A peer or a cohort is absent, or ran out of time. The message goes in the table."""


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

    @property
    def verdict(self) -> str:
        if math.isnan(self.value):
            return "not measured"
        if self.target is None:
            return ""
        met = _COMPARISONS[self.target.comparison](self.value, self.target.limit)
        return "met" if met else "missed"

    def over(
        self, other: "Measurement", measure: str, target: Target | None = None
    ) -> "Measurement":
        """The ratio of this value to another. There is none unless the other is above 0."""
        note = "; ".join(dict.fromkeys(part.note for part in (self, other) if part.note))
        ratio = self.value / other.value if other.value > 0 else math.nan
        return Measurement(self.case, measure, ratio, RATIO, target, note)

    def line(self) -> str:
        value = "" if math.isnan(self.value) else f"{rounded(self.value)} {self.unit}"
        remarks = (self.target and f"target {self.target}", self.verdict, self.note)
        text = f"  {self.case:36} {self.measure:62} {value:>12}  "
        return (text + ", ".join(filter(None, remarks))).rstrip()


def unmeasured(
    case: object, measure: str, unit: str, reason: Exception, target: Target | None = None
) -> Measurement:
    return Measurement(str(case), measure, math.nan, unit, target, " ".join(str(reason).split()))


def attempt(case: object, measure: str, unit: str, find: Callable[[], float]) -> Measurement:
    """Measure by calling `find`, or say why that cannot be done."""
    try:
        return Measurement(str(case), measure, find(), unit)
    except Unavailable as reason:
        return unmeasured(case, measure, unit, reason)


def fastest(work: Callable[[], object], repeats: int = 5) -> float:
    return min(timeit.repeat(work, number=1, repeat=repeats))


def rounded(value: float) -> str:
    """Three significant digits, without an exponent."""
    if math.isnan(value):
        return "NA"
    return np.format_float_positional(value, precision=3, fractional=False, trim="-")
