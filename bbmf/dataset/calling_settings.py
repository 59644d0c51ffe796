"""Everything that decides the matrix apart from the input files, checked once."""

import math
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from numbers import Real
from pathlib import Path
from typing import Any

from bbmf.base.errors import InputError
from bbmf.dataset.genome import Region, arm_regions, x_arms

# Modules of `bbmf.readers.formats`. In each group, the first to recognise a table reads it.
SEGMENT_FORMATS = (
    "cnv-facets",
    "vcf",
    "facets",
    "battenberg",
    "hatchet",
    "ascat",
    "sequenza",
    "gatk",
    "cnvkit",
    "gdc",
    "purple",
    "seg",
    "wide-segments",
    "segments",
)
WIDE_FORMATS = ("gistic", "arm-values", "arm-calls", "matrix")
CHOICES = {
    "build": ("hg19", "hg38"),
    "baseline": ("diploid", "ploidy"),
    "acrocentric": ("missing", "follow-q"),
    "rule": ("mean", "share"),
    "scale": ("auto", "log2", "ratio", "absolute"),
    "unlisted": ("missing", "normal"),
    "format": ("auto", *SEGMENT_FORMATS, *WIDE_FORMATS),
}
EVENTS = ("gain", "loss", "loh", "amp")
COLUMN_ROLES = ("sample", "chromosome", "start", "end", "value", "major", "minor")
FILE_LISTS, WORDS_OR_FILES = ("features", "mutations"), ("focal", "genes", "sequenced")
KEYWORDS = ("auto", "all")
_FILE_NAME = re.compile(r"/|\.(?!amp$|del$)[a-z][a-z\d]{1,4}$")
DEFAULT_THRESHOLDS = {"diploid": (1.8, 2.2), "ploidy": (1.5, 2.5)}


@dataclass(frozen=True, kw_only=True)
class CallingSettings:
    """Each field is also a config key and a flag. docs/cohorts.md explains how to choose.

    `gain` and `loss` are copy numbers on a baseline of 2; None takes the baseline's default.
    `events` lists kinds, as `gain,loh`. Without it, copy number gives gains, and a 0/1 matrix is
    of unknown kind. `amp` is in copies above the baseline.
    `columns` is a mapping or the text `role=name,role=name`.
    `focal` is `auto`, a file or genes. `genes` and `sequenced` are `all`, a file or names.
    """

    build: str = "hg19"
    baseline: str = "diploid"
    events: str | None = None
    gain: float | None = None
    loss: float | None = None
    amp: float = 1.5
    include_x: bool = False
    acrocentric: str = "missing"
    rule: str = "mean"
    share: float = 0.8
    min_coverage: float = 0.5
    cell_fractions: bool = False
    format: str = "auto"
    columns: Mapping[str, str] = field(default_factory=dict)
    scale: str = "auto"
    unlisted: str = "missing"
    regions: Path | None = None
    features: tuple[Path, ...] = ()
    focal: str | None = None
    mutations: tuple[Path, ...] = ()
    genes: str | None = None
    sequenced: str | None = None

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if getattr(self, name) not in choices:
                raise InputError(
                    f"There is no {name} {getattr(self, name)!r}. Choose from {', '.join(choices)}."
                )
        object.__setattr__(self, "events", _event_list(self.events))
        loss, gain = self.thresholds
        _require("gain", gain, 2, math.inf, "a copy number of 2 or more, such as 2.2")
        _require("loss", loss, 0, 2, "a copy number from 0 to 2, such as 1.8")
        least = gain - 2 if "amp" in self.kinds else 0
        _require(
            "amp", self.amp, least, math.inf, "the copies above the baseline, more than a gain"
        )
        # At a half or less, one arm could be both gained and lost.
        _require("share", self.share, math.nextafter(0.5, 1), 1, "a share above 0.5, up to 1")
        _require("min_coverage", self.min_coverage, 0, 1, "a share from 0 to 1")
        for name in ("cell_fractions", "include_x"):
            if not isinstance(getattr(self, name), bool):
                raise InputError(f"{name} is {getattr(self, name)!r}. Give true or false.")
        for name in FILE_LISTS:
            paths: Any = getattr(self, name) or ()
            paths = (paths,) if isinstance(paths, str | os.PathLike) else paths
            object.__setattr__(self, name, tuple(map(Path, paths)))
        for name in WORDS_OR_FILES:
            object.__setattr__(self, name, _as_text(getattr(self, name)))
        if not self.mutations and (self.genes or self.sequenced):
            flag = "--genes" if self.genes else "--sequenced"
            raise InputError(f"{flag} is about mutations. Add --mutations FILE, or leave it out.")
        object.__setattr__(self, "regions", Path(self.regions) if self.regions else None)
        object.__setattr__(self, "columns", _column_mapping(self.columns))

    @property
    def kinds(self) -> tuple[str, ...]:
        """The kinds of event that copy number is called for."""
        return tuple((self.events or "gain").replace("both", "gain,loss").split(","))

    @property
    def arms(self) -> tuple[Region, ...]:
        """The 44 autosomal arms, then those of X if they are wanted."""
        return arm_regions(self.build) + (x_arms(self.build) if self.include_x else ())

    @property
    def thresholds(self) -> tuple[float, float]:
        """The copy numbers below which lies a loss and above which a gain, on a baseline of 2."""
        loss, gain = DEFAULT_THRESHOLDS[self.baseline]
        return (loss if self.loss is None else self.loss, gain if self.gain is None else self.gain)

    def describe(self) -> dict[str, Any]:
        """The settings as plain JSON values, which `CallingSettings(**values)` takes back."""
        values = {setting.name: getattr(self, setting.name) for setting in fields(self)}
        values["loss"], values["gain"] = map(float, self.thresholds)
        values["regions"] = str(self.regions) if self.regions else None
        return values | {name: list(map(str, values[name])) for name in FILE_LISTS}

    @property
    def files(self) -> list[Path]:
        """Those that the settings name, as opposed to the cohort's own."""
        named = filter(None, (as_file(getattr(self, name)) for name in WORDS_OR_FILES))
        return [*filter(None, [self.regions]), *self.features, *self.mutations, *named]


