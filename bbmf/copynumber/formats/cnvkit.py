"""CNVkit's `.cns` files, whose starts are 0-based."""

import numpy as np

from bbmf.copynumber.calling_settings import CallingSettings
from bbmf.copynumber.scales import from_copies, from_log_ratios
from bbmf.copynumber.segments import Segments, read_segments, value_column
from bbmf.tables.table import Table


def recognises(table: Table) -> bool:
    return table.has("log2") and table.has("chromosome") and table.has("start")


def read(table: Table, settings: CallingSettings) -> Segments:
    columns = [value_column(table, name) for name in ("cn", "log2") if table.has(name)]
    columns = columns or [value_column(table, "log2")]
    segments, values = read_segments(table, settings, columns, first_base=0)
    is_called = table.has("cn") and not np.isnan(values[0]).all()
    if is_called:
        return from_copies(segments, table, values[0])
    return from_log_ratios(segments, table, columns[-1], values[-1])
