"""The whole way from a cohort's files to its matrix."""

import logging
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bbmf.base.errors import InputError
from bbmf.base.prose import counted
from bbmf.copynumber import qc
from bbmf.copynumber.calling import event_matrix, follow_q_arms
from bbmf.copynumber.calling_settings import CallingSettings
from bbmf.copynumber.cohort import Cohort
from bbmf.copynumber.features import add_features, read_features
from bbmf.copynumber.profiles import Profiles, join, read_profiles
from bbmf.copynumber.regions import read_regions
from bbmf.copynumber.samples import natural_order
from bbmf.copynumber.sources import Sources
from bbmf.model.features import (
    KINDS,
    counterparts,
    declared_as,
    feature_table,
    joined,
    of_unknown_kind,
    whole_arms,
)
from bbmf.model.genome import ARMS, Region, arm_regions
from bbmf.tables.bounds import check_cells
from bbmf.tables.messages import Notes, Problems, listing

logger = logging.getLogger(__name__)

_SHARE_DECIMALS = 4


def binarize(inputs: Sequence[Path | str], settings: CallingSettings | None = None) -> Cohort:
    """Read files, folders and sample sheets. One InputError lists every problem in them."""
    settings = settings or CallingSettings()
    return _binarize(inputs, settings, None, settings.kinds)


def binarize_like(
    inputs: Sequence[Path | str],
    calling: Mapping[str, Any] | None,
    fitted: pd.DataFrame | None = None,
    **changes: Any,
) -> Cohort:
    """Call new samples as a saved cohort was called, for the kinds of its `fitted` features.

    `changes` replace single settings. `events` states the kind of a matrix that records none,
    be it the fit's or the new one.
    """
    saved = dict(calling or {})
    is_recorded = bool(saved) and saved["format"] != "matrix"
    regions = [Region(*region) for region in saved.get("regions") or []]
    settings = CallingSettings(
        **{**saved, "regions": None, "features": (), "events": None, **changes}
    )
    if regions and settings.build != saved["build"]:
        raise InputError(f"The fit's regions are on {saved['build']}. Give samples on that build.")
    kinds = replace(settings, events=saved.get("events")).kinds
    if fitted is not None:
        unknown = fitted.index[of_unknown_kind(fitted) & (whole_arms(fitted) != "")]
        unknown = unknown[:0] if is_recorded else unknown
        if len(unknown) and settings.events in KINDS:
            fitted = declared_as(fitted, settings.events)
        kinds = tuple(kind for kind in KINDS[:-1] if (fitted["kind"] == kind).any()) or kinds
        if settings.events and not set(settings.kinds) <= set(kinds):
            raise InputError(
                f"The fit's events are {listing(kinds)}, not {settings.events}. Leave out --events."
            )
    # These describe the saved cohort's files, and the new ones may be from another caller.
    by_content = replace(settings, **{"format": "auto", "columns": {}, "scale": "auto", **changes})
    try:
        cohort = _binarize(inputs, settings if is_recorded else by_content, regions or None, kinds)
    except InputError:
        if by_content == settings or not is_recorded:
            raise
        cohort = _binarize(inputs, by_content, regions or None, kinds)
    if cohort.calls.columns.empty:
        return cohort
    if fitted is not None and len(unknown):
        cohort = _under_names_of(fitted.loc[unknown], cohort)
    if not is_recorded:
        logger.warning(
            "The fit does not record how its matrix was called, so the new samples were called "
            "with the default settings. For others, give the matrix that `bbmf binarize` makes."
        )
    return cohort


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


def _binarize(
    inputs: Sequence[Path | str],
    settings: CallingSettings,
    regions: list[Region] | None,
    kinds: Sequence[str],
) -> Cohort:
    if not inputs:
        raise InputError("No input. Give a caller's file, a folder of them or a sample sheet.")
    problems, notes = Problems(), Notes()
    sources = Sources(settings, problems, notes)
    if settings.regions:
        with problems.catching(settings.regions):
            regions = read_regions(settings.regions, sources)
    parts = []
    for source in sources.open_all([Path(path) for path in inputs]):
        with problems.catching(source.table.path):
            parts.append(read_profiles(source, settings, regions))
            sources.accept(source.table)
    extra = read_features(sources)
    profiles = join(parts, problems, notes)
    tables = _tables(profiles, settings, regions, kinds, notes)
    if tables["matrix"].isna().all(axis=None):
        raise InputError(
            f"{listing(inputs)}: every cell of the matrix would be missing. Check the "
            "chromosome and value columns, or lower --min-coverage."
        )
    features = profiles.features
    if features is None:
        loci = regions or arm_regions(settings.build)
        kind = kinds[0] if len(kinds) == 1 else "event"
        features = feature_table(tables["matrix"].columns, loci, kind, settings.build)
    tables["matrix"] = add_features(tables["matrix"], extra, notes)
    features = joined(features, feature_table(tables["matrix"].columns[len(features) :]))
    samples, columns = tables["matrix"].shape
    check_cells(samples, columns, "The cohort")

    formats = listing(tables["qc"]["format"].unique())
    logger.info(
        f"Read {counted(samples, 'sample')} ({formats}) into {counted(columns, 'feature')}."
    )
    calling = settings.describe() | {
        "regions": [list(region) for region in regions] if regions else None,
        "features": [path.name for path in settings.features],
    }
    if profiles.matrix is None:
        calling["events"] = kinds[0] if len(kinds) == 1 else "both"
    elif profiles.calling:
        calling = profiles.calling | {"events": profiles.calling["events"] or settings.events}
    else:
        calling |= {"format": "matrix", "regions": None}
    provenance = {"calling": calling, "inputs": _by_short_name(sources.checksums)}
    return Cohort(
        **tables,
        features=features,
        warnings=notes.log(),
        provenance=provenance,
        sources=tuple(sources.checksums),
    )


def _tables(
    profiles: Profiles,
    settings: CallingSettings,
    regions: list[Region] | None,
    kinds: Sequence[str],
    notes: Notes,
) -> dict[str, pd.DataFrame]:
    columns = []
    if profiles.matrix is None:
        # In the order of their names, so that neither rows nor files need come in any order.
        keys = [natural_order(sample.name) for sample in profiles.samples]
        profiles = profiles.take(sorted(range(len(keys)), key=keys.__getitem__))
        columns = [region.name for region in regions] if regions else list(ARMS)
    samples, measures = profiles.samples, profiles.measures
    qc.flag_samples(samples, measures)
    qc.warn(samples, settings, notes)
    if settings.acrocentric == "follow-q" and columns and not regions:
        follow_q_arms(measures)
    index = pd.Index([sample.name for sample in samples], name="sample")
    tables = {
        name: pd.DataFrame(
            np.round(values, _SHARE_DECIMALS) if name.startswith("share") else values,
            index,
            columns,
        )
        for name, values in measures._asdict().items()
    }
    if profiles.matrix is None:
        matrix = event_matrix(tables["calls"], kinds)
    else:
        matrix = profiles.matrix.set_axis(index)
    return {**tables, "matrix": matrix, "qc": qc.qc_table(samples, measures.calls, matrix)}


def _by_short_name(checksums: dict[Path, str]) -> dict[str, str]:
    """By file name, or by as much of the path as tells them apart, wherever the files lie."""
    if len({path.name for path in checksums}) == len(checksums):
        names = [path.name for path in checksums]
    else:
        paths = [path.absolute() for path in checksums]
        root = os.path.commonpath(paths)
        names = [path.relative_to(root).as_posix() for path in paths]
    return dict(sorted(zip(names, checksums.values(), strict=True)))
