"""The GDC's allele-specific segments."""

from bbmf.dataset.calling_settings import CallingSettings
from bbmf.readers.scales import as_copy_numbers
from bbmf.readers.segments import Segments, read_segments, value_column
from bbmf.tables.table import Table


def recognises(table: Table) -> bool:
    return table.has("Copy_Number") and table.has("GDC_Aliquot", "Major_Copy_Number")


def read(table: Table, settings: CallingSettings) -> Segments:
    column = value_column(table, "Copy_Number")
    segments, (values,) = read_segments(table, settings, [column])
    return as_copy_numbers(segments, table, column, values, settings.scale)
