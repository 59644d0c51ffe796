"""The gains and losses of arms, in which the atlas is written and by which it reads a cohort."""

import hashlib
from collections.abc import Collection

import numpy as np
import pandas as pd

from bbmf.dataset.chromosomes import Chromosomes
from bbmf.dataset.dataset import Dataset
from bbmf.dataset.features import counterparts, feature_table
from bbmf.dataset.genome import ACROCENTRIC_ARMS, ARMS

_SIGNS = {"gain": "+", "loss": "−"}
_ARMS = [arm for arm in ARMS if arm not in ACROCENTRIC_ARMS]
EVENTS = feature_table(f"{arm}_{kind}" for kind in _SIGNS for arm in _ARMS)
CHROMOSOMES = Chromosomes.of(EVENTS)


def as_rows(lists: pd.Series) -> pd.DataFrame:
    """From names with spaces between them, to a Boolean for each of EVENTS."""
    rows = [EVENTS.index.isin(names.split()) for names in lists]
    return pd.DataFrame(np.reshape(rows, (-1, len(EVENTS))), lists.index, EVENTS.index, bool)


def as_lists(rows: pd.DataFrame) -> pd.Series:
    """The reverse of `as_rows`."""
    return pd.Series([" ".join(rows.columns[row]) for row in rows.to_numpy(bool)], rows.index, str)


def in_brief(names: Collection[str]) -> str:
    """`+7 −13q`, where `+7` is the gain of both arms."""
    words = []
    for kind, sign in _SIGNS.items():
        for p, q in zip(ARMS[::2], ARMS[1::2], strict=True):
            held = [arm for arm in (p, q) if f"{arm}_{kind}" in names]
            words += [sign + name for name in ([p[:-1]] if len(held) == 2 else held)]
    return " ".join(words)


def by_event(table: pd.DataFrame, features: pd.DataFrame) -> pd.DataFrame:
    """A table of these features, with a column for each of EVENTS. Those that it lacks are NaN."""
    places = counterparts(EVENTS, features)
    values = np.where(places >= 0, table.iloc[:, places].to_numpy(float), np.nan)
    return pd.DataFrame(values, table.index, EVENTS.index)


def arms_of(dataset: Dataset, calls: pd.DataFrame | None = None) -> pd.DataFrame:
    """Each sample's EVENTS. Its `calls` have both kinds, whichever the matrix holds."""
    if calls is None or calls.columns.intersection(_ARMS).empty:
        return by_event(dataset.events, dataset.features)
    values = calls.reindex(index=dataset.X.index, columns=_ARMS).to_numpy(float)
    cells = [np.where(np.isnan(values), np.nan, values == call) for call in (1, -1)]
    return pd.DataFrame(np.hstack(cells), dataset.X.index, EVENTS.index)


def fingerprint(arms: Dataset) -> str:
    """Of the number of gains of each arm. It knows a cohort again, and tells of no patient."""
    counts = arms.events.loc[:, EVENTS["kind"] == "gain"].sum().astype(int).tolist()
    return hashlib.sha256(str([len(arms.rows), *counts]).encode()).hexdigest()[:12]
