"""Battenberg's subclones: up to two states a segment, weighted by their shares of the cells."""

from dataclasses import replace

import numpy as np

from bbmf.dataset.calling_settings import CallingSettings
from bbmf.readers.scales import from_copies
from bbmf.readers.segments import Segments, read_segments, value_column
from bbmf.tables.table import Table

_FIRST_STATE = ("nMaj1_A", "nMin1_A")
_SECOND_STATE = ("frac1_A", "nMaj2_A", "nMin2_A")


def recognises(table: Table) -> bool:
    return table.has(*_FIRST_STATE, *_SECOND_STATE)


def read(table: Table, settings: CallingSettings) -> Segments:
    """`ntot` is never used: it is the raw estimate, before Battenberg fits states to it."""
    columns = [value_column(table, name) for name in _FIRST_STATE + _SECOND_STATE]
    segments, (major, minor, share, major_2, minor_2) = read_segments(table, settings, columns)
    first, second = major + minor, major_2 + minor_2
    # The second state's share, `frac2_A`, is the rest, and some exports leave it out.
    mixture = share * first + (1 - share) * second
    minor = np.where(np.isnan(second), minor, share * minor + (1 - share) * minor_2)
    total = np.where(np.isnan(second), first, mixture)
    return from_copies(replace(segments, minor=minor), table, total)
