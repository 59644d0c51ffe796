"""The entry that is most like each factor of a fit. It names a factor, and changes none."""

import numpy as np
import pandas as pd

from bbmf.atlas import catalogue
from bbmf.atlas.arm_events import CHROMOSOMES, as_rows, by_event
from bbmf.model.recurrence import similarity

NO_ENTRY = "not in the atlas"


def with_entries(
    factors: pd.DataFrame, H: pd.DataFrame, cores: pd.DataFrame, features: pd.DataFrame
) -> pd.DataFrame:
    """The table of factors, with each one's closest entry and their similarity."""
    found = closest_entries(H, cores, features)
    return factors.assign(atlas_entry=found["entry"], atlas_similarity=found["similarity"])


def closest_entries(H: pd.DataFrame, cores: pd.DataFrame, features: pd.DataFrame) -> pd.DataFrame:
    """On the events that were measured, which must be half of an entry's core."""
    held, entries = by_event(H, features), catalogue.entries()
    is_measured = held.notna().any().to_numpy()
    own_whole, own_core = held.to_numpy() == 1, by_event(cores, features).to_numpy() == 1
    own_core = np.where(CHROMOSOMES.spanned(own_core)[:, None], own_core, own_whole)
    core = as_rows(entries["core"]).to_numpy()
    whole = core | as_rows(entries["periphery"]).to_numpy()
    scores = likeness(own_core, own_whole, core & is_measured, whole & is_measured)
    scores *= 2 * (core & is_measured).sum(axis=1) >= core.sum(axis=1)
    best = scores.max(axis=1)
    names = np.where(best > 0, entries.index[scores.argmax(axis=1)], NO_ENTRY)
    return pd.DataFrame({"entry": pd.Series(names, H.index, str), "similarity": best}, H.index)


def likeness(
    cores: np.ndarray, wholes: np.ndarray, other_cores: np.ndarray, other_wholes: np.ndarray
) -> np.ndarray:
    """The `similarity` of two cores or of two wholes, if the cores share two chromosomes."""
    better = np.maximum(
        similarity(cores, other_cores, CHROMOSOMES), similarity(wholes, other_wholes, CHROMOSOMES)
    )
    return better * CHROMOSOMES.spanned(cores[:, None] & other_cores)
