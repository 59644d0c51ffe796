"""Any other segment table, by the usual names of its columns or by those the user gives."""

from dataclasses import replace

from bbmf.dataset.calling_settings import CallingSettings
from bbmf.readers.alleles import with_alleles_beside
from bbmf.readers.headings import split_by_sample
from bbmf.readers.scales import as_copy_numbers, from_alleles, from_log_ratios, on_scale
from bbmf.readers.segments import Segments, read_segments, role_column, with_stated_calls
from bbmf.readers.value_columns import (
    Value,
    best_value,
    fitted_values,
    named_value,
    no_value,
    only_possible_value,
    raw_values,
    value_name,
)
from bbmf.tables.table import Table
from bbmf.tables.vocabulary import END, MINOR, START

_ROLES = ("sample", "chromosome", "start", "end")


def recognises(table: Table) -> bool:
    return True


def read(table: Table, settings: CallingSettings) -> Segments:
    split_by_sample(table, settings)
    value = _value(table, settings)
    if table.keys[value[0]] == "cnlrmedian":
        segments = _read_facets_log_ratios(table, settings, value[0])
    else:
        minor = ["M"] if table.keys[value[0]] == "c" else MINOR  # PureCN's pair
        segments, values = read_segments(table, settings, value, minor_names=minor)
        if len(value) == 2:
            segments = from_alleles(segments, table, values)
        else:
            convert = as_copy_numbers if value in fitted_values(table) else on_scale
            segments = convert(segments, table, value[0], values[0], settings.scale)
            segments = with_alleles_beside(segments, table, settings)
    segments = with_stated_calls(segments, table)
    _say_what_was_taken(table, settings, value, segments)
    return segments


def _value(table: Table, settings: CallingSettings) -> Value:
    if "value" in settings.columns:
        return named_value(table, settings.columns["value"], settings.scale)
    if "major" in settings.columns:
        names = (settings.columns[role] for role in ("major", "minor"))
        return [table.require([name], "Correct the name in --columns.") for name in names]
    fitted, raw = fitted_values(table), raw_values(table)
    if raw and settings.scale in ("log2", "ratio"):
        fitted = []
    if fitted or raw:
        return best_value(table, fitted, raw)
    if not settings.columns and not (table.has(*START) and table.has(*END)):
        raise no_value(table)
    return only_possible_value(table, [role_column(table, settings, role) for role in _ROLES])


def _read_facets_log_ratios(table: Table, settings: CallingSettings, column: int) -> Segments:
    """FACETS centres its log ratios on the average; `dipLogR` is where two copies lie."""
    diploid_column = table.require(
        ["dipLogR"], "Add it, since cnlr.median needs it, or use tcn.em."
    )
    segments, (values, diploid) = read_segments(table, settings, [column, diploid_column])
    segments = from_log_ratios(segments, table, column, values - diploid)
    return replace(segments, is_relative_to_two=True)


def _say_what_was_taken(
    table: Table, settings: CallingSettings, value: Value, segments: Segments
) -> None:
    roles = {role: role_column(table, settings, role) for role in _ROLES}
    taken = [f"{table.header[i]!r} as {role}" for role, i in roles.items() if i is not None]
    ratio = "ratio" if settings.scale == "ratio" else "log2 ratio"
    taken.append(
        f"{value_name(table, value)} as {ratio if segments.is_relative else 'copy number'}"
    )
    table.notes.add(f"Took {', '.join(taken)}", table.path.name, warn=False)
