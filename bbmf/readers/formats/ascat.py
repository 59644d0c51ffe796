"""ASCAT segments: the copies of the major and of the minor allele."""

from bbmf.dataset.calling_settings import CallingSettings
from bbmf.readers.scales import from_alleles
from bbmf.readers.segments import Segments, read_segments, value_column
from bbmf.tables.table import Table


def recognises(table: Table) -> bool:
    return table.has("nMajor") and table.has("nMinor")


def read(table: Table, settings: CallingSettings) -> Segments:
    columns = [value_column(table, "nMajor"), value_column(table, "nMinor")]
    segments, alleles = read_segments(table, settings, columns)
    return from_alleles(segments, table, alleles)
