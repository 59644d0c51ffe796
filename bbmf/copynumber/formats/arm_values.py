"""Each arm's copy number, as in bbmf's own `copy_number.tsv`, or its log2 ratio."""

import numpy as np

from bbmf.base.errors import InputError
from bbmf.copynumber.arms import ArmTable, arm_cells, read_grid
from bbmf.copynumber.calling_settings import CallingSettings
from bbmf.copynumber.scales import COPIES_FROM, HIGHEST_LOG_RATIO
from bbmf.tables.table import Table


def recognises(table: Table) -> bool:
    """A stray value among calls or 0s and 1s is left for their readers to point out."""
    cells = arm_cells(table)
    is_call = np.isin(cells, (-1, 0, 1))
    return len(cells) > 0 and (is_call.mean() < 0.5 or (cells % 1 != 0).sum() > 1)


def read(table: Table, settings: CallingSettings) -> ArmTable:
    grid = read_grid(table, settings)
    values = grid.on_all_arms()
    if settings.scale == "log2":
        cause = "too large for a log2 ratio. Correct it, or use --scale absolute."
        table.flag_any(
            np.isfinite(grid.cells) & (grid.cells > HIGHEST_LOG_RATIO), grid.columns, cause
        )
        ratios = np.exp2(np.minimum(values, HIGHEST_LOG_RATIO))
        return ArmTable(grid.samples, 2 * ratios, "relative copy number")
    if settings.scale == "auto" and (values >= COPIES_FROM).sum() < np.isfinite(values).sum() / 2:
        raise InputError(
            f"{table.path}: the arms hold neither calls nor values near 2. Say what they are with "
            "--scale log2, --scale absolute, or --format gistic for copy number minus 2."
        )
    table.flag_any(
        grid.cells < 0, grid.columns, "which is negative. Correct it, or use --scale log2."
    )
    return ArmTable(grid.samples, values, "copy number")
