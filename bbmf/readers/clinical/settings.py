"""Which annotations to compare the factors with, and how."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path
from typing import Any

from bbmf.base.errors import InputError

_PARTS = ("time", "event", "start", "entry")


@dataclass(frozen=True, kw_only=True)
class AnnotationSettings:
    """Each field is a config key and a flag of `bbmf run`. No `annotation_columns` means all.

    `annotations` is a path, a data frame or a list of them. The survival times and events pair up
    in order, as one endpoint each. One start or entry serves them all, or each has its own.
    """

    annotations: Any = None
    annotation_columns: Sequence[str] = ()
    adjust: Sequence[str] = ()
    survival_time: Sequence[str] | None = None
    survival_event: Sequence[str] | None = None
    groups: bool = False
    survival_start: Sequence[str] | None = None
    survival_entry: Sequence[str] | None = None

    def __post_init__(self) -> None:
        if not self.tables:
            object.__setattr__(self, "annotations", None)
        for name in ("annotation_columns", "adjust", *(f"survival_{part}" for part in _PARTS)):
            given = getattr(self, name) or ()
            columns = [given] if isinstance(given, str) else given
            object.__setattr__(self, name, tuple(map(str, columns)))
        if len(self.survival_time or ()) != len(self.survival_event or ()):
            raise InputError(
                "Survival needs two columns. Give both --survival-time and --survival-event, once "
                "for each endpoint. If an endpoint has separate times for the event and the last "
                "follow-up, join them with a comma: --survival-time days_to_death,days_to_last."
            )
        count = len(self.survival_time or ())
        for part, given in (("start", self.survival_start), ("entry", self.survival_entry)):
            if given and len(given) not in (min(count, 1), count):
                raise InputError(
                    f"Give --survival-{part} with --survival-time and --survival-event: once for "
                    "all endpoints, or once for each."
                )
        named = [*self.annotation_columns, *self.adjust, *(self.survival_time or ())]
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
    def endpoints(self) -> list[tuple[str, ...]]:
        """The time, event, start and entry of each, as written. The last two may be empty."""
        times, *others = (getattr(self, f"survival_{part}") for part in _PARTS)
        return list(
            dict.fromkeys(zip(times, *(cycle(own or [""]) for own in others), strict=False))
        )
