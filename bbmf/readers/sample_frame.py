"""A matrix from Python, with the table that stands in for a sample sheet."""

import logging
from typing import Any

import pandas as pd

from bbmf.base.errors import InputError
from bbmf.base.prose import listed
from bbmf.dataset.dataset import Dataset
from bbmf.readers.sample_sheet import field_of
from bbmf.readers.times import read_times
from bbmf.tables.frames import as_binary_table, is_numbered, named_frame
from bbmf.tables.vocabulary import MISSING

logger = logging.getLogger(__name__)


def dataset_of(X: Any, samples: Any) -> Dataset:
    """Rows are matched by name or, where either table has no names, by position."""
    if samples is None:
        return Dataset(X)
    table, known = as_binary_table(X), _patients_and_times(samples)
    if is_numbered(table) or is_numbered(known):
        if len(known) != len(table):
            raise InputError(
                f"`samples` has {len(known):,} rows and the matrix {len(table):,}. Give a row for "
                "each sample, in order, or name the samples in both."
            )
        names = known.index if is_numbered(table) else table.index
        return Dataset(table.set_axis(names), samples=known.set_axis(names))
    names, known = table.index.map(str), known.rename(index=str)
    absent = names.difference(known.index, sort=False)
    if len(absent) == len(names):
        raise InputError(
            f"None of the rows of `samples` ({listed(known.index, 3)}) is in the matrix "
            f"({listed(names, 3)}). Use the same names, in its index or in a column 'sample'."
        )
    if len(absent):
        logger.warning("Kept, though `samples` has no row for them: %s", listed(absent))
    return Dataset(table, samples=known.reindex(names).set_axis(table.index))


def _patients_and_times(samples: Any) -> pd.DataFrame:
    frame = named_frame(samples)
    columns = {} if frame is None else {field_of(str(name)): name for name in frame.columns[::-1]}
    if frame is None or "patient" not in columns:
        raise InputError(
            "`samples` has no column 'patient'. Give a data frame with one, and with a column "
            "'time' for samples that follow each other."
        )
    if "sample" in columns and is_numbered(frame):
        frame = frame.set_index(columns["sample"]).rename_axis("sample")
    if len(twice := frame.index[frame.index.duplicated()]):
        raise InputError(f"`samples` has two rows for {twice[0]!r}. Keep one.")
    patients = _as_text(frame[columns["patient"]])
    times = _as_text(frame[columns["time"]]) if "time" in columns else [""] * len(frame)
    numbers, faults = read_times(times, patients)
    for row, fault in faults.items():
        raise InputError(f"`samples`, row {frame.index[row]}: {columns['time']} {fault}")
    return pd.DataFrame({"patient": patients, "time": numbers}, frame.index)


def _as_text(column: pd.Series) -> list[str]:
    if pd.api.types.is_datetime64_any_dtype(column):
        column = column.dt.date
    texts = ("" if pd.isna(cell) else str(cell).strip() for cell in column)
    return ["" if text.lower() in MISSING else text for text in texts]
