"""Tables that come from Python: arrays, any library's data frames, and AnnData."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bbmf.base.errors import InputError
from bbmf.base.prose import counted
from bbmf.tables.bounds import check_cells
from bbmf.tables.vocabulary import SAMPLE, column_key


def named_frame(X: Any) -> pd.DataFrame | None:
    """X with its own names, or None for an array or a path, which has none."""
    if hasattr(X, "var_names"):  # AnnData
        _check_size(X.shape)
        return X.to_df()
    if isinstance(X, pd.DataFrame):
        return X
    if isinstance(X, np.ndarray | str | Path):
        return None
    import narwhals.stable.v2 as narwhals  # which only a user's own frame is worth loading

    frame = narwhals.from_native(X, pass_through=True)
    if isinstance(frame, narwhals.LazyFrame):
        frame = frame.collect()
    if not isinstance(frame, narwhals.DataFrame):
        return None
    # A column at a time, since `to_pandas` would need Arrow.
    return pd.DataFrame({name: frame[name].to_numpy() for name in frame.columns})


def is_numbered(table: pd.DataFrame) -> bool:
    """Whether the rows merely have numbers, in place of names."""
    return table.index.name is None and table.index.equals(pd.RangeIndex(len(table)))


def as_binary_table(X: Any) -> pd.DataFrame:
    """`X` as floats that are 0, 1 or NaN, with no name used twice."""
    frame = named_frame(X)
    table = _array_frame(X) if frame is None else X if frame is X else _with_row_names(frame)
    _check_size(table.shape)
    for names, kind in ((table.index, "sample"), (table.columns, "feature")):
        if names.has_duplicates:
            twice = names[names.duplicated()][0]
            raise InputError(f"The matrix has two {kind}s named {twice!r}. Rename or drop one.")
    numeric = all(pd.api.types.is_numeric_dtype(dtype) for dtype in set(table.dtypes))
    numbers = table if numeric else table.astype(object).apply(pd.to_numeric, errors="coerce")
    values = numbers.to_numpy(dtype=float, na_value=np.nan)
    wrong = (values != 0) & (values != 1) & table.notna().to_numpy()
    if wrong.any():
        row, column = np.unravel_index(wrong.argmax(), wrong.shape)
        raise InputError(
            f"The matrix holds {table.iat[row, column]} at sample {table.index[row]}, feature "
            f"{table.columns[column]}. Give only 0, 1 and NaN; `bbmf binarize` makes them from "
            "copy number."
        )
    return pd.DataFrame(values, table.index, table.columns, copy=False)


def _with_row_names(frame: pd.DataFrame) -> pd.DataFrame:
    """Only pandas has an index. Elsewhere names are under `sample`, or a first column of text."""
    for position, heading in enumerate(frame.columns if is_numbered(frame) else ()):
        is_named_so = column_key(str(heading)) in SAMPLE
        if is_named_so or position == 0:
            column = frame.iloc[:, position]
            numbers = pd.to_numeric(column.dropna(), errors="coerce")
            if not numbers.isin([0, 1]).all() and (is_named_so or numbers.isna().all()):
                return frame.drop(columns=heading).set_axis(pd.Index(column))
    return frame


def _array_frame(X: Any) -> pd.DataFrame:
    try:
        shape = np.shape(X)
    except ValueError:
        raise InputError("The matrix has rows of different lengths. Pad them with NaN.") from None
    if len(shape) != 2:
        raise InputError(
            f"The matrix has {counted(len(shape), 'dimension')}. Give an array or DataFrame of 0, "
            "1 and NaN, with samples in rows and features in columns."
        )
    _check_size(shape)  # while a sparse matrix is still small
    X = X.toarray() if hasattr(X, "toarray") else X
    return pd.DataFrame(X if isinstance(X, np.ndarray) else np.asarray(X))


def _check_size(shape: tuple[int, ...]) -> None:
    if not all(shape):
        raise InputError(
            f"The matrix has {shape[0]} samples and {shape[1]} features. Give at least one of each."
        )
    check_cells(shape[0], shape[1], "The matrix")
