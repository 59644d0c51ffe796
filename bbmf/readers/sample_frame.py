"""A matrix from Python, with the table that stands in for a sample sheet."""

import logging
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from bbmf.base.errors import InputError
from bbmf.base.prose import listed
from bbmf.dataset.dataset import Dataset
from bbmf.dataset.strata import stratum_names
from bbmf.readers.sample_sheet import field_of
from bbmf.readers.times import read_times
from bbmf.tables.frames import as_binary_table, is_numbered, named_frame
from bbmf.tables.vocabulary import MISSING

logger = logging.getLogger(__name__)


def dataset_of(X: Any, samples: Any, strata: Any = None, usual: Sequence[str] = ()) -> Dataset:
    """Without `strata`, the `usual` columns of `samples` serve, or else its column `stratum`."""
    if samples is None and strata is None:
        return Dataset(X)
    table, frame = as_binary_table(X), None if samples is None else named_frame(samples)
    if strata is None and frame is not None and usual:
        strata = next(
            (each for each in (list(usual), ["stratum"]) if set(each) <= set(frame)), None
        )
    known = pd.DataFrame(index=table.index)
    if samples is not None:
        frame = _by_sample(frame, needs_patient=strata is None)
        table, known = _aligned(table, _patients_and_times(frame), "samples")
    if strata is None:
        if frame is not None and "stratum" in frame:
            logger.warning("The column 'stratum' is not used unless you add strata='stratum'.")
        return Dataset(table, samples=known)
    values = _stratum_columns(strata, frame, table.index)
    table, own = _aligned(table, values, "strata")
    own = own.convert_dtypes()  # a missing value must not turn 1 into 1.0
    names, lacking = stratum_names({str(name): _as_text(own[name]) for name in own})
    if lacking:
        logger.warning(
            "Without a value in `strata`, so `unknown`: %s", listed(table.index[lacking])
        )
    known = known.set_axis(table.index).assign(stratum=names)
    return Dataset(table, samples=known, provenance={"strata": list(map(str, own))})


def _stratum_columns(strata: Any, frame: pd.DataFrame | None, samples: pd.Index) -> pd.DataFrame:
    columns = [] if frame is None else list(frame)
    strata = [strata] if isinstance(strata, str) else strata
    is_list = isinstance(strata, list | tuple)
    if frame is not None and is_list and strata and all(name in columns for name in strata):
        return frame[list(dict.fromkeys(strata))]
    if is_list and len(strata) != len(samples):
        cure = (
            f"columns of `samples` ({listed(columns, 30)})" if columns else "columns of `samples`"
        )
        raise InputError(
            f"`strata` is {listed(map(repr, strata)) or 'empty'}. Give a value for each of the "
            f"{len(samples):,} samples, or name {cure}."
        )
    if (values := named_frame(strata)) is not None:
        return values
    if isinstance(strata, Mapping | pd.Series):
        return pd.Series(strata).to_frame(getattr(strata, "name", None) or "stratum")
    if np.ndim(strata) != 1:
        raise InputError("`strata` must be a column of `samples`, or a value for each sample.")
    return pd.DataFrame({"stratum": list(strata)})


def _aligned(
    table: pd.DataFrame, known: pd.DataFrame, argument: str
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Rows are matched by name or, where either table has no names, by position."""
    if len(twice := known.index[known.index.duplicated()]):
        raise InputError(f"`{argument}` has two rows for {twice[0]!r}. Keep one.")
    if is_numbered(table) or is_numbered(known):
        if len(known) != len(table):
            raise InputError(
                f"`{argument}` has {len(known):,} rows and the matrix {len(table):,}. Give a row "
                "for each sample, in order, or name the samples in both."
            )
        names = known.index if is_numbered(table) else table.index
        return table.set_axis(names), known.set_axis(names)
    names, known = table.index.map(str), known.rename(index=str)
    absent = names.difference(known.index, sort=False)
    if len(absent) == len(names):
        raise InputError(
            f"None of the rows of `{argument}` ({listed(known.index, 3)}) is in the matrix "
            f"({listed(names, 3)}). Use the same names, in its index or in a column 'sample'."
        )
    if len(absent) and argument == "samples":
        logger.warning("Kept, though `samples` has no row for them: %s", listed(absent))
    return table, known.reindex(names).set_axis(table.index)


def _fields(frame: pd.DataFrame) -> dict[str | None, Any]:
    return {field_of(str(name)): name for name in frame.columns[::-1]}


def _by_sample(frame: pd.DataFrame | None, needs_patient: bool) -> pd.DataFrame:
    if frame is None or (needs_patient and "patient" not in _fields(frame)):
        raise InputError(
            "`samples` has no column 'patient'. Give a data frame with one, and with a column "
            "'time' for samples that follow each other. For strata, name a column in `strata`."
        )
    if "sample" in _fields(frame) and is_numbered(frame):
        return frame.set_index(_fields(frame)["sample"]).rename_axis("sample")
    return frame


def _patients_and_times(frame: pd.DataFrame) -> pd.DataFrame:
    columns = _fields(frame)
    if "patient" not in columns:
        return frame[[]]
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
