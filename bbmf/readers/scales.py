"""Log ratios or copy numbers: tell which a column holds, and turn either into copy numbers."""

from dataclasses import replace

import numpy as np

from bbmf.base.errors import InputError
from bbmf.readers.segments import Segments, drop_placeholders
from bbmf.tables.table import Table

# Most of a genome has log ratios near 0, or copy numbers near 2 and above. Between these two
# marks lie plain ratios and near-haploid genomes, which cannot be told apart.
NEAR_ZERO_BELOW = 0.8
COPIES_FROM = 1.3
HIGHEST_LOG_RATIO = 20
TOO_LARGE_FOR_A_LOG = "too large for a log2 ratio. Correct it, or name the column's --scale."
ENOUGH_BASES = 1e9  # a few chromosomes can sit at any level
_CLEARLY_NEGATIVE = -0.5  # unrounded estimates of no copies scatter this far
_MOST_NEGATIVE_COPIES = 0.05  # as a share of the bases
_SCALES = {
    "log2": "log2 ratios",
    "ratio": "plain ratios",
    "absolute": "absolute copy numbers",
    "mixed": "a mixture of scales",
}
_DOUBTS = {
    "ratio": "lies around 1, as plain ratios do. If that is what it holds, use --scale ratio.",
    "mixed": "lies around 0 in some samples and 2 in others. Put log ratios and copy numbers in "
    "separate files. If all are on one scale after all, name it with --scale.",
}


def from_log_ratios(segments: Segments, table: Table, column: int, values: np.ndarray) -> Segments:
    is_huge = values > HIGHEST_LOG_RATIO
    table.flag(is_huge, column, TOO_LARGE_FOR_A_LOG)
    values[is_huge] = np.nan
    return replace(segments, copy_number=np.exp2(values) * 2, is_relative=True)


def from_ratios(segments: Segments, table: Table, column: int, values: np.ndarray) -> Segments:
    drop_placeholders(table, values, are_counts=True)
    table.flag(values < 0, column, "which no plain ratio can be. Correct it, or leave out --scale.")
    return replace(segments, copy_number=values * 2, is_relative=True)


def from_copies(segments: Segments, table: Table, values: np.ndarray) -> Segments:
    drop_placeholders(table, values, are_counts=True)
    if (is_negative := values < _CLEARLY_NEGATIVE).any():
        table.notes.add(
            "Negative copy numbers were read as 0; write NA if they stand for missing values",
            f"{is_negative.sum():,} in {table.place(table.lines[is_negative.argmax()])} onward",
        )
    return replace(segments, copy_number=np.maximum(values, 0))


def from_alleles(segments: Segments, table: Table, alleles: np.ndarray) -> Segments:
    drop_placeholders(table, alleles, are_counts=True)
    return from_copies(replace(segments, minor=alleles.min(axis=0)), table, alleles.sum(axis=0))


def on_scale(
    segments: Segments, table: Table, column: int, values: np.ndarray, scale: str
) -> Segments:
    """Give the segments the copy numbers that `values` stand for. `auto` decides from them."""
    likely = _likely_scale(segments, values)
    name = f"column {table.header[column]!r}"
    if scale == "auto" and likely in _DOUBTS:
        raise InputError(f"{table.path}: {name} {_DOUBTS[likely]}")
    looks = f"The values in {name} look like {_SCALES[likely]}"
    if scale == "auto" and likely == "absolute":
        remark = f"{looks} and were read as such; --scale log2 reads them as log ratios"
        table.notes.add(remark, table.path.name)
    elif scale not in ("auto", likely):
        table.notes.add(f"{looks}, but --scale says {scale}; check it", table.path.name)
    scale = likely if scale == "auto" else scale
    if scale == "absolute":
        return from_copies(segments, table, values)
    return (from_log_ratios if scale == "log2" else from_ratios)(segments, table, column, values)


def as_copy_numbers(
    segments: Segments, table: Table, column: int, values: np.ndarray, scale: str
) -> Segments:
    """As `on_scale`, for a column whose name promises copy numbers."""
    if scale != "auto":
        return on_scale(segments, table, column, values, scale)
    bases = _bases_by_level(segments, values).sum(axis=0)
    if bases.sum() >= ENOUGH_BASES and bases[:2].sum() > bases.sum() / 2:
        raise InputError(
            f"{table.path}: column {table.header[column]!r} is named like copy numbers but "
            "lies around 0. If it holds log ratios, use --scale log2. If it holds calls, or the "
            "copies gained and lost, give total copy numbers instead."
        )
    return from_copies(segments, table, values)


def _likely_scale(segments: Segments, values: np.ndarray) -> str:
    bases = _bases_by_level(segments, values)
    negative, near_zero, near_one, above = bases.sum(axis=0) / max(bases.sum(), 1)
    genomes = bases[bases.sum(axis=1) >= ENOUGH_BASES]
    levels = np.column_stack([genomes[:, :2].sum(axis=1), genomes[:, 2:]]).argmax(axis=1)
    is_absolute = above > 0.5 and negative < _MOST_NEGATIVE_COPIES
    scale = "absolute" if is_absolute else "log2"
    if (values < 0).any():
        is_mixed = (levels == 0).any() and (levels == 2).any()
        return "mixed" if is_mixed else scale
    if above and near_zero < 0.5 and not (values % 1 > 0).any():
        return "absolute"
    is_near_one = (levels == 1).sum() > len(levels) / 2 or (above and near_one > 0.5)
    return "ratio" if is_near_one else scale


def _bases_by_level(segments: Segments, values: np.ndarray) -> np.ndarray:
    """For each sample, its bases with values that are negative, near 0, near 1 and above."""
    marks = (_CLEARLY_NEGATIVE, NEAR_ZERO_BELOW, COPIES_FROM)
    level = sum((values >= mark).view(np.int8) for mark in marks)
    bases = (segments.end - segments.start + 1) * ~np.isnan(values)
    return np.bincount(segments.sample * 4 + level, bases, 4 * len(segments.samples)).reshape(-1, 4)
