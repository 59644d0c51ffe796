"""The whole way from a cohort's files to its matrix."""

import logging
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from bbmf.base.errors import InputError
from bbmf.base.prose import counted
from bbmf.calling import doubling, qc, sex
from bbmf.calling.beside_arms import Additions, Fitted, read_additions, with_additions
from bbmf.calling.cohort import Cohort
from bbmf.calling.events import event_matrix, follow_q_arms
from bbmf.calling.profiles import Profiles, join, read_profiles
from bbmf.calling.strata import stratify, warn_of_mixtures
from bbmf.calling.subset import chosen_rows
from bbmf.calling.x_reference import Reference, apply_to_calls, x_reference
from bbmf.dataset.calling_settings import FILE_LISTS, WORDS_OR_FILES, CallingSettings, as_file
from bbmf.dataset.features import feature_name, feature_table
from bbmf.dataset.files import TABLES
from bbmf.dataset.genome import Region
from bbmf.readers.clinical.sheet import Sheet
from bbmf.readers.regions import read_regions
from bbmf.readers.samples import Flag, Sample, natural_order
from bbmf.readers.sources import Sources
from bbmf.tables.bounds import check_cells
from bbmf.tables.messages import Notes, Problems, listing, printable

logger = logging.getLogger(__name__)

_SHARE_DECIMALS = 4


class Grouping(NamedTuple):
    """Which samples to keep, and their strata. `usual` are the columns that made a fit's."""

    where: Sequence[str] = ()
    strata: Sequence[str] = ()
    annotations: Sequence[Path] = ()
    usual: Sequence[str] = ()
    is_for_fitting: bool = True


class _Reading(NamedTuple):
    sources: Sources
    profiles: Profiles
    regions: list[Region] | None
    additions: Additions


def binarize(
    inputs: Sequence[Path | str],
    settings: CallingSettings | None = None,
    where: Sequence[str] = (),
    annotations: Sequence[Path] = (),
    strata: Sequence[str] = (),
) -> Cohort:
    """Read files, folders and sample sheets. One InputError lists every problem in them.

    Conditions `where`, as `Type=LGG,GBM`, keep a subset. They and `strata` may name columns of
    `annotations`.
    """
    grouping = Grouping(where, strata, annotations)
    return call_cohort(inputs, settings or CallingSettings(), grouping)


def call_cohort(
    inputs: Sequence[Path | str],
    settings: CallingSettings,
    grouping: Grouping,
    fitted: Fitted | None = None,
) -> Cohort:
    """For what was `fitted`, whatever the files cannot tell is missing, not refused."""
    if not inputs:
        raise InputError("No input. Give a caller's file, a folder of them or a sample sheet.")
    fitted = fitted or Fitted()
    kinds = fitted.kinds or settings.kinds
    reading = _read(inputs, settings, fitted, {})
    reference = x_reference(reading.profiles.samples, settings, fitted.x_reference or {})
    if set(reference.values()) - {1, None}:
        reading = _read(inputs, settings, fitted, reference)
    sources, profiles, regions, additions = reading
    notes, loci = sources.notes, regions or settings.arms
    where, asked, annotations, usual, is_for_fitting = grouping
    sheets = [Sheet(path) for path in annotations if where or asked or usual]
    doubling.by_ploidy(profiles.samples)
    if where:
        remarks, everyone = Notes(), {sample.name for sample in profiles.samples}
        profiles = profiles.take(chosen_rows(profiles.samples, where, sheets, remarks))
        notes.forget(everyone - {sample.name for sample in profiles.samples})
        notes.extend(remarks)
    if profiles.matrix is None:
        # In the order of their names, so that neither rows nor files need come in any order.
        keys = [natural_order(sample.name) for sample in profiles.samples]
        profiles = profiles.take(sorted(range(len(keys)), key=keys.__getitem__))
        _check_what_is_asked(profiles.samples, settings, kinds, notes, strict=not fitted.kinds)
        if settings.include_x:
            apply_to_calls(profiles.samples, profiles.measures, loci, reference, notes)
    is_settled = bool(fitted.kinds) or profiles.matrix is not None
    qc.flag_samples(profiles.samples, profiles.measures)
    baseline = profiles.calling["baseline"] if profiles.calling else settings.baseline
    qc.warn(profiles.samples, replace(settings, baseline=baseline), notes, is_settled)
    tables = _tables(profiles, settings, loci if profiles.matrix is None else (), kinds)
    cells = tables["matrix" if tables["calls"].columns.empty else "calls"].to_numpy()
    if not fitted.kinds:
        qc.warn_if_nothing_is_normal(cells, profiles.path, notes)
    if tables["matrix"].isna().all(axis=None):
        raise InputError(
            f"{listing(inputs)}: every cell of the matrix would be missing. "
            + _cure_for_nothing(profiles.samples, tables["calls"], is_settled)
        )
    by, strata = stratify(profiles.samples, asked, usual, sheets, notes)
    if by:
        tables["qc"]["stratum"] = strata
    if is_for_fitting:
        warn_of_mixtures(profiles.samples, strata, notes)
    features = profiles.features
    if features is None:
        kind = kinds[0] if len(kinds) == 1 else "event"
        features = feature_table(tables["matrix"].columns, loci, kind, settings.build)
    tables["matrix"], features, peaks = with_additions(
        tables["matrix"], features, profiles.samples, additions, sources, fitted
    )
    samples, columns = tables["matrix"].shape
    check_cells(samples, columns, "The cohort")

    formats = listing(tables["qc"]["format"].unique())
    logger.info(
        f"Read {counted(samples, 'sample')} ({formats}) into {counted(columns, 'feature')}."
    )
    provenance = {
        "calling": _calling(profiles, settings, regions, kinds)
        | ({"peaks": list(map(list, peaks))} if peaks else {})
        | ({"x_reference": reference} if reference else {}),
        "inputs": _by_short_name(sources.checksums),
        **({"where": list(where)} if where else {}),
        **({"strata": by} if by else {}),
        **({"already_called": True} if set(tables["qc"]["format"]) == {"arm-calls"} else {}),
    }
    return Cohort(
        **tables,
        features=features,
        warnings=notes.log(),
        provenance=provenance,
        sources=tuple(sources.checksums),
    )


