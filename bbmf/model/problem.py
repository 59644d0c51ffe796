"""A user's matrix, checked, and reduced to the part that can be fitted."""

import hashlib
import logging
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from bbmf.base.errors import InputError
from bbmf.base.limits import MAX_CELLS
from bbmf.base.prose import counted
from bbmf.model.data import Data
from bbmf.model.features import CONDITIONS, KINDS, feature_table, genome_order
from bbmf.model.samples import sample_table, visits_of

logger = logging.getLogger(__name__)


class Problem:
    """`X` is the whole matrix, and `data` its `rows` and `columns` in which anything is observed.

    The others would join factors through the prior alone. A conditional feature is modelled only
    where its condition holds, so a locus's gain and loss are one feature with three states.
    Without a table of `features`, they are read from the names of the columns.
    """

    def __init__(
        self, X: Any, features: pd.DataFrame | None = None, samples: pd.DataFrame | None = None
    ) -> None:
        table = as_binary_table(X)
        features = feature_table(table.columns) if features is None else features
        values, self.features = _conditioned(table.to_numpy(), features.set_axis(table.columns))
        self.samples = sample_table(table.index, samples)
        self.X = pd.DataFrame(values, table.index, table.columns, copy=False)

        observed = ~np.isnan(values)
        self.rows = np.flatnonzero(observed.any(axis=1))
        self.columns = np.flatnonzero(observed.any(axis=0))
        if not len(self.rows):
            raise InputError("Every cell of the matrix is missing. Give at least one 0 or 1.")
        data = data_of(values[np.ix_(self.rows, self.columns)], self.fitted_features)
        self.data = data._replace(visits=visits_of(self.samples.iloc[self.rows]))

    @property
    def fitted_features(self) -> pd.DataFrame:
        return self.features.iloc[self.columns]

    @property
    def required(self) -> np.ndarray:
        """For each fitted feature, the one without which it is never seen, or -1."""
        features = self.fitted_features
        needs_one = [CONDITIONS.get(kind, ("", 0))[1] == 1 for kind in features["kind"]]
        return np.where(needs_one, _given(features), -1)

    @property
    def is_paired(self) -> bool:
        return self.data.visits is not None

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.columns)

    @cached_property
    def checksum(self) -> str:
        digest = hashlib.sha256(str(self.shape).encode())
        for part in (np.packbits(self.data.ones), np.packbits(self.data.zeros), self.data.rivals):
            digest.update(part.tobytes())
        if self.data.visits is not None:
            digest.update(self.data.visits.tobytes())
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


def data_of(values: np.ndarray, features: pd.DataFrame) -> Data:
    """The cells, with what the sampler needs of the feature table."""
    kinds = np.array([KINDS.index(kind) for kind in features["kind"]])
    rivals = np.where(features["kind"] == "loss", _given(features), -1)
    rivals[rivals[rivals >= 0]] = np.flatnonzero(rivals >= 0)
    previous = np.full(len(features), -1)
    latest: dict[tuple[str, int, bool], int] = {}
    chromosomes = features["chromosome"].tolist()
    for feature in genome_order(features):
        if chromosomes[feature]:
            # Features with rivals run apart from those without, so rivals' neighbours are rivals.
            run = chromosomes[feature], kinds[feature], bool(rivals[feature] >= 0)
            previous[feature], latest[run] = latest.get(run, -1), feature
    places = [name or f"no chromosome {n}" for n, name in enumerate(chromosomes)]
    numbers = np.unique(places, return_inverse=True)[1]
    return Data(values == 1, values == 0, rivals, previous, kinds, numbers)


def _given(features: pd.DataFrame) -> np.ndarray:
    positions = {str(name): position for position, name in enumerate(features.index)}
    return np.array([positions.get(name, -1) if name else -1 for name in features["given"]])


def _conditioned(values: np.ndarray, features: pd.DataFrame) -> tuple[np.ndarray, pd.DataFrame]:
    """Cells whose condition fails become missing. A condition that the cells break is dropped."""
    masked, features, given = values.copy(), features.copy(), _given(features)
    for feature in np.flatnonzero(given >= 0):
        needed = CONDITIONS[features["kind"].iloc[feature]][1]
        ruled_out = values[:, given[feature]] == 1 - needed
        if (values[ruled_out, feature] == 1).any():
            logger.warning(
                "A sample holds %s %s %s, so they are fitted as unrelated features.",
                features.index[feature],
                "without" if needed else "together with",
                features.index[given[feature]],
            )
            features.iloc[feature, features.columns.get_loc("given")] = ""
        else:
            masked[ruled_out, feature] = np.nan
    return masked, features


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
