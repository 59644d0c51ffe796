"""A user's matrix, checked, and reduced to the part that can be fitted."""

import hashlib
import logging
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from bbmf.errors import InputError
from bbmf.prose import counted
from bbmf.sampler.data import Data
from bbmf.settings import MAX_CELLS

logger = logging.getLogger(__name__)


class Problem:
    """`X` is the whole matrix, and `data` its `rows` and `columns` in which anything is observed.

    The others would join factors through the prior alone. Columns `NAME_gain` and `NAME_loss` are
    one feature with three states: the loss is modelled only where there is no gain.
    """

    def __init__(self, X: Any) -> None:
        table = as_binary_table(X)
        values = table.to_numpy(copy=True)
        gain_of = gains_of_losses(table)
        losses = np.flatnonzero(gain_of >= 0)
        values[:, losses] = np.where(values[:, gain_of[losses]] == 1, np.nan, values[:, losses])
        self.X = pd.DataFrame(values, table.index, table.columns, copy=False)

        observed = ~np.isnan(values)
        self.rows = np.flatnonzero(observed.any(axis=1))
        self.columns = np.flatnonzero(observed.any(axis=0))
        if not len(self.rows):
            raise InputError("Every cell of the matrix is missing. Give at least one 0 or 1.")

        position = np.full(values.shape[1] + 1, -1)
        position[self.columns] = np.arange(len(self.columns))
        # For each fitted column that is a loss, the fitted column of its gain; else -1.
        self.gain_of = position[gain_of[self.columns]]
        rivals = self.gain_of.copy()
        rivals[self.gain_of[self.gain_of >= 0]] = np.flatnonzero(self.gain_of >= 0)
        fitted = np.ix_(self.rows, self.columns)
        self.data = Data((values == 1)[fitted], (values == 0)[fitted], rivals)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.columns)

    @cached_property
    def checksum(self) -> str:
        digest = hashlib.sha256(str(self.shape).encode())
        for part in (np.packbits(self.data.ones), np.packbits(self.data.zeros), self.data.rivals):
            digest.update(part.tobytes())
        return digest.hexdigest()


def as_binary_table(X: Any) -> pd.DataFrame:
    """`X` as floats that are 0, 1 or NaN, with no name used twice."""
    table = X if isinstance(X, pd.DataFrame) else _as_table(X)
    if not table.size:
        raise InputError(
            f"The matrix has {len(table)} samples and {table.shape[1]} features. "
            "Give at least one of each."
        )
    if table.size > MAX_CELLS:
        raise InputError(
            f"The matrix has {table.size:,} cells, and the limit is {MAX_CELLS:,}. "
            "Fit fewer samples or features, and assign the other samples to that fit."
        )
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


def gains_of_losses(table: pd.DataFrame) -> np.ndarray:
    """For each column `NAME_loss`, the position of `NAME_gain`; for any other, -1."""
    positions = {str(name): position for position, name in enumerate(table.columns)}
    values = table.to_numpy()
    gain_of = np.full(table.shape[1], -1)
    for name, loss in positions.items():
        gain = positions.get(name.removesuffix("_loss") + "_gain")
        if gain is None or not name.endswith("_loss"):
            continue
        if (values[:, gain] + values[:, loss] == 2).any():
            logger.warning(
                "A sample holds both %s and %s, so they are fitted as unrelated features.",
                table.columns[gain],
                name,
            )
        else:
            gain_of[loss] = gain
    return gain_of


def _as_table(X: Any) -> pd.DataFrame:
    if hasattr(X, "toarray"):
        X = X.toarray()
    try:
        dimensions = np.ndim(X)
    except ValueError:
        raise InputError("The matrix has rows of different lengths. Pad them with NaN.") from None
    if dimensions != 2:
        raise InputError(
            f"The matrix has {counted(dimensions, 'dimension')}. Give an array or DataFrame of 0, "
            "1 and NaN, with samples in rows and features in columns."
        )
    return pd.DataFrame(X if isinstance(X, np.ndarray) else np.asarray(X))
