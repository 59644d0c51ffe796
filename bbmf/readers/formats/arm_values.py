"""Each arm's copy number, as in bbmf's own `copy_number.tsv`, or its ratio."""

import numpy as np

from bbmf.base.errors import InputError
from bbmf.dataset.calling_settings import CallingSettings
from bbmf.readers.arms import ArmTable, arm_cells, is_long, read_grid
from bbmf.readers.scales import (
    COPIES_FROM,
    HIGHEST_LOG_RATIO,
    NEAR_ZERO_BELOW,
    TOO_LARGE_FOR_A_LOG,
)
from bbmf.readers.segments import drop_placeholders, minor_column
from bbmf.readers.value_columns import fitted_values
from bbmf.tables.cells import NumberReader
from bbmf.tables.table import Table
from bbmf.tables.vocabulary import LOG_RATIO


def recognises(table: Table) -> bool:
    """A stray value among calls or 0s and 1s is left for their readers to point out."""
    cells = arm_cells(table)
    is_call = np.isin(cells, (-1, 0, 1))
    return len(cells) > 0 and (is_call.mean() < 0.5 or (cells % 1 != 0).sum() > 1)


def read(table: Table, settings: CallingSettings) -> ArmTable:
    grid, scale = read_grid(table, settings), settings.scale
    minor = None
    if is_long(table, settings):
        if scale == "auto" and grid.columns in fitted_values(table):
            scale = "absolute"
        elif scale == "auto" and table.keys[grid.columns[0]] in LOG_RATIO:
            scale = "log2"
        if (column := minor_column(table, settings)) is not None:
            minor = grid.on_all_arms(table.read([], {column: NumberReader()}).numbers)
    if scale == "log2":
        is_huge = np.isfinite(grid.cells) & (grid.cells > HIGHEST_LOG_RATIO)
        table.flag_any(is_huge, grid.columns, TOO_LARGE_FOR_A_LOG)
        ratios = np.exp2(np.minimum(grid.on_all_arms(), HIGHEST_LOG_RATIO))
        return ArmTable(grid.samples, 2 * ratios, "relative copy number")
    if scale == "auto" and (grid.cells >= COPIES_FROM).sum() < np.isfinite(grid.cells).sum() / 2:
        cure = "--scale log2 for log ratios, or --format gistic for copy number minus 2"
        if np.nanmedian(grid.cells) >= NEAR_ZERO_BELOW:
            cure = "--scale ratio if they are plain ratios, as they seem"
        raise InputError(
            f"{table.path}: the arms hold neither calls nor values near 2. Use {cure}."
        )
    drop_placeholders(table, grid.cells, are_counts=True)
    table.flag_any(grid.cells < 0, grid.columns, "which is negative. Correct it, or check --scale.")
    if scale == "ratio":
        return ArmTable(grid.samples, 2 * grid.on_all_arms(), "relative copy number")
    return ArmTable(grid.samples, grid.on_all_arms(), "copy number", minor)
