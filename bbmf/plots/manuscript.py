"""How a cohort's results are named and sized for a manuscript. None of it changes a number."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Container, Mapping
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import TYPE_CHECKING, Any, NoReturn

from bbmf.base.errors import InputError
from bbmf.base.prose import listed

if TYPE_CHECKING:
    import pandas as pd

    from bbmf.outcomes.associations import Associations

COLUMN_MILLIMETRES = {"single": 89, "double": 183}
NARROWEST, WIDEST = 80, 300
_SIDE_BY_SIDE_FROM = 170
DAYS = {"days": 1, "weeks": 7, "months": 365.25 / 12, "years": 365.25}


@dataclass(frozen=True, kw_only=True)
class Manuscript:
    """The argument `manuscript` of every plot, and the config section of that name.

    `factor_names` is as `{"F1": "Hyperdiploid"}`, `column_labels` as `{"iss": "Stage"}` and
    `level_labels` as `{"iss": {1: "I"}}`. Survival times are given in `time_unit` and drawn in
    `axis_unit`, up to `follow_up` of those. `width` is `single`, `double` or millimetres.
    """

    factor_names: Mapping[str, str] = field(default_factory=dict)
    column_labels: Mapping[str, str] = field(default_factory=dict)
    level_labels: Mapping[str, Mapping[Any, str]] = field(default_factory=dict)
    time_unit: str | None = None
    axis_unit: str | None = None
    follow_up: float | None = None
    width: str | float | None = None
    font: str | None = None

    def __post_init__(self) -> None:
        for key in ("factor_names", "column_labels"):
            object.__setattr__(self, key, _labels(key, getattr(self, key)))
        if not isinstance(self.level_labels, Mapping):
            self._refuse("level_labels", "labels for each column, as {sex: {f: Women}}")
        levels = {
            str(column): _labels(f"level_labels.{column}", labels)
            for column, labels in self.level_labels.items()
        }
        object.__setattr__(self, "level_labels", levels)
        if not all(re.fullmatch(r"F[1-9]\d*", factor) for factor in self.factor_names):
            self._refuse("factor_names", "names for F1, F2 and so on, as {F1: Hyperdiploid}")
        if any(re.fullmatch(r"F\d+|none", name) for name in self.factor_names.values()):
            self._refuse("factor_names", "names that cannot be taken for another factor, or none")
        for key in ("time_unit", "axis_unit"):
            if getattr(self, key) not in (None, *DAYS):
                self._refuse(key, listed(DAYS, last="or"))
        if self.axis_unit and not self.time_unit:
            self._refuse("time_unit", "the unit of your table's times, for `axis_unit` to convert")
        if self.follow_up is not None and not (_is_number(self.follow_up) and self.follow_up > 0):
            self._refuse("follow_up", "a time above 0")
        is_size = _is_number(self.width) and NARROWEST <= float(self.width or 0) <= WIDEST
        if not is_size and self.width not in (None, *COLUMN_MILLIMETRES):
            self._refuse("width", f"single, double, or {NARROWEST} to {WIDEST} millimetres")
        if not isinstance(self.font, str | None):
            self._refuse("font", "a font's name, as Arial")

    def _refuse(self, key: str, wanted: str) -> NoReturn:
        raise InputError(f"`manuscript.{key}` is {getattr(self, key)!r}. Give {wanted}.")

    @property
    def inches(self) -> float | None:
        """The width of every figure, or None to leave each its own."""
        width = COLUMN_MILLIMETRES[self.width] if isinstance(self.width, str) else self.width
        return width and width / 25.4

    @property
    def is_narrow(self) -> bool:
        """Whether panels must go below one another."""
        return self.inches is not None and self.inches * 25.4 < _SIDE_BY_SIDE_FROM

    @property
    def time_scale(self) -> float:
        """Multiply a survival time by this to draw it."""
        return (
            DAYS[self.time_unit] / DAYS[self.axis_unit] if self.time_unit and self.axis_unit else 1
        )

    def time_label(self, column: str) -> str:
        unit = self.axis_unit or self.time_unit
        return f"{self.column(column)} ({unit})" if unit else self.column(column)

    def factor(self, name: str, tentative: Container[str] = ()) -> str:
        """With a star if it is among the `tentative`."""
        return self.factor_names.get(name, name) + "*" * (name in tentative)

    def group(self, name: str) -> str:
        """A combination of factors, such as `F1+F3`."""
        return (" + " if self.factor_names else "+").join(map(self.factor, name.split("+")))

    def column(self, name: str) -> str:
        return self.column_labels.get(name, name)

    def level(self, column: str, name: Any) -> Any:
        return self.level_labels.get(column, {}).get(name, name)

    def relabel(self, found: Associations) -> Associations:
        """With labels for columns and groups. Factors keep their numbers, as keys."""
        if not (self.column_labels or self.level_labels):
            return found
        effects, tracks = found.effects, found.tracks.copy()
        _check_distinct("column_labels", list(map(self.column, {*effects["column"], *tracks})))
        for column in self.level_labels.keys() & set(tracks.select_dtypes("category")):
            levels = [self.level(column, level) for level in tracks[column].cat.categories]
            _check_distinct(f"level_labels.{column}", levels)
            tracks[column] = tracks[column].cat.rename_categories(levels)
        return replace(
            found,
            effects=self._relabelled(effects),
            core_odds=self._relabelled(found.core_odds),
            within_groups=found.within_groups.assign(
                column=found.within_groups["column"].map(self.column)
            ),
            tracks=tracks.rename(columns=self.column),
            adjust=list(map(self.column, found.adjust)),
        )

    def _relabelled(self, tests: pd.DataFrame) -> pd.DataFrame:
        labelled = tests.assign(column=tests["column"].map(self.column))
        for row in tests.dropna(subset="level").itertuples():
            sides = row.level, row.contrast.removeprefix(f"{row.level} vs ")
            level, other = (self.level(row.column, side) for side in sides)
            labelled.loc[row.Index, ["level", "contrast"]] = level, f"{level} vs {other}"
        return labelled


def _labels(key: str, given: Any) -> dict[str, str]:
    """Names and labels as text, since YAML reads a level such as 1 as a number."""
    if not isinstance(given, Mapping) or not all(
        _is_number(label) or (isinstance(label, str) and label.strip()) for label in given.values()
    ):
        raise InputError(
            f"`manuscript.{key}` is {given!r}. Give a label for each name, as {{name: label}}, "
            "with quotes around words such as yes and no."
        )
    labels = {str(name): str(label) for name, label in given.items()}
    _check_distinct(key, list(labels.values()))
    return labels


def _check_distinct(key: str, labels: list[str]) -> None:
    if twice := [label for label, count in Counter(labels).items() if count > 1]:
        raise InputError(f"`manuscript.{key}` makes {twice[0]!r} the label of two. Change one.")


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


PLAIN = Manuscript()
