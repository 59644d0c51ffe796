"""CNVkit's `.cns` files, whose starts are 0-based."""

from dataclasses import replace

from bbmf.dataset.calling_settings import CallingSettings
from bbmf.readers.scales import from_copies, from_log_ratios
from bbmf.readers.segments import Segments, read_segments, value_column
from bbmf.readers.value_columns import best_value, fitted_values, named_values
from bbmf.tables.table import Table


def recognises(table: Table) -> bool:
    has_columns = table.has("log2") and table.has("chromosome") and table.has("start")
    return has_columns and (table.has("cn") or not fitted_values(table))


def read(table: Table, settings: CallingSettings) -> Segments:
    fitted = named_values(table, [["cn"]])
    raw = [[value_column(table, "log2")]] if table.has("log2") or not fitted else []
    value = best_value(table, fitted, raw)
    segments, (values,) = read_segments(table, settings, value, first_base=0)
    if value in raw:
        return from_log_ratios(segments, table, value[0], values)
    # Nothing in the file tells whether `cnvkit call` was given a purity.
    return from_copies(replace(segments, may_be_ratios=True), table, values)
