"""PURPLE's somatic segments, whose copy numbers can dip below zero."""

from bbmf.copynumber.calling_settings import CallingSettings
from bbmf.copynumber.scales import as_copy_numbers
from bbmf.copynumber.segments import Segments, read_segments, value_column
from bbmf.tables.table import Table


def recognises(table: Table) -> bool:
    # Only punctuation tells this column from ichorCNA's `copy.number` and TITAN's `Copy_Number`.
    return "copynumber" in map(str.lower, table.header)


def read(table: Table, settings: CallingSettings) -> Segments:
    column = value_column(table, "copyNumber")
    segments, (values,) = read_segments(table, settings, [column])
    return as_copy_numbers(segments, table, column, values, settings.scale)
