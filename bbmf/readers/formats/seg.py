"""`.seg` files of CBS, IGV, cBioPortal and GDC: log2 ratios, though some hold copy numbers."""

from bbmf.dataset.calling_settings import CallingSettings
from bbmf.readers.scales import on_scale
from bbmf.readers.segments import Segments, read_segments, value_column
from bbmf.readers.value_columns import fitted_values, raw_values
from bbmf.tables.table import Table
from bbmf.tables.vocabulary import SEGMENT_MEAN


def recognises(table: Table) -> bool:
    return table.has(*SEGMENT_MEAN) and len(fitted_values(table) + raw_values(table)) == 1


def read(table: Table, settings: CallingSettings) -> Segments:
    column = value_column(table, "seg.mean", *SEGMENT_MEAN)
    segments, (values,) = read_segments(table, settings, [column])
    return on_scale(segments, table, column, values, settings.scale)
