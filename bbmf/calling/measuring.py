"""From one file's segments or arm values to each sample's copy number and calls."""

import math
from collections.abc import Sequence

import numpy as np

from bbmf.base.errors import InputError
from bbmf.calling import corrections, doubling, events, plausibility, sex
from bbmf.calling.departures import note_departures
from bbmf.calling.events import DECIMALS, NO_ALLELE_BELOW, Measures
from bbmf.calling.interval_sums import Overlay
from bbmf.calling.overlaps import Overlaps, Track, autosomal_bases, lay_out
from bbmf.calling.unlisted import with_unlisted_as_normal
from bbmf.dataset.calling_settings import CallingSettings
from bbmf.dataset.genome import ARMS, Region, X
from bbmf.readers.arms import ArmTable
from bbmf.readers.samples import Flag, Sample
from bbmf.readers.segments import Segments
from bbmf.tables.table import Table

_CELLS_AT_A_TIME = 20_000  # keeps the overlay's arrays small enough for the processor's cache
_A_REAL_SEGMENT = 1e6  # shorter ones can share their coordinates through rounding
_MUCH_OF_A_GENOME = 1e9
_SURE_OF_THEIR_SCALE = ("cnvkit", "gatk")


def measure_segments(
    segments: Segments, table: Table, settings: CallingSettings, regions: Sequence[Region] | None
) -> Measures:
    """On the regions if there are any, else on the arms. The baseline always comes from arms."""
    segments, track = _prepared(segments, table, settings)
    germline = sex.germline_copies(segments.samples, segments.sample, segments.chromosome)
    germline = np.broadcast_to(germline, segments.sample.shape)
    copy_number = _corrected(segments, germline, track)
    minor = segments.minor
    if minor is not None and not segments.is_relative:
        bases = autosomal_bases(segments, track)
        doubling.by_alleles(segments.samples, segments.sample, segments.copy_number, minor, bases)
    if minor is not None and segments.cell_fraction is not None:
        minor = corrections.over_tumour_cells(
            minor, germline - 1, segments.cell_fraction, segments.sample, segments.samples
        )
    count, loci = len(segments.samples), regions or settings.arms
    measures = Measures(*(np.empty((count, len(loci))) for _ in Measures._fields))
    step = max(1, _CELLS_AT_A_TIME // len(loci))
    for first in range(0, count, step):
        block = range(first, min(first + step, count))
        samples = segments.samples[first : block.stop]
        overlay = Overlay(track, block, settings.arms)
        means = _mean_copy_number(overlay, copy_number, settings)
        baseline = _summarise(samples, means, overlay.covered, settings)
        plausibility.flag_missing_arms(samples, means[:, : len(ARMS)], Flag.POORLY_COVERED)
        if settings.include_x:  # before any correction, which needs X on its right scale
            _note_x_levels(samples, _mean_copy_number(overlay, segments.copy_number, settings))
        if settings.focal:
            note_departures(samples, overlay, copy_number, settings)
        if regions:  # without them, a baseline would be of no use where no arm is covered
            plausibility.flag(samples, np.isnan(baseline), Flag.NO_BASELINE)
            overlay = Overlay(track, block, regions)
            means = _mean_copy_number(overlay, copy_number, settings)
        cell_baseline = sex.locus_baselines(samples, loci)
        row_baseline = baseline[segments.sample[overlay.row] - first] * germline[overlay.row] / 2
        loss, gain = events.thresholds(row_baseline, settings)
        values = copy_number[overlay.row].round(DECIMALS)
        gained, lost = (
            np.where(np.isnan(means + cell_baseline), np.nan, overlay.mean(rows).round(DECIMALS))
            for rows in (values > gain, values < loss)
        )
        if settings.rule == "share":
            calls = events.call_by_share(gained, lost, settings)
        else:
            calls = events.call_by_mean(means, cell_baseline, settings)
        covered = overlay.covered / overlay.lengths
        parts = (means, calls, gained, lost, covered, _share_loh(overlay, minor, settings))
        for whole, part in zip(measures, parts, strict=True):
            whole[first : block.stop] = part
    if settings.unlisted == "missing":
        plausibility.flag_if_only_altered(segments, track)
    return measures


def measure_arm_table(content: ArmTable, table: Table, settings: CallingSettings) -> Measures:
    """An arm table says nothing of the shares gained, lost and covered."""
    values, samples, arms = content.values, content.samples, settings.arms
    measures = Measures(*(np.full_like(values, np.nan) for _ in Measures._fields))
    germline = sex.germline_table(samples, arms)
    if content.holds == "calls":
        plausibility.flag_missing_arms(samples, values[:, : len(ARMS)], Flag.ARMS_MISSING)
        if settings.include_x:
            _note_x_levels(samples, germline + values * (np.arange(len(arms)) >= len(ARMS)))
        return measures._replace(calls=values)
    if settings.rule == "share":
        raise InputError(
            f"{table.path}: --rule share needs segments, not arm values. Use --rule mean."
        )
    covered = np.isfinite(values) * _lengths(arms)
    sample_of, chromosome = np.arange(len(values))[:, None], np.array([a.chromosome for a in arms])
    if settings.include_x:
        values = values * sex.x_scale(samples, sample_of, chromosome)
        _note_x_levels(samples, values)
    if content.holds == "relative copy number":
        bases = covered * (chromosome != X)
        values = corrections.from_relative(values, germline, bases, sample_of, samples)
    values = values.round(DECIMALS)
    _summarise(samples, values, covered, settings)
    plausibility.flag_missing_arms(samples, values[:, : len(ARMS)], Flag.ARMS_MISSING)
    if content.minor is not None:
        _note_alleles(samples, (content.minor >= 0).sum(axis=1) > 0)
        sample_of, autosomes = (
            np.indices(values.shape)[0],
            covered * (np.arange(len(arms)) < len(ARMS)),
        )
        cells = (table.ravel() for table in (sample_of, values, content.minor, autosomes))
        doubling.by_alleles(samples, *cells)
        np.copyto(measures.share_loh, content.minor < NO_ALLELE_BELOW, where=content.minor >= 0)
    calls = events.call_by_mean(values, sex.locus_baselines(samples, arms), settings)
    return measures._replace(copy_number=values, calls=calls)


def _prepared(
    segments: Segments, table: Table, settings: CallingSettings
) -> tuple[Segments, Track]:
    """The segments that count, and their place on one axis."""
    samples = segments.samples
    if settings.include_x:
        segments = sex.with_usable_x(sex.with_scaled_x(segments), settings.build)
    track, overlaps = lay_out(segments)
    if overlaps:
        _report_overlaps(overlaps, track, segments, table)
    if segments.minor is not None:
        _note_alleles(samples, np.bincount(segments.sample, ~np.isnan(segments.minor)) > 0)
    if settings.unlisted == "normal":
        segments = with_unlisted_as_normal(segments, track, table, settings)
        segments = sex.with_usable_x(segments, settings.build)
        track, _ = lay_out(segments)
    if settings.scale == "auto" and samples[0].format not in _SURE_OF_THEIR_SCALE:
        plausibility.refuse_allele_fractions(segments, track, table)
    return segments, track


def _note_alleles(samples: list[Sample], has_alleles: np.ndarray) -> None:
    for sample, has in zip(samples, has_alleles.tolist(), strict=True):
        sample.has_alleles = has


def _note_x_levels(samples: list[Sample], arm_values: np.ndarray) -> None:
    autosomes, x_arms = np.split(arm_values, [len(ARMS)], axis=1)
    median = events.median_arms(autosomes)[:, None]
    for sample, (p, q) in zip(samples, 2 * x_arms / np.where(median > 0, median, 2), strict=True):
        sample.x_levels = p, q


def _corrected(segments: Segments, germline: np.ndarray, track: Track) -> np.ndarray:
    values, sample, samples = segments.copy_number, segments.sample, segments.samples
    if segments.is_relative:
        bases = None if segments.is_relative_to_two else autosomal_bases(segments, track)
        return corrections.from_relative(values, germline, bases, sample, samples)
    if (fraction := segments.cell_fraction) is not None:
        return corrections.over_tumour_cells(values, germline, fraction, sample, samples)
    for each in samples:
        each.flags.update([Flag.PURITY_UNUSED] * (segments.may_be_ratios and each.has_sheet_purity))
    return values


def _mean_copy_number(
    overlay: Overlay, copy_number: np.ndarray, settings: CallingSettings
) -> np.ndarray:
    is_covered = overlay.covered / overlay.lengths >= settings.min_coverage
    return np.where(is_covered, overlay.mean(copy_number[overlay.row]).round(DECIMALS), np.nan)


def _share_loh(
    overlay: Overlay, minor: np.ndarray | None, settings: CallingSettings
) -> np.ndarray | float:
    if minor is None:
        return np.nan
    known = overlay.share(~np.isnan(minor[overlay.row]))
    known[(known < settings.min_coverage) | (known == 0)] = np.nan
    return (overlay.share(minor[overlay.row] < NO_ALLELE_BELOW) / known).round(DECIMALS)


def _lengths(arms: Sequence[Region]) -> np.ndarray:
    return np.array([arm.end - arm.start + 1 for arm in arms])


def _summarise(
    samples: list[Sample], arm_values: np.ndarray, covered: np.ndarray, settings: CallingSettings
) -> np.ndarray:
    """Give each sample its baseline, coverage and, if no file did, ploidy. Return the baselines."""
    values = arm_values[:, : len(ARMS)]
    covered, lengths = covered[:, : len(ARMS)], _lengths(settings.arms[: len(ARMS)])
    median = events.median_arms(values)
    # Uncorrected ratios lie around 2, whatever the ploidy.
    is_relative = [Flag.UNCORRECTED_RATIOS in sample.flags for sample in samples]
    stated = np.where(is_relative, np.nan, np.array([sample.ploidy for sample in samples], float))
    baseline = events.baselines(median, stated, settings)
    weights = covered * np.isfinite(values)
    with np.errstate(invalid="ignore", divide="ignore"):
        ploidy = np.nansum(values * weights, axis=1) / weights.sum(axis=1)
    facts = np.column_stack([baseline, covered.sum(axis=1) / lengths.sum(), ploidy])
    for sample, row in zip(samples, facts.tolist(), strict=True):
        sample.baseline, sample.coverage, mean = row
        is_unknown = sample.ploidy is None or math.isnan(sample.ploidy)
        if is_unknown and Flag.UNCORRECTED_RATIOS not in sample.flags:
            sample.ploidy = round(mean, 4)
    plausibility.flag_arms(samples, values, covered / lengths)
    return baseline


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
