"""GISTIC's `broad_values_by_arm`: arms in rows, and the copies gained or lost."""

import numpy as np

from bbmf.dataset.calling_settings import CallingSettings
from bbmf.readers.arm_layouts import arm_layout
from bbmf.readers.arms import ArmTable, arm_cells, read_grid
from bbmf.readers.scales import NEAR_ZERO_BELOW
from bbmf.tables.table import Table


def recognises(table: Table) -> bool:
    """Plain ratios and copy numbers are never negative, and mostly 1 or more."""
    cells = arm_cells(table) if arm_layout(table, CallingSettings()).names else np.empty(0)
    return len(cells) > 0 and bool((cells < 0).any() or np.median(cells) < NEAR_ZERO_BELOW)


def read(table: Table, settings: CallingSettings) -> ArmTable:
    grid = read_grid(table, settings)
    return ArmTable(grid.samples, np.maximum(grid.on_all_arms() + 2, 0), "relative copy number")
