"""Arms already called as -1, 0 or 1, as by Taylor et al. (2018), or in words, as by ASCETS."""

import re

import numpy as np

from bbmf.dataset.calling_settings import CallingSettings
from bbmf.readers.arm_layouts import CALL_WORDS, arm_layout
from bbmf.readers.arms import ArmTable, arm_cells, read_grid
from bbmf.readers.wide import binary_share, sample_column
from bbmf.tables.cells import NumberReader
from bbmf.tables.messages import listing
from bbmf.tables.table import Table

_NOT_CALLED = 0.5  # a number that is no call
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
    if arm_layout(table, CallingSettings()).names:
        return has_words
    return has_annotations or has_chromosomes or has_words or bool((cells == -1).any())


def read(table: Table, settings: CallingSettings) -> ArmTable:
    grid = read_grid(table, settings, _words(table, settings))
    is_bad = np.isfinite(grid.cells) & ~np.isin(grid.cells, (-1, 0, 1))
    table.flag_any(is_bad, grid.columns, "which is no call. Give -1, 0, 1 or NA.")
    if others := [
        column for column in _other_columns(table, settings) if column not in grid.columns
    ]:
        names = listing(table.header[column] for column in others)
        remark = f"Left out the columns that are no called arms ({names})"
        table.notes.add(remark, table.path.name, warn=False)
    return ArmTable(grid.samples, grid.on_all_arms(), "calls")


def _words(table: Table, settings: CallingSettings) -> dict[str, float]:
    """In a table with no other way to say normal, Not Called says it."""
    columns = arm_layout(table, settings).values
    marked = CALL_WORDS | {"not called": _NOT_CALLED}
    cells = table.read([], dict.fromkeys(columns, NumberReader(marked))).numbers
    if (cells == 0).any() or not (cells == _NOT_CALLED).any():
        return CALL_WORDS
    remark = "Read 'Not Called' as normal, since no arm is called so; write NA where it is unknown"
    table.notes.add(remark, table.path.name)
    return CALL_WORDS | {"not called": 0}


def _other_columns(table: Table, settings: CallingSettings) -> list[int]:
    """Beside those of the arms, if the header has them."""
    layout = arm_layout(table, settings)
    if layout.names:
        return []
    used = {sample_column(table, settings), *layout.values}
    return [column for column, name in enumerate(table.header) if name and column not in used]
