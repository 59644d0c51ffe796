"""Call new samples as a saved cohort was called."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from bbmf.base.errors import InputError
from bbmf.calling.beside_arms import Fitted
from bbmf.calling.binarization import Grouping, call_cohort
from bbmf.calling.cohort import Cohort
from bbmf.dataset.calling_settings import EVENTS, FILE_LISTS, WORDS_OR_FILES, CallingSettings
from bbmf.dataset.features import (
    MUTATION,
    counterparts,
    declared_as,
    joined,
    of_unknown_kind,
    whole_arms,
)
from bbmf.dataset.genome import Region
from bbmf.dataset.peaks import AUTO, recorded_peaks
from bbmf.tables.messages import listing

logger = logging.getLogger(__name__)


def binarize_like(
    inputs: Sequence[Path | str],
    calling: Mapping[str, Any] | None,
    fitted: pd.DataFrame | None = None,
    grouping: Grouping | None = None,
    **changes: Any,
) -> Cohort:
    """Call new samples as a saved cohort was called, for the kinds of its `fitted` features.

    `changes` replace single settings. `events` states the kind of a matrix that records none,
    be it the fit's or the new one.
    """
    saved = dict(calling or {})
    is_recorded = bool(saved) and saved["format"] != "matrix"
    regions = [Region(*region) for region in saved.get("regions") or []] or None
    peaks, genes = recorded_peaks(saved), None
    saved.pop("peaks", None)
    x_reference = saved.pop("x_reference", None)
    of_old_files: dict[str, Any] = dict.fromkeys(
        ["regions", "events", *FILE_LISTS, *WORDS_OR_FILES]
    )
    of_old_files["focal"] = AUTO if peaks else None
    settings = CallingSettings(**saved | of_old_files | changes)
    if (regions or peaks) and settings.build != saved["build"]:
        places = "regions" if regions else "peaks"
        raise InputError(f"The fit's {places} are on {saved['build']}. Give samples on that build.")
    kinds, unknown = replace(settings, events=saved.get("events")).kinds, None
    if fitted is not None:
        genes = fitted.loc[fitted["kind"] == MUTATION, "locus"].tolist()
        is_unknown = of_unknown_kind(fitted) & (whole_arms(fitted) != "") & (not is_recorded)
        if is_unknown.any():
            fitted = declared_as(fitted, settings.events) if settings.events in EVENTS else fitted
            unknown = fitted[is_unknown]
        kinds = tuple(kind for kind in EVENTS if (fitted["kind"] == kind).any()) or kinds
        if settings.events and not set(settings.kinds) <= set(kinds):
            raise InputError(
                f"The fit's events are {listing(kinds)}, not {settings.events}. Leave out --events."
            )
    first, second = _ways_of_reading(settings, changes)
    grouping, wanted = grouping or Grouping(), Fitted(kinds, regions, peaks, genes, x_reference)
    try:
        cohort = call_cohort(inputs, first, grouping, wanted)
    except InputError:
        if first == second:
            raise
        cohort = call_cohort(inputs, second, grouping, wanted)
    if cohort.calls.columns.empty:
        return cohort
    if unknown is not None:
        cohort = _under_names_of(unknown, cohort)
    if not is_recorded:
        logger.warning(
            "The fit does not record how its matrix was called, so the new samples were called "
            "with the default settings. For others, give the matrix that `bbmf binarize` makes."
        )
    return cohort


def _ways_of_reading(
    saved: CallingSettings, changes: Mapping[str, Any]
) -> tuple[CallingSettings, CallingSettings]:
    """Three settings describe the saved cohort's files, and new ones may be of another caller."""
    by_content = replace(saved, **{"format": "auto", "columns": {}, "scale": "auto", **changes})
    if saved.format == "matrix":
        return by_content, by_content
    # Copy numbers would pass for plain ratios, whereas those are never read unasked.
    return (by_content, saved) if saved.scale == "ratio" else (saved, by_content)


def _under_names_of(arms: pd.DataFrame, cohort: Cohort) -> Cohort:
    """The fit's `1q` matches by name alone, so the column of its stated kind takes that name."""
    if (arms["kind"] == "event").any():
        raise InputError(
            f"The fit does not record whether {listing(arms.index, 3)} are gains or losses, so "
            "copy number cannot be called for it. Say which with --events gain or --events loss."
        )
    positions = counterparts(arms, cohort.features)
    is_found = positions >= 0
    names = dict(zip(cohort.matrix.columns[positions[is_found]], arms.index[is_found], strict=True))
    features = joined(cohort.features.rename(index=names))
    return replace(cohort, matrix=cohort.matrix.rename(columns=names), features=features)
