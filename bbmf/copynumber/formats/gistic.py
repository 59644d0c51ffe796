"""GISTIC's `broad_values_by_arm`: arms in rows, and the copies gained or lost."""

import numpy as np

from bbmf.copynumber.arms import ArmTable, arm_cells, arm_columns, read_grid
from bbmf.copynumber.calling_settings import CallingSettings
from bbmf.copynumber.scales import COPIES_FROM
from bbmf.tables.table import Table


def recognises(table: Table) -> bool:
    cells = arm_cells(table) if not arm_columns(table) else np.empty(0)
    return len(cells) > 0 and bool((cells < 0).any() or (cells >= COPIES_FROM).mean() <= 0.5)


def read(table: Table, settings: CallingSettings) -> ArmTable:
    grid = read_grid(table, settings)
    return ArmTable(grid.samples, np.maximum(grid.on_all_arms() + 2, 0), "relative copy number")
