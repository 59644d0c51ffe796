"""Sequenza's segments."""

from bbmf.copynumber.segments import Segments, read_segments, value_column
from bbmf.copynumber.settings import CallingSettings
from bbmf.copynumber.tables.table import Table


def recognises(table: Table) -> bool:
    return table.has("CNt")


def read(table: Table, settings: CallingSettings) -> Segments:
    segments, (total,) = read_segments(table, settings, [value_column(table, "CNt")])
    return segments.with_copy_number(total)
