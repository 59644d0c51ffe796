"""What one file says about its samples, whatever its format, and the joining of many files."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from bbmf.base.errors import InputError
from bbmf.calling.events import Measures
from bbmf.calling.measuring import measure_arm_table, measure_segments
from bbmf.calling.plausibility import refuse_impossible_arms
from bbmf.calling.x_reference import Reference, group_of
from bbmf.dataset.calling_settings import CallingSettings
from bbmf.dataset.features import joined
from bbmf.dataset.genome import Region
from bbmf.readers.arms import ArmTable
from bbmf.readers.formats import Content, read_content
from bbmf.readers.formats.matrix import Matrix
from bbmf.readers.sample_sheet import apply_entries, describe
from bbmf.readers.samples import Flag, Sample, one_row_per_sample
from bbmf.readers.segments import Segments
from bbmf.readers.sources import Source, Sources
from bbmf.tables.bounds import check_cells
from bbmf.tables.messages import Notes, Problems, listing


class Profiles(NamedTuple):
    """A file that is binary already has a `matrix` and its `features`, and empty measures."""

    path: Path
    samples: list[Sample]
    measures: Measures
    matrix: pd.DataFrame | None = None
    features: pd.DataFrame | None = None
    calling: dict[str, Any] | None = None  # how the matrix was called, if that is recorded

    def take(self, rows: list[int]) -> "Profiles":
        if rows == list(range(len(self.samples))):
            return self
        measures = Measures(*(values[rows] for values in self.measures))
        matrix = None if self.matrix is None else self.matrix.iloc[rows]
        samples = [self.samples[row] for row in rows]
        return self._replace(samples=samples, measures=measures, matrix=matrix)


def read_profiles(
    source: Source, sources: Sources, regions: Sequence[Region] | None, reference: Reference
) -> Profiles:
    table, settings = source.table, sources.settings
    content = read_content(table, source.format, settings)
    samples = content.samples
    has_ratios = isinstance(content, Segments) and content.is_relative
    has_ratios |= isinstance(content, ArmTable) and content.holds == "relative copy number"
    kept = list(range(len(samples)))
    if source.entries:
        kept = apply_entries(source.entries, samples, table.problems, table.notes)
    for sample in samples:
        if entry := sources.facts.get(sample.name) or sources.facts.get(sample.name_without_fit):
            describe(sample, entry)
        sample.format = source.format
        sample.has_ratios = has_ratios
        # Where what is not listed is normal, a ratio of 1 is normal too.
        is_own_normal = has_ratios and settings.unlisted == "normal" and sample.sex == "male"
        sample.x_scale = (reference.get(group_of(sample)) or 1) / (1 + is_own_normal)
    _note_idle_options(source, content, settings)
    if not isinstance(content, Matrix):
        sources.count_samples(len(kept))
        check_cells(len(samples), len(regions or settings.arms), table.path)
    if isinstance(content, Segments):
        profiles = Profiles(
            table.path, samples, measure_segments(content, table, settings, regions)
        )
    elif isinstance(content, ArmTable):
        if regions:
            raise InputError(
                f"{table.path}: regions need segments, and this file has only arms. "
                "Give the caller's segments, or leave out --regions."
            )
        profiles = Profiles(table.path, samples, measure_arm_table(content, table, settings))
    else:
        nothing = Measures(*[np.empty((len(samples), 0))] * len(Measures._fields))
        matrix = pd.DataFrame(content.values, columns=content.features.index, copy=False)
        profiles = Profiles(table.path, samples, nothing, matrix, content.features, content.calling)
    profiles = profiles.take(kept)
    refuse_impossible_arms(profiles.samples, table)
    if getattr(content, "cell_fraction", None) is None:
        table.notes.add(
            "The sample sheet's purity was not used, as copy numbers and calls are taken as given",
            *(
                sample.name
                for sample in profiles.samples
                if sample.has_sheet_purity
                and not sample.has_ratios
                and Flag.PURITY_UNUSED not in sample.flags
            ),
        )
    return profiles


def _note_idle_options(source: Source, content: Content, settings: CallingSettings) -> None:
    """An option that the user gave and that does nothing to a file should not pass in silence."""
    given = {
        "--baseline": settings.baseline != "diploid",
        "--gain and --loss": settings.thresholds
        != CallingSettings(baseline=settings.baseline).thresholds,
        "--rule": settings.rule != "mean",
    }
    if isinstance(content, Matrix):
        given |= {
            "--events": bool(settings.events)
            and not set(settings.kinds) <= set(content.features["kind"]),
            "--acrocentric": settings.acrocentric != "missing",
            "--regions": settings.regions is not None,
            "--include-x": settings.include_x and "X" not in set(content.features["chromosome"]),
        }
    idle = [flag for flag, is_given in given.items() if is_given]
    notes, name = source.table.notes, source.table.path.name
    if idle and source.format in ("matrix", "arm-calls"):
        notes.add(f"Read as {source.format}, which {listing(idle)} cannot change", name)
    if settings.unlisted == "normal" and not isinstance(content, Segments):
        notes.add("--unlisted applies to segments only, and did nothing to", name)
    if settings.cell_fractions and getattr(content, "cell_fraction", None) is None:
        notes.add("--cell-fractions applies to FACETS files only, and did nothing to", name)


def join(parts: list[Profiles], problems: Problems, notes: Notes) -> Profiles:
    """All files' samples as one, each name once. Stops if any file had a problem."""
    matrices = [part.matrix for part in parts if part.matrix is not None]
    samples = [sample for part in parts for sample in part.samples]
    rows = one_row_per_sample(samples, problems, notes)
    if 0 < len(matrices) < len(parts):
        names = listing(part.path for part in parts if part.matrix is not None)
        problems.append(
            f"{names}: a 0/1 matrix cannot be stacked on copy numbers. Give extra features to "
            "--features, or use --format arm-calls if all the files hold calls."
        )
    tables = [part.features for part in parts if part.features is not None]
    if tables and len(clashes := _of_two_kinds(tables)):
        problems.append(
            f"{listing(part.path for part in parts)}: these matrices do not hold the same kind of "
            f"event under {listing(clashes)}. Make them with one `bbmf binarize`, or give --events "
            "for those whose kind is not recorded."
        )
    problems.stop_if_any()
    if len(parts) == 1:
        return parts[0].take(rows)
    features = {name for matrix in matrices for name in matrix.columns}
    check_cells(len(samples), len(features) or parts[0].measures.calls.shape[1], "The cohort")
    if any(matrix.shape[1] < len(features) for matrix in matrices):
        notes.add(
            "The matrices differ in their features, and those a file lacks are missing",
            *(part.path.name for part in parts),
        )
    measures = Measures(*map(np.concatenate, zip(*(part.measures for part in parts), strict=True)))
    whole = Profiles(parts[0].path, samples, measures)
    if matrices:
        calling = _shared_calling([part.calling for part in parts])
        whole = whole._replace(
            matrix=pd.concat(matrices), features=joined(*tables), calling=calling
        )
    return whole.take(rows)


def _shared_calling(callings: list[dict[str, Any] | None]) -> dict[str, Any] | None:
    """The settings of matrices that were called alike, though each may have its own normal X."""
    settings = [
        calling and {key: value for key, value in calling.items() if key != "x_reference"}
        for calling in callings
    ]
    return next((own[0] for own in (callings, settings) if own.count(own[0]) == len(own)), None)


def _of_two_kinds(features: list[pd.DataFrame]) -> pd.Index:
    kinds = pd.concat(features)["kind"].groupby(level=0, sort=False).nunique()
    return kinds.index[kinds > 1]
