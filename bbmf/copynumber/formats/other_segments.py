"""Any other segment table, by the usual names of its columns or by those the user gives."""

import numpy as np

from bbmf.copynumber.scales import as_copy_numbers, on_scale
from bbmf.copynumber.segments import Segments, read_segments, role_column, value_column
from bbmf.copynumber.settings import CallingSettings
from bbmf.copynumber.tables.table import Table
from bbmf.copynumber.vocabulary import COPY_NUMBER, EITHER_SCALE, LOG_RATIO


def recognises(table: Table) -> bool:
    return True


def read(table: Table, settings: CallingSettings) -> Segments:
    if "value" in settings.columns:
        column = table.require([settings.columns["value"]], "Correct the name in --columns.")
    else:
        column = value_column(table, "copy_number", *COPY_NUMBER, *LOG_RATIO, *EITHER_SCALE)
    key = table.keys[column]
    if key == "cnlrmedian":
        return _read_facets_log_ratios(table, settings, column)
    segments, (values,) = read_segments(table, settings, [column])
    if key in COPY_NUMBER:
        segments = as_copy_numbers(segments, table, column, values, settings.scale)
    else:
        segments = on_scale(segments, table, column, values, settings.scale)
    _say_what_was_taken(table, settings, column, segments)
    return segments


def _read_facets_log_ratios(table: Table, settings: CallingSettings, column: int) -> Segments:
    """FACETS centres its log ratios on the average; `dipLogR` is where two copies lie."""
    diploid_column = table.require(
        ["dipLogR"], "Add it, since cnlr.median needs it, or use tcn.em."
    )
    segments, (values, diploid) = read_segments(table, settings, [column, diploid_column])
    return segments.with_copy_number(2 * np.exp2(np.minimum(values - diploid, 20)))


def _say_what_was_taken(
    table: Table, settings: CallingSettings, column: int, segments: Segments
) -> None:
    roles = {
        role: role_column(table, settings, role)
        for role in ("sample", "chromosome", "start", "end")
    }
    roles["log2 ratio" if segments.is_relative else "copy number"] = column
    taken = [f"{table.header[i]!r} as {role}" for role, i in roles.items() if i is not None]
    table.notes.add(f"Took {', '.join(taken)}", table.path.name, warn=False)
