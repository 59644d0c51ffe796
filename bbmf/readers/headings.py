"""Segment tables with no header, a place in one cell, or a sample's name before its headings."""

import re

import numpy as np

from bbmf.dataset.calling_settings import CallingSettings
from bbmf.dataset.genome import chromosome_number
from bbmf.readers.segments import COORDINATES, role_column
from bbmf.readers.value_columns import fitted_values, raw_values
from bbmf.tables.cells import NumberReader
from bbmf.tables.table import Table
from bbmf.tables.vocabulary import (
    CHROMOSOME,
    COPY_NUMBER,
    END,
    LOG_RATIO,
    SAMPLE,
    SEGMENT_MEAN,
    START,
    column_key,
)

_VALUES = frozenset(COPY_NUMBER + LOG_RATIO + SEGMENT_MEAN)
_A_FAR_POSITION = 100_000
# What follows the end, by the number of columns. GISTIC's input has both.
_USUAL_ENDINGS = {1: ["seg.mean"], 2: ["markers", "seg.mean"]}
_ASCAT_NGS = ["normal total", "normal minor", "total cn", "minor cn"]
_PLACE = re.compile(r"(\w+):([\d,]+)-([\d,]+)")


def name_the_columns(table: Table) -> None:
    """If the first line is a segment too, give the table the headings that it lacks."""
    first = next((column for column in (1, 0) if _starts_coordinates(table, column)), None)
    if first is None:
        return
    width = len(table.header) - (not any([table.header[-1], *table.first_cells(-1)]))
    rest = [f"column {number + 1}" for number in range(first + 3, width)]
    names = [table.header[0], *table.first_cells(0)]
    is_numbered = len(set(names)) == len(names) > 1 and all(map(str.isdecimal, names))
    if len(rest) == 1 or (first and not is_numbered and _has_markers(table, first + 3)):
        rest = _USUAL_ENDINGS.get(len(rest), rest)
    elif len(rest) == len(_ASCAT_NGS) and is_numbered and _has_germline(table, first + 3):
        rest = _ASCAT_NGS
    header = [*["" if is_numbered else "sample"][:first], *COORDINATES, *rest]
    table.treat_header_as_row(header + [""] * (len(table.header) - width))
    remark = f"No header, so the columns were taken as {', '.join(filter(None, header))}"
    table.notes.add(remark, table.path.name)


def _starts_coordinates(table: Table, column: int) -> bool:
    rows = [row[column : column + 3] for row in (table.header, *table.first_rows)]
    if len(table.header) < column + 4:
        return False
    if sum(chromosome_number(row[0], with_x=True) > 0 for row in rows) <= len(rows) / 2:
        return False
    start, end = (NumberReader(whole=True).read([row[i] for row in rows]) for i in (1, 2))
    is_segment = np.isfinite(end) & (start <= end)
    return bool(is_segment[0] and is_segment.mean() > 0.8 and end.max() > _A_FAR_POSITION)


def _has_markers(table: Table, column: int) -> bool:
    """Counts of markers, before a last column of numbers that is not a minor allele's."""
    if len(table.header) != column + 2:
        return False
    counts, last = (
        NumberReader().read([table.header[i], *table.first_cells(i)]) for i in (column, column + 1)
    )
    are_alleles = np.isin(last, range(7)).all() and np.median(counts) <= 6
    return not (are_alleles or np.isinf(last).all() or (counts[np.isfinite(counts)] % 1).any())


def _has_germline(table: Table, column: int) -> bool:
    """The normal cells' total and minor copies, which ascatNgs puts before the tumour's."""
    pairs = {tuple(row[column : column + 2]) for row in (table.header, *table.first_rows)}
    return pairs <= {("2", "1"), ("1", "0")}


def split_places(table: Table, settings: CallingSettings) -> None:
    """Turn a column such as `chr1:100-200` into three, if there are values to go with them."""
    if table.has(*START) or "start" in settings.columns or not table.first_rows:
        return
    if not (
        fitted_values(table) or raw_values(table) or settings.columns.keys() & {"value", "major"}
    ):
        return
    for column in range(len(table.header)):
        if all(map(_PLACE.fullmatch, table.first_cells(column))):
            texts = table.texts()
            found = (_PLACE.fullmatch(cell) for cell in texts[column])
            places = [place.groups() if place else ("", "", "") for place in found]
            kept = [i for i, key in enumerate(table.keys) if key not in (*CHROMOSOME, *END)]
            rows = [[*place, *(texts[i][row] for i in kept)] for row, place in enumerate(places)]
            table.replace_rows([*COORDINATES, *(table.header[i] for i in kept)], rows)
            return


def split_by_sample(table: Table, settings: CallingSettings) -> None:
    """Turn ichorCNA's `P1.logR`, `P1.event`, `P2.logR` ... into rows for each sample."""
    is_plain = fitted_values(table) or raw_values(table) or table.has(*SAMPLE)
    if is_plain or settings.columns.keys() & {"value", "major", "sample"}:
        return
    if not (headings := _headings_by_sample(table.header)):
        return
    shared = [
        name
        for name in next(iter(headings.values()))
        if all(name in own for own in headings.values())
    ]
    texts = table.texts()
    places = [texts[role_column(table, settings, role) or 0] for role in COORDINATES]
    rows = [
        [sample, *cells]
        for sample, own in headings.items()
        for cells in zip(*places, *(texts[own[name]] for name in shared), strict=True)
    ]
    names = [settings.columns.get(role, role) for role in COORDINATES]
    table.replace_rows(["sample", *names, *shared], rows)


def has_headings_by_sample(table: Table) -> bool:
    return bool(_headings_by_sample(table.header))


def _headings_by_sample(header: list[str]) -> dict[str, dict[str, int]]:
    """For each name that stands before a value's heading and others, their columns."""
    splits = [
        (name[:cut], name[cut + 1 :], column)
        for column, name in enumerate(header)
        for cut in range(1, len(name))
        if name[cut] in "._: "
    ]
    headings: dict[str, dict[str, int]] = {
        sample: {} for sample, heading, _ in splits if column_key(heading) in _VALUES
    }
    for sample, heading, column in splits:
        if sample in headings:
            headings[sample][heading] = column
    # `P1.Corrected` is no sample, as P1 lacks its headings, and nor is the `raw` of one `raw.cn`.
    return {
        sample: own
        for sample, own in headings.items()
        if len(own) > 1
        and all(
            own.keys() <= theirs.keys() for s, theirs in headings.items() if sample.startswith(s)
        )
    }
