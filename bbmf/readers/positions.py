"""Starts and ends: what is harmless in them, what loses a row, and what stops the run."""

from typing import NamedTuple

import numpy as np

from bbmf.base.errors import InputError
from bbmf.base.prose import listed
from bbmf.tables.table import Table

_LARGEST_POSITION = 2**32 - 1
_LONGEST_IN_KILOBASES = 250_000
_NO_POSITION = "which is no position. Give a whole number of bases, without thousands separators."


class Fault(NamedTuple):
    """Rows that are unusable in one way."""

    rows: np.ndarray
    column: int
    cause_and_cure: str


def check_positions(
    table: Table, start: int, end: int, positions: np.ndarray
) -> tuple[np.ndarray, list[Fault]]:
    """Round the positions inwards. Return the rows to leave out, and those not yet flagged."""
    is_bad = (positions < 0) | (positions > _LARGEST_POSITION)
    table.flag_any(is_bad, [start, end], _NO_POSITION)
    is_unreadable = is_bad.any(axis=0)
    positions[:, is_unreadable] = 0
    faults = [
        Fault(np.isnan(positions[0]), start, _NO_POSITION),
        Fault(np.isnan(positions[1]) & ~np.isnan(positions[0]), end, _NO_POSITION),
        Fault(
            positions[1] < positions[0],
            end,
            "which is before the segment's start. Correct the row, or delete it.",
        ),
    ]
    if (positions % 1 > 0).any():
        if np.nanmax(positions) < _LONGEST_IN_KILOBASES:
            raise InputError(
                f"{table.path}: the positions have decimals and are small, as if in kilobases or "
                "megabases. Give them in bases."
            )
        positions[:] = np.ceil(positions[0]), np.floor(positions[1])
    is_unusable = np.any([is_unreadable, *(fault.rows for fault in faults)], axis=0)
    positions[:, is_unusable] = 0
    return is_unusable, faults


def skip_if_few(table: Table, faults: list[Fault], sample: np.ndarray) -> None:
    """Few is 1% of the rows, or up to five while under a tenth, and never all of a sample's."""
    rows = np.any([fault.rows for fault in faults], axis=0)
    is_many = rows.sum() > max(len(rows) / 100, min(5, len(rows) / 10))
    if is_many or not np.bincount(sample, ~rows).all():
        for fault in faults:
            table.flag(*fault)
    elif rows.any():
        lines = f"line{'s' * int(rows.sum() > 1)} {listed(table.lines[rows].tolist(), 3)}"
        table.notes.add(
            "Skipped rows that lack a chromosome or a position, or end before they start",
            f"{rows.sum():,} in {table.path.name} ({lines})",
        )