def as_file(text: str | None) -> Path | None:
    """The file that a setting names, unless it is a keyword or a list such as `MYC,CDKN2A`."""
    if not text or text in KEYWORDS:
        return None
    # Unlike its namesake in pathlib, this takes a list that is too long to be a name.
    is_file = os.path.isfile(text)  # noqa: PTH113
    return Path(text).expanduser() if is_file or _FILE_NAME.search(text) else None


def _as_text(value: Any) -> str | None:
    return ",".join(map(str, value)) if isinstance(value, list | tuple) else value and str(value)


def _require(name: str, value: Any, low: float, high: float, wanted: str) -> None:
    is_number = isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)
    if not is_number or not low <= value <= high:
        raise InputError(f"{name} is {value!r}. Give {wanted}.")


def _event_list(events: Any) -> str | None:
    """One spelling for each set of kinds, so that their order changes nothing."""
    if events is None:
        return None
    text = ",".join(map(str, events)) if isinstance(events, list | tuple) else str(events)
    kinds = set(text.lower().replace("both", "gain,loss").replace(",", " ").split())
    if not kinds or not kinds <= set(EVENTS):
        raise InputError(
            f"events is {events!r}. Give gain, loss, both, or a list from {','.join(EVENTS)}."
        )
    return "both" if kinds == {"gain", "loss"} else ",".join(filter(kinds.__contains__, EVENTS))


def _column_mapping(columns: Mapping[str, str] | str | None) -> dict[str, str]:
    if isinstance(columns, str):
        pairs = [pair.partition("=")[::2] for pair in columns.split(",") if pair.strip()]
    else:
        pairs = list((columns or {}).items())
    mapping = {str(role).strip().lower(): str(name).strip() for role, name in pairs}
    if len(mapping) < len(pairs) or not all(mapping.values()) or set(mapping) - set(COLUMN_ROLES):
        raise InputError(
            f"columns is {columns!r}. Give pairs such as 'sample=Tumour,value=CN', with each of "
            f"the roles {', '.join(COLUMN_ROLES)} at most once."
        )
    if "major" in mapping and not mapping.keys() & {"minor", "value"}:
        raise InputError(
            f"columns is {columns!r}, and one allele gives no total. Add minor=NAME or value=NAME."
        )
    return mapping
