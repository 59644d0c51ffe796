"""Whether a new sample is unlike the fitted cohort, so that its factors mean little.

The model's likelihood cannot tell: it explains any odd genome by a high background.
"""

import numpy as np
import pandas as pd

from bbmf.dataset.dataset import Dataset
from bbmf.model.thresholds import LEAST_AS_ALTERED, LEAST_AS_DISTANT

NEAREST_SHARE, FEWEST_NEAREST = 0.02, 3
MOST_COMPARED = 2000


def resemblance(fitted: Dataset, new: Dataset) -> pd.DataFrame:
    """A row for each new sample. docs/replication.md describes the columns."""
    cohort = fitted.events.to_numpy(np.float32)[fitted.rows[fitted.is_training]]
    cohort = cohort[:: -(-len(cohort) // MOST_COMPARED)]
    samples = new.events.to_numpy(np.float32)[new.rows]
    nearest = max(FEWEST_NEAREST, round(NEAREST_SHARE * len(cohort)))
    # A fitted sample's nearest is itself.
    usual = _closest(cohort, cohort, nearest + 1)[:, 1:].sum(axis=1) / nearest
    parts = np.array_split(samples, -(-len(samples) // MOST_COMPARED))
    similarity = np.concatenate([_closest(part, cohort, nearest).mean(axis=1) for part in parts])
    as_distant = _share_up_to(similarity, usual)

    kinds = pd.get_dummies(fitted.features["kind"]).to_numpy(np.float32)
    counts = zip(((samples == 1) @ kinds).T, ((cohort == 1) @ kinds).T, strict=True)
    as_altered = np.min([_share_up_to(-own, -others) for own, others in counts], axis=0)
    reasons = {
        "more events of one kind than the cohort has": as_altered <= LEAST_AS_ALTERED,
        "a combination of events that the cohort lacks": as_distant <= LEAST_AS_DISTANT,
    }
    table = pd.DataFrame(
        {
            "similarity": similarity,
            "as_distant": as_distant,
            "as_altered": as_altered,
            "reason": np.select(list(reasons.values()), list(reasons), ""),
        },
        new.X.index[new.rows],
    ).reindex(new.X.index)
    table["reason"] = table["reason"].fillna("nothing was measured")
    table.insert(0, "unlike_cohort", table["reason"] != "")
    return table


def _closest(samples: np.ndarray, cohort: np.ndarray, count: int) -> np.ndarray:
    """Each sample's highest Jaccard indices with the cohort, over the cells that both measured."""
    own, theirs = np.nan_to_num(samples), np.nan_to_num(cohort).T
    both = own @ theirs
    either = own @ ~np.isnan(cohort).T + ~np.isnan(samples) @ theirs - both
    # One more shared event makes two flat genomes alike, and one stray event no great difference.
    return -np.sort(-(both + 1) / (either + 1), axis=1)[:, :count]


def _share_up_to(values: np.ndarray, reference: np.ndarray) -> np.ndarray:
    return np.searchsorted(np.sort(reference), values + 1e-6, side="right") / len(reference)
