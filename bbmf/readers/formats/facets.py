"""FACETS `cncf` tables, and facets-suite's `.cncf.txt`."""

from dataclasses import replace

from bbmf.dataset.calling_settings import CallingSettings
from bbmf.readers.segments import Segments, read_segments, value_column
from bbmf.readers.value_columns import best_value, named_values
from bbmf.tables.table import Table


def recognises(table: Table) -> bool:
    return table.has("tcn.em", "lcn.em", "cf.em")


def read(table: Table, settings: CallingSettings) -> Segments:
    # `tcn` is the value before the EM step.
    totals = [[value_column(table, "tcn.em")], *named_values(table, [["tcn"]])]
    columns = [*best_value(table, totals, [])]
    minor = "lcn.em" if columns == totals[0] else "lcn"
    if settings.cell_fractions:
        columns.append(table.require(["cf.em"], "Add it, or leave out --cell-fractions."))
    segments, (total, *fraction) = read_segments(table, settings, columns, minor_names=[minor])
    if table.has("ID"):  # facets-suite, which adds the name of the fit to that of the sample
        for sample in segments.samples:
            sample.name = sample.name_without_fit
    table.flag(total < 0, columns[0], "which is negative. Correct it, or write NA.")
    return replace(segments, copy_number=total, cell_fraction=fraction[0] if fraction else None)
