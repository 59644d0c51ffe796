"""Any other segment table, by the usual names of its columns or by those the user gives."""

from dataclasses import replace

from bbmf.copynumber.calling_settings import CallingSettings
from bbmf.copynumber.scales import as_copy_numbers, from_copies, from_log_ratios, on_scale
from bbmf.copynumber.segments import Segments, read_segments, role_column, value_column
from bbmf.tables.table import Table
from bbmf.tables.vocabulary import ALLELES, COPY_NUMBER, EITHER_SCALE, LOG_RATIO


def recognises(table: Table) -> bool:
    return True


def read(table: Table, settings: CallingSettings) -> Segments:
    if "value" in settings.columns:
        column = table.require([settings.columns["value"]], "Correct the name in --columns.")
    elif not table.has(*COPY_NUMBER) and (alleles := _allele_columns(table)):
        segments, (major, minor) = read_segments(table, settings, alleles)
        _say_what_was_taken(table, settings, alleles, segments)
        return from_copies(segments, table, major + minor)
    else:
        names = [name for name in COPY_NUMBER + LOG_RATIO + EITHER_SCALE if table.has(name)]
        column = value_column(table, *names or ["copy_number"])
    if table.keys[column] == "cnlrmedian":
        segments = _read_facets_log_ratios(table, settings, column)
    else:
        segments, (values,) = read_segments(table, settings, [column])
        convert = as_copy_numbers if table.keys[column] in COPY_NUMBER else on_scale
        segments = convert(segments, table, column, values, settings.scale)
    _say_what_was_taken(table, settings, [column], segments)
    return segments


def _allele_columns(table: Table) -> list[int]:
    pair = next((pair for pair in ALLELES if all(map(table.has, pair))), ())
    return [value_column(table, name) for name in pair]


def _read_facets_log_ratios(table: Table, settings: CallingSettings, column: int) -> Segments:
    """FACETS centres its log ratios on the average; `dipLogR` is where two copies lie."""
    diploid_column = table.require(
        ["dipLogR"], "Add it, since cnlr.median needs it, or use tcn.em."
    )
    segments, (values, diploid) = read_segments(table, settings, [column, diploid_column])
    segments = from_log_ratios(segments, table, column, values - diploid)
    return replace(segments, is_relative_to_two=True)


def _say_what_was_taken(
    table: Table, settings: CallingSettings, values: list[int], segments: Segments
) -> None:
    roles = {
        role: role_column(table, settings, role)
        for role in ("sample", "chromosome", "start", "end")
    }
    taken = [f"{table.header[i]!r} as {role}" for role, i in roles.items() if i is not None]
    names = " + ".join(repr(table.header[column]) for column in values)
    taken.append(f"{names} as {'log2 ratio' if segments.is_relative else 'copy number'}")
    table.notes.add(f"Took {', '.join(taken)}", table.path.name, warn=False)
