"""Log ratios or copy numbers: tell which a column holds, and turn either into copy numbers."""

from dataclasses import replace

import numpy as np

from bbmf.copynumber.segments import Segments
from bbmf.copynumber.tables.table import Table
from bbmf.errors import InputError

# Most of a genome has log ratios near 0, or copy numbers near 2 and above. Between these two
# marks lie plain ratios and near-haploid genomes, which cannot be told apart.
NEAR_ZERO_BELOW = 0.8
COPIES_FROM = 1.3
_ENOUGH_BASES = 1e9  # a few chromosomes can sit at any level
HIGHEST_LOG_RATIO = 20


def on_scale(
    segments: Segments, table: Table, column: int, values: np.ndarray, scale: str
) -> Segments:
    """Give the segments the copy numbers that `values` stand for. `auto` decides from them."""
    if scale == "auto":
        scale = _detect_scale(segments, table, column, values)
    if scale == "log2":
        is_huge = values > HIGHEST_LOG_RATIO
        table.flag(
            is_huge, column, "too large for a log2 ratio. Correct it, or use --scale absolute."
        )
        values[is_huge] = np.nan
        return replace(segments, copy_number=2 * np.exp2(values), is_relative=True)
    return segments.with_copy_number(values)


def as_copy_numbers(
    segments: Segments, table: Table, column: int, values: np.ndarray, scale: str
) -> Segments:
    """As `on_scale`, for a column whose name promises copy numbers."""
    if scale == "auto" and (values < 0).any():
        bases = _bases_by_level(segments, values).sum(axis=0)
        if bases.sum() >= _ENOUGH_BASES and bases[0] > bases.sum() / 2:
            raise InputError(
                f"{table.path}: column {table.header[column]!r} is named like copy numbers but "
                "lies around 0 like log ratios. Say which with --scale log2 or --scale absolute."
            )
    return on_scale(segments, table, column, values, "absolute" if scale == "auto" else scale)


def _detect_scale(segments: Segments, table: Table, column: int, values: np.ndarray) -> str:
    bases = _bases_by_level(segments, values)
    is_absolute = bases[:, 2].sum() > bases.sum() / 2
    levels = bases.argmax(axis=1)[bases.sum(axis=1) >= _ENOUGH_BASES]
    has_negatives = (values < 0).any()
    is_mixed = has_negatives and (levels == 0).any() and (levels == 2).any()
    is_near_one = not has_negatives and (levels == 1).sum() > len(levels) / 2
    name = f"column {table.header[column]!r}"
    if is_mixed or is_near_one:
        doubt = "lies around 0 in some samples and 2 in others" if is_mixed else "lies around 1"
        raise InputError(
            f"{table.path}: {name} {doubt}, so its scale is unclear. "
            "Say which it holds with --scale log2 or --scale absolute."
        )
    if is_absolute:
        remark = f"The values in {name} look like absolute copy numbers and were read as such"
        table.notes.add(f"{remark}; --scale log2 reads them as log ratios", table.path.name)
    return "absolute" if is_absolute else "log2"


def _bases_by_level(segments: Segments, values: np.ndarray) -> np.ndarray:
    """For each sample, its bases with values near 0, near 1 and above."""
    level = (values >= NEAR_ZERO_BELOW).view(np.int8) + (values >= COPIES_FROM)
    bases = (segments.end - segments.start + 1) * ~np.isnan(values)
    return np.bincount(segments.sample * 3 + level, bases, 3 * len(segments.samples)).reshape(-1, 3)
