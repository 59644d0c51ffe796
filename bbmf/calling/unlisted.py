"""For callers that list only what is altered: the rest of the genome, at each sample's baseline."""

from dataclasses import replace

import numpy as np

from bbmf.calling.overlaps import Track, autosomal_bases, axis_position, lay_out, off_the_axis
from bbmf.calling.sex import germline_copies
from bbmf.dataset.calling_settings import CallingSettings
from bbmf.dataset.genome import ACROCENTRIC_ARMS
from bbmf.readers.builds import LENGTHS
from bbmf.readers.scales import ENOUGH_BASES
from bbmf.readers.segments import Segments
from bbmf.tables.table import Table

_MOST_LEVELS, _MOST_OF_A_GENOME = 21, 2e9


def with_unlisted_as_normal(
    segments: Segments, track: Track, table: Table, settings: CallingSettings
) -> Segments:
    """The acrocentric p arms, which no caller sees, stay missing."""
    is_listed = ~_stand_for_normal(segments, table)
    listed, _ = lay_out(replace(segments, copy_number=np.where(is_listed, 0, np.nan)))
    numbers = np.unique([arm.chromosome for arm in settings.arms])
    everyone = np.arange(len(segments.samples))[:, None]
    lows = axis_position(everyone, numbers, np.zeros_like(numbers))
    highs = axis_position(everyone, numbers, LENGTHS[settings.build][numbers].astype(int))
    sample, chromosome, start = off_the_axis(np.sort(np.append(lows, listed.end)))
    end = off_the_axis(np.sort(np.append(highs, listed.start)))[2]
    for arm in settings.arms:
        if arm.name in ACROCENTRIC_ARMS:
            start[(chromosome == arm.chromosome) & (start < arm.end)] = arm.end
    germline = germline_copies(segments.samples, sample, chromosome)
    normal = _normal_copies(segments, track, table, settings)[sample] * germline / 2
    gaps = {
        "sample": sample,
        "chromosome": chromosome,
        "start": start + 1,
        "end": end,
        "copy_number": normal,
        "cell_fraction": np.ones_like(normal),
        "minor": normal // 2 * (germline - 1),
    }
    columns = {name: getattr(segments, name) for name in gaps}
    filled = {name: np.append(old, gaps[name]) for name, old in columns.items() if old is not None}
    return replace(segments, **filled)  # type: ignore[arg-type]


def _stand_for_normal(segments: Segments, table: Table) -> np.ndarray:
    """Rows without a value are missing, unless they are so many that they must be normal."""
    is_empty = np.isnan(segments.copy_number) & (segments.chromosome > 0)
    if segments.is_rejected is not None or not is_empty.any():
        return np.zeros_like(is_empty)
    lengths = segments.end - segments.start + 1.0
    empty, two = lengths[is_empty].sum(), lengths[np.abs(segments.copy_number - 2) <= 0.2].sum()
    is_empty &= empty > max(two, ENOUGH_BASES * len(segments.samples))
    if is_empty.any():
        remark = (
            "Rows without a value were taken as normal, as they are most of what is not altered"
        )
        table.notes.add(remark, f"{is_empty.sum():,} in {table.path.name}")
    return is_empty


def _normal_copies(
    segments: Segments, track: Track, table: Table, settings: CallingSettings
) -> np.ndarray:
    """Each sample's. Against its ploidy, that is the level of most of it or else the stated one."""
    samples = segments.samples
    if settings.baseline == "diploid" or segments.is_relative:
        return np.full(len(samples), 2.0)
    levels = np.nan_to_num(segments.copy_number).round().clip(0, _MOST_LEVELS - 1).astype(int)
    bases = np.bincount(
        segments.sample * _MOST_LEVELS + levels,
        autosomal_bases(segments, track),
        len(samples) * _MOST_LEVELS,
    ).reshape(-1, _MOST_LEVELS)
    totals = bases.sum(axis=1)
    medians = (2 * bases.cumsum(axis=1) >= totals[:, None]).argmax(axis=1)
    stated = np.array([sample.ploidy for sample in samples], float).round()
    normal = np.where(totals >= _MOST_OF_A_GENOME, medians, stated)
    lists_two = bases[:, 2] > 0
    table.notes.add(
        "Two copies are listed as a change, yet what is not listed was given two as well. Give the "
        "ploidy in a sample sheet for",
        *(
            samples[row].name
            for row in np.flatnonzero(np.isnan(normal) & lists_two & (medians != 2))
        ),
    )
    # A caller that lists the baseline, and never two copies, leaves out two whatever the ploidy.
    lists_baseline = bases[np.arange(len(bases)), np.nan_to_num(normal).astype(int)] > 0
    return np.where(np.isnan(normal) | (lists_baseline & ~lists_two), 2, normal.clip(1))
