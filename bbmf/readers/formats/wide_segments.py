"""Bins or segments in rows and a column for each sample, as QDNAseq exports them."""

import re
from dataclasses import replace

import numpy as np

from bbmf.dataset.calling_settings import CallingSettings
from bbmf.readers.headings import has_headings_by_sample
from bbmf.readers.samples import Sample
from bbmf.readers.scales import (
    COPIES_FROM,
    HIGHEST_LOG_RATIO,
    NEAR_ZERO_BELOW,
    TOO_LARGE_FOR_A_LOG,
    on_scale,
)
from bbmf.readers.segments import COORDINATES, Segments, read_segments, role_column
from bbmf.readers.value_columns import SideTable, fitted_values, no_value, raw_values
from bbmf.readers.wide import require_distinct
from bbmf.tables import vocabulary
from bbmf.tables.bounds import check_cells
from bbmf.tables.cells import UNREADABLE, NumberReader
from bbmf.tables.table import Table

_PLACES = {*vocabulary.CHROMOSOME, *vocabulary.START, *vocabulary.END}
_ABOUT_THE_BIN = re.compile(
    "|feature|name|(cyto)?band|genes?|strand|width|length|size|bases|gc|map(pability)?|use|bin"
    "|n(um)?(mark(er)?s?|probes|bins)|probes|markers"
)
# Headings of values or alleles, which have a number in them as samples' names do.
_NO_SAMPLE = re.compile(r"log|ratio|cop(y|ies)|cn\d?$|allele|hap|mean|baf|depth|^[abcnqv]?\d$")
# Between these lie the medians of log ratios, of plain ratios and of copy numbers.
_SCALES, _MOST = (-NEAR_ZERO_BELOW, NEAR_ZERO_BELOW, COPIES_FROM, 8), 0.8


def recognises(table: Table) -> bool:
    """Every other column is a sample's, and they lie on one scale."""
    # A spreadsheet's mean of the samples, after the last of them, is not the segments' mean.
    has_summary = table.keys[-1] in vocabulary.SUMMARIES and len(_sample_columns(table, set())) > 1
    has_raw = raw_values(table) and not has_summary
    is_plain = fitted_values(table) or has_raw or has_headings_by_sample(table)
    if is_plain or not (table.has(*vocabulary.START) and table.has(*vocabulary.END)):
        return False
    if role_column(table, CallingSettings(), "sample") is not None:
        return False
    columns = _sample_columns(table, set())
    keys = [table.keys[column] for column in columns]
    if not columns or table.has("feature"):
        return bool(columns)
    are_names = sum(bool(re.search(r"\d", key)) for key in keys) > 1 or len(keys) > 3
    if not are_names or sum(bool(_NO_SAMPLE.search(key)) for key in keys) > len(keys) / 4:
        return False
    cells = np.ma.masked_invalid(list(table.numbers(columns).values()))
    scales = np.digitize(np.ma.median(cells, axis=1).compressed(), _SCALES)
    return len(scales) > 0 and np.bincount(scales, minlength=5)[1:4].max() >= _MOST * len(scales)


def read(table: Table, settings: CallingSettings) -> Segments:
    columns = _sample_columns(table, {role_column(table, settings, role) for role in COORDINATES})
    if not columns:
        raise no_value(table)
    names = [table.header[column] for column in columns]
    require_distinct(table, names, "sample")
    check_cells(len(table.lines), len(columns), table.path)
    bins, values = read_segments(table, settings, columns, minor_names=())
    known = np.append(values[~np.isnan(values)], 0)
    if settings.scale == "auto" and np.isin(known, range(-2, 4)).all() and np.median(known) < 1:
        raise SideTable(
            f"{table.path}: the samples' columns hold calls such as -1, 0 and 1, and no copy "
            'numbers. Give the segmented values, as QDNAseq\'s exportBins(type="segments").'
        )
    if settings.scale in ("log2", "ratio") or np.median(known) < NEAR_ZERO_BELOW:
        is_bad = values < 0 if settings.scale == "ratio" else values > HIGHEST_LOG_RATIO
        cause = "which no plain ratio can be. Correct it, or leave out --scale."
        table.flag_any(is_bad, columns, cause if settings.scale == "ratio" else TOO_LARGE_FOR_A_LOG)
        values[is_bad] = np.nan
    place, skipped = table.place(table.header_line), bins.samples[0].skipped
    segments = replace(
        bins,
        samples=[Sample(name, place, skipped=dict(skipped)) for name in names],
        sample=np.arange(len(names), dtype=np.int32).repeat(len(table.lines)),
        chromosome=np.tile(bins.chromosome, len(names)),
        start=np.tile(bins.start, len(names)),
        end=np.tile(bins.end, len(names)),
    )
    table.lines = np.tile(table.lines, len(names))
    table.notes.add("Took each column of numbers as a sample", table.path.name, warn=False)
    return on_scale(segments, table, columns[0], values.ravel(), settings.scale)


def _sample_columns(table: Table, taken: set[int | None]) -> list[int]:
    reader = NumberReader({"-inf": 0})
    return [
        column
        for column, key in enumerate(table.keys)
        if column not in taken
        and key not in _PLACES
        and not _ABOUT_THE_BIN.fullmatch(key)
        and np.mean(reader.read(table.first_cells(column)) == UNREADABLE) < 0.5
    ]
