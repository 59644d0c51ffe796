"""What matrices and arm tables share: a row for each sample, and columns with distinct names."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from bbmf.base.errors import InputError
from bbmf.dataset.calling_settings import CallingSettings
from bbmf.dataset.genome import arm_name
from bbmf.readers.samples import Sample
from bbmf.tables import vocabulary
from bbmf.tables.cells import NumberReader
from bbmf.tables.messages import listing
from bbmf.tables.table import Table


def binary_share(cells: Sequence[str]) -> float:
    """The share of these cells, missing ones aside, that are 0 or 1 in some spelling."""
    numbers = NumberReader(vocabulary.BINARY_WORDS).read(cells)
    numbers = numbers[~np.isnan(numbers)]
    return float(((numbers == 0) | (numbers == 1)).mean()) if len(numbers) else 1.0


def sample_column(table: Table, settings: CallingSettings) -> int | None:
    """The column of sample names. None if even the first column is a feature."""
    if "sample" in settings.columns:
        return table.require([settings.columns["sample"]], "Correct the name in --columns.")
    keys = table.keys
    named = [keys.index(word) for word in vocabulary.SAMPLE if word in keys]
    # A column such as `tumor` or `case` can just as well be a 0/1 feature.
    for column in named:
        if column == 0 or binary_share(table.first_cells(column)) < 1:
            return column
    filled = (i for i, name in enumerate(table.header) if name or any(table.first_cells(i)))
    first, second = next(filled, 0), next(filled, None)
    if table.header[first]:
        return None if _is_feature(table, first) else first
    # R and pandas put row numbers in a column without a name, and the names may follow them.
    if second is None or _is_feature(table, second):
        return first
    is_numbered = all(re.fullmatch(r"0|[1-9]\d*", cell) for cell in table.first_cells(first))
    is_text = np.isinf(NumberReader(vocabulary.BINARY_WORDS).read(table.first_cells(second))).all()
    return second if is_numbered and is_text else first


def _is_feature(table: Table, column: int) -> bool:
    cells = table.first_cells(column)
    share = binary_share(cells)
    has_repeats = len(set(cells)) < len(cells)
    return share == 1 or (share > 0.5 and has_repeats) or bool(arm_name(table.header[column]))


def read_sample_rows(
    table: Table, settings: CallingSettings, readers: Mapping[int, NumberReader]
) -> tuple[list[Sample], np.ndarray]:
    """The samples, and a row of numbers for each column of `readers`."""
    column = sample_column(table, settings)
    labels, numbers = table.read([] if column is None else [column], readers)
    if column is None:
        table.notes.add("No column of sample names, so the samples are numbered", table.path.name)
        names = [str(number + 1) for number in range(len(table.lines))]
    else:
        table.flag_names(labels[0], column)
        names = labels[0].texts()
    lines = table.lines.tolist()
    return [
        Sample(name, table.place(line)) for name, line in zip(names, lines, strict=True)
    ], numbers


def require_distinct(table: Table, names: Sequence[str | None], noun: str) -> None:
    """Check the names that the header gives to the columns that will be read."""
    place = table.place(table.header_line)
    if not names:
        raise InputError(f"{place}: no {noun} columns. Check that the file is the whole table.")
    if not all(names):
        raise InputError(f"{place}: a column has values but no name. Name it, or delete it.")
    if noun == "sample" and vocabulary.column_key(names[-1] or "") in vocabulary.SUMMARIES:
        raise InputError(
            f"{place}: {names[-1]!r} looks like a summary of the other columns. Delete it."
        )
    if repeats := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError(
            f"{place}: two columns have the {noun} name {listing(map(repr, repeats))}. "
            f"Give each {noun} its own name and one column."
        )
