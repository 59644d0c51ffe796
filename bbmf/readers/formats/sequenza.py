"""Sequenza's segments."""

from bbmf.dataset.calling_settings import CallingSettings
from bbmf.readers.scales import from_copies
from bbmf.readers.segments import Segments, read_segments, value_column
from bbmf.tables.table import Table


def recognises(table: Table) -> bool:
    # Elsewhere, `cnt` is a count of probes.
    return "CNt" in table.header or (table.has("CNt") and table.has("start.pos"))


def read(table: Table, settings: CallingSettings) -> Segments:
    column = value_column(table, "CNt")
    segments, (total,) = read_segments(table, settings, [column], minor_names=["B"])
    return from_copies(segments, table, total)
