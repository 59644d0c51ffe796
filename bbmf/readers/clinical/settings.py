"""Which annotations to compare the factors with, and how."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bbmf.base.errors import InputError


@dataclass(frozen=True, kw_only=True)
class AnnotationSettings:
    """Each field is a config key and a flag of `bbmf run`. No `annotation_columns` means all.

    `annotations` is a path, a data frame or a list of them. The survival times and events pair up
    in order, as one endpoint each.
    """

    annotations: Any = None
    annotation_columns: Sequence[str] = ()
    adjust: Sequence[str] = ()
    survival_time: Sequence[str] | None = None
    survival_event: Sequence[str] | None = None
    groups: bool = False

    def __post_init__(self) -> None:
        if not self.tables:
            object.__setattr__(self, "annotations", None)
        for name in ("annotation_columns", "adjust", "survival_time", "survival_event"):
            given = getattr(self, name) or ()
            columns = [given] if isinstance(given, str) else given
            object.__setattr__(self, name, tuple(map(str, columns)))
        if len(self.survival_time or ()) != len(self.survival_event or ()):
            raise InputError(
                "Survival needs two columns. Give both --survival-time and --survival-event, once "
                "for each endpoint. If an endpoint has separate times for the event and the last "
                "follow-up, join them with a comma: --survival-time days_to_death,days_to_last."
            )
        named = [*self.annotation_columns, *self.adjust, *(time for time, _ in self.endpoints)]
        if self.annotations is None and named:
            raise InputError(
                f"The column {named[0]!r} is named, but no table to find it in. "
                "Give one with --annotations."
            )
        if self.annotations is None and self.groups:
            raise InputError("--groups needs a table of the samples. Give one with --annotations.")

    @property
    def tables(self) -> list[Any]:
        given = self.annotations
        return list(given) if isinstance(given, list | tuple) else [given] * (given is not None)

    @property
    def files(self) -> list[Path]:
        return [Path(table).expanduser() for table in self.tables if isinstance(table, str | Path)]

    @property
    def endpoints(self) -> list[tuple[str, str]]:
        """The time and the event of each, as the user wrote them."""
        pairs = zip(self.survival_time or (), self.survival_event or (), strict=True)
        return list(dict.fromkeys(pairs))
