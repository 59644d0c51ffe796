"""From one file's segments or arm values to each sample's copy number and calls."""

import math
from collections.abc import Sequence

import numpy as np

from bbmf.base.errors import InputError
from bbmf.copynumber import calling, corrections
from bbmf.copynumber.arms import ArmTable
from bbmf.copynumber.calling import DECIMALS, Measures
from bbmf.copynumber.calling_settings import CallingSettings
from bbmf.copynumber.overlaps import Overlaps, Track, lay_out
from bbmf.copynumber.overlay import Overlay
from bbmf.copynumber.samples import Flag, Sample
from bbmf.copynumber.segments import Segments
from bbmf.model.genome import Region, arm_regions
from bbmf.tables.bounds import check_cells
from bbmf.tables.table import Table

_CELLS_AT_A_TIME = 20_000  # keeps the overlay's arrays small enough for the processor's cache
_MOST_ARMS_MISSING = 0.25
_A_REAL_SEGMENT = 1e6  # shorter ones can share their coordinates through rounding
_MUCH_OF_A_GENOME = 1e9


def measure_segments(
    segments: Segments, table: Table, settings: CallingSettings, regions: Sequence[Region] | None
) -> Measures:
    """On the regions if there are any, else on the arms. The baseline always comes from arms."""
    arms = arm_regions(settings.build)
    count = len(segments.samples)
    check_cells(count, len(regions or arms), table.path)
    track, overlaps = lay_out(segments)
    if overlaps:
        _report_overlaps(overlaps, track, segments, table)
    copy_number = _corrected(segments)
    measures = Measures(*(np.empty((count, len(regions or arms))) for _ in Measures._fields))
    step = max(1, _CELLS_AT_A_TIME // len(regions or arms))
    for first in range(0, count, step):
        block = range(first, min(first + step, count))
        overlay = Overlay(track, block, arms)
        arm_values = _mean_copy_number(overlay, copy_number, settings)
        samples = segments.samples[first : block.stop]
        baseline = _summarise(samples, arm_values, overlay.covered, overlay.lengths, settings)
        if regions:
            overlay = Overlay(track, block, regions)
        means = _mean_copy_number(overlay, copy_number, settings) if regions else arm_values
        loss, gain = calling.thresholds(baseline, settings)
        values, owner = (
            copy_number[overlay.row].round(DECIMALS),
            segments.sample[overlay.row] - first,
        )
        gained, lost = (
            np.where(np.isnan(means), np.nan, overlay.mean(is_altered).round(DECIMALS))
            for is_altered in (values > gain[owner], values < loss[owner])
        )
        if settings.rule == "share":
            calls = calling.call_by_share(gained, lost, settings)
        else:
            calls = calling.call_by_mean(means, baseline, settings)
        parts = Measures(means, calls, gained, lost, overlay.covered / overlay.lengths)
        for whole, part in zip(measures, parts, strict=True):
            whole[first : block.stop] = part
    return measures


def measure_arm_table(content: ArmTable, table: Table, settings: CallingSettings) -> Measures:
    """An arm table says nothing of the shares gained, lost and covered."""
    values, samples = content.values, content.samples
    unknown = [np.full_like(values, np.nan) for _ in range(4)]
    if content.holds == "calls":
        _flag_poor_coverage(samples, values)
        return Measures(unknown[0], values, *unknown[1:])
    if settings.rule == "share":
        raise InputError(
            f"{table.path}: --rule share needs segments, not arm values. Use --rule mean."
        )
    if content.holds == "relative copy number":
        values = corrections.from_relative(values, np.arange(len(values))[:, None], samples)
    values = values.round(DECIMALS)
    lengths = np.array([arm.end - arm.start + 1 for arm in arm_regions(settings.build)])
    baseline = _summarise(samples, values, np.isfinite(values) * lengths, lengths, settings)
    return Measures(values, calling.call_by_mean(values, baseline, settings), *unknown[1:])


def _corrected(segments: Segments) -> np.ndarray:
    values, sample, samples = segments.copy_number, segments.sample, segments.samples
    if segments.is_relative:
        return corrections.from_relative(
            values, sample, samples, to_two=segments.is_relative_to_two
        )
    if segments.cell_fraction is not None:
        return corrections.over_tumour_cells(values, segments.cell_fraction, sample, samples)
    return values


def _mean_copy_number(
    overlay: Overlay, copy_number: np.ndarray, settings: CallingSettings
) -> np.ndarray:
    is_covered = overlay.covered / overlay.lengths >= settings.min_coverage
    return np.where(is_covered, overlay.mean(copy_number[overlay.row]).round(DECIMALS), np.nan)


def _summarise(
    samples: list[Sample],
    arm_values: np.ndarray,
    covered: np.ndarray,
    lengths: np.ndarray,
    settings: CallingSettings,
) -> np.ndarray:
    """Give each sample its baseline, coverage and, if no file did, ploidy. Return the baselines."""
    baseline = calling.baselines(arm_values, settings)
    coverage = covered.sum(axis=1) / lengths.sum()
    weights = covered * np.isfinite(arm_values)
    with np.errstate(invalid="ignore"):
        ploidy = np.nansum(arm_values * weights, axis=1) / weights.sum(axis=1)
    for sample, facts in zip(
        samples, np.column_stack([baseline, coverage, ploidy]).tolist(), strict=True
    ):
        sample.baseline, sample.coverage, mean = facts
        is_unknown = sample.ploidy is None or math.isnan(sample.ploidy)
        if is_unknown and Flag.UNCORRECTED_RATIOS not in sample.flags:
            sample.ploidy = round(mean, 4)
    _flag_poor_coverage(samples, arm_values)
    return baseline


def _flag_poor_coverage(samples: list[Sample], arm_values: np.ndarray) -> None:
    missing = np.isnan(np.delete(arm_values, calling.ACROCENTRIC, axis=1)).mean(axis=1)
    for index in np.flatnonzero(missing > _MOST_ARMS_MISSING):
        samples[index].flags.add(Flag.POORLY_COVERED)


def _report_overlaps(overlaps: Overlaps, track: Track, segments: Segments, table: Table) -> None:
    """A few overlaps are a caller's habit. A genome covered twice is two samples with one name."""
    covered = track.bases(len(segments.samples))
    is_doubled = overlaps.doubled_bases > np.maximum(0.9 * covered, _MUCH_OF_A_GENOME)
    rows = overlaps.contradictions
    rows = rows[segments.end[rows] - segments.start[rows] >= _A_REAL_SEGMENT]
    rows = rows[~is_doubled[segments.sample[rows]]]
    cure = (
        "as if two samples had one name. Give each its own name, delete one, or name the "
        "column of samples with --columns sample=NAME."
    )
    for index in np.flatnonzero(is_doubled):
        sample = segments.samples[index]
        table.problems.append(f"{sample.place}: {sample.name!r} covers the genome twice, {cure}")
    if len(rows):
        name = segments.samples[segments.sample[rows[0]]].name
        table.flag_lines(
            table.lines[rows], f"{name!r} has this segment twice with different values, {cure}"
        )
    subject = f"{overlaps.segments:,} in {table.path.name}"
    table.notes.add("Segments that overlap another, where the shorter one wins", subject)
