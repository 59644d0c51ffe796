"""Arms already called as -1, 0 or 1, as by Taylor et al. (2018), or in words, as by ASCETS."""

import re

import numpy as np

from bbmf.copynumber.arms import CALL_WORDS, ArmTable, arm_cells, arm_columns, read_grid
from bbmf.copynumber.calling_settings import CallingSettings
from bbmf.copynumber.wide import binary_share, sample_column
from bbmf.tables.messages import listing
from bbmf.tables.table import Table

_WHOLE_CHROMOSOME = re.compile(r"(chr|X)?\d{1,2}([ .(]+\d+q.)?", re.I)


def recognises(table: Table) -> bool:
    """Arms that hold only 0 and 1, beside other 0/1 features or none, are a plain matrix."""
    cells = arm_cells(table, CALL_WORDS)
    if not len(cells):
        return False
    others = _other_columns(table, CallingSettings())
    shares = [binary_share(table.first_cells(column)) for column in others]
    has_annotations = max(shares, default=1) < 0.5
    has_chromosomes = any(map(_WHOLE_CHROMOSOME.fullmatch, table.header))
    has_words = len(cells) > len(arm_cells(table))
    return has_annotations or has_chromosomes or has_words or bool((cells == -1).any())


def read(table: Table, settings: CallingSettings) -> ArmTable:
    grid = read_grid(table, settings, CALL_WORDS)
    is_bad = np.isfinite(grid.cells) & ~np.isin(grid.cells, (-1, 0, 1))
    table.flag_any(is_bad, grid.columns, "which is no call. Give -1, 0, 1 or NA.")
    if not grid.arms_in_rows and (others := _other_columns(table, settings)):
        names = listing(table.header[column] for column in others)
        remark = f"Left out the columns that are no autosomal arms ({names})"
        table.notes.add(remark, table.path.name, warn=False)
    return ArmTable(grid.samples, grid.on_all_arms(), "calls")


def _other_columns(table: Table, settings: CallingSettings) -> list[int]:
    used = {sample_column(table, settings), *arm_columns(table)}
    return [column for column, name in enumerate(table.header) if name and column not in used]
