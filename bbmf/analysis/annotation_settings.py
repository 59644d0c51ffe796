"""Which annotations to compare the factors with, and how."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from bbmf.base.errors import InputError

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True)
class AnnotationSettings:
    """Each field is a config key and a flag of `bbmf run`. No `annotation_columns` means all."""

    annotations: Path | str | pd.DataFrame | None = None
    annotation_columns: Sequence[str] = ()
    adjust: Sequence[str] = ()
    survival_time: str | None = None
    survival_event: str | None = None

    def __post_init__(self) -> None:
        for name in ("annotation_columns", "adjust"):
            given = getattr(self, name) or ()
            columns = [given] if isinstance(given, str) else given
            object.__setattr__(self, name, tuple(dict.fromkeys(map(str, columns))))
        if (self.survival_time is None) != (self.survival_event is None):
            raise InputError(
                "Survival needs two columns. Give both --survival-time and --survival-event."
            )
        if self.annotations is None and self.named_columns:
            raise InputError(
                f"The column {self.named_columns[0]!r} is named, but no table to find it in. "
                "Give one with --annotations."
            )

    @property
    def survival_columns(self) -> tuple[str, ...]:
        return tuple(name for name in (self.survival_time, self.survival_event) if name is not None)

    @property
    def named_columns(self) -> tuple[str, ...]:
        return (*self.annotation_columns, *self.adjust, *self.survival_columns)