def _read(
    inputs: Sequence[Path | str],
    settings: CallingSettings,
    fitted: Fitted,
    reference: Reference,
) -> _Reading:
    sources, regions = Sources(settings, Problems(), Notes()), fitted.regions
    if settings.regions:
        with sources.problems.catching(settings.regions):
            regions = read_regions(settings.regions, sources)
    sources.columns = len(regions or settings.arms) * len(fitted.kinds or settings.kinds)
    parts = []
    for source in sources.open_all([Path(path) for path in inputs]):
        with sources.reading(source):
            parts.append(read_profiles(source, sources, regions, reference))
        if sources.is_too_large:
            break
    if not parts and not sources.problems:
        sources.problems += sources.passed_over or [
            f"{listing(inputs)}: only sample sheets without files. Give the callers' files too."
        ]
    additions = read_additions(sources, fitted)
    profiles = join(parts, sources.problems, sources.notes)
    sources.match_facts(profiles.samples)
    return _Reading(sources, profiles, regions, additions)


def _check_what_is_asked(
    samples: list[Sample],
    settings: CallingSettings,
    kinds: Sequence[str],
    notes: Notes,
    strict: bool,
) -> None:
    """What no sample's file can tell is refused, and what only some lack is missing for those."""
    if strict and settings.include_x and not any(sample.sex for sample in samples):
        raise InputError(
            "--include-x needs each sample's sex, as a man's single X is no loss. Give a sample "
            "sheet with a column 'sex', or leave out --include-x."
        )
    needs = {
        "loh": ("the minor allele's copy number", [s.name for s in samples if not s.has_alleles]),
        "amp": ("copy numbers, not calls", [s.name for s in samples if s.format == "arm-calls"]),
    }
    for kind in filter(needs.__contains__, kinds):
        need, lacking = needs[kind]
        if strict and len(lacking) == len(samples):
            raise InputError(
                f"{samples[0].place}: --events {kind} needs {need}, which no sample's file has. "
                f"Give the segments of FACETS, ASCAT, PURPLE or the like, or leave out {kind}."
            )
        notes.add(f"The {kind} features need {need}, and are missing for", *lacking)


def _tables(
    profiles: Profiles,
    settings: CallingSettings,
    loci: Sequence[Region],
    kinds: Sequence[str],
) -> dict[str, pd.DataFrame]:
    """A matrix that was read as such has no `loci`."""
    samples, measures = profiles.samples, profiles.measures
    if settings.acrocentric == "follow-q" and loci == settings.arms:
        follow_q_arms(measures)
    index = pd.Index([sample.name for sample in samples], name="sample")
    names = [locus.name for locus in loci]
    if profiles.matrix is None:
        cells = event_matrix(measures, sex.locus_baselines(samples, loci), kinds, settings)
        columns = [feature_name(name, kind, kinds) for kind in kinds for name in names]
        matrix = pd.DataFrame(cells, index, columns, copy=False)
    else:
        matrix = profiles.matrix.set_axis(index)
    tables = {"matrix": matrix, "qc": qc.qc_table(samples, measures.calls, matrix)}
    for name, values in measures._asdict().items():
        if name in TABLES:
            if name.startswith("share"):
                np.round(values, _SHARE_DECIMALS, out=values)
            tables[name] = pd.DataFrame(values, index, names, copy=False)
    return tables


def _cure_for_nothing(samples: list[Sample], calls: pd.DataFrame, is_settled: bool) -> str:
    if calls.notna().any(axis=None):
        return "No arm meets the condition of these --events. Add gain or loss to them."
    for flag in (Flag.NO_BASELINE, Flag.ONLY_ALTERED_SEGMENTS, Flag.POORLY_COVERED):
        if any(flag in sample.flags and sample.coverage for sample in samples):
            return f"{qc.advice(flag, is_settled)}."
    return "Check the columns of chromosomes and of values."


def _calling(
    profiles: Profiles,
    settings: CallingSettings,
    regions: list[Region] | None,
    kinds: Sequence[str],
) -> dict[str, Any]:
    """The record of the settings. A matrix that came with such a record keeps it."""
    if profiles.calling:
        return profiles.calling | {"events": profiles.calling["events"] or settings.events}
    # Files go by their names, wherever they lay.
    features: dict[str, Any] = {
        name: [printable(path.name) for path in getattr(settings, name)] for name in FILE_LISTS
    }
    for name in WORDS_OR_FILES:
        if path := as_file(getattr(settings, name)):
            features[name] = printable(path.name)
    if profiles.matrix is not None:
        return settings.describe() | features | {"format": "matrix", "regions": None}
    places = [list(region) for region in regions] if regions else None
    return replace(settings, events=",".join(kinds)).describe() | features | {"regions": places}


def _by_short_name(checksums: dict[Path, str]) -> dict[str, str]:
    """By file name, or by as much of the path as tells them apart, wherever the files lie."""
    if len({path.name for path in checksums}) == len(checksums):
        names = [path.name for path in checksums]
    else:
        paths = [path.absolute() for path in checksums]
        root = os.path.commonpath(paths)
        names = [path.relative_to(root).as_posix() for path in paths]
    return dict(sorted(zip(map(printable, names), checksums.values(), strict=True)))
