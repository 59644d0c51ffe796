"""What is known of each row of a matrix, apart from its cells."""

import numpy as np
import pandas as pd

from bbmf.base.spacing import evenly_spaced
from bbmf.dataset.strata import NO_VALUE

# Each column of a sample table, with the value that means unknown.
UNKNOWN = {
    "patient": "",
    "time": np.nan,
    "purity": np.nan,
    "ploidy": np.nan,
    "warnings": "",
    "stratum": "",
}
# Or twice as many as the cohort's typical patient has, if that is more.
MOST_OF_ONE_PATIENT = 6


def sample_table(names: pd.Index, known: pd.DataFrame | None = None) -> pd.DataFrame:
    """A row for each name, filled from whichever rows and columns `known` has."""
    known = pd.DataFrame(index=names) if known is None else known
    table = known.reindex(index=names, columns=list(UNKNOWN)).astype(object)
    table = pd.DataFrame(
        {
            column: table[column].where(table[column].notna(), unknown).astype(type(unknown))
            for column, unknown in UNKNOWN.items()
        }
    )
    if (table["stratum"] != "").any():
        table["stratum"] = table["stratum"].replace("", NO_VALUE)
    return table


def patient_numbers(samples: pd.DataFrame) -> np.ndarray:
    """A number from 0 for each patient. A sample without one is a patient of its own."""
    named = pd.factorize(samples["patient"])[0]
    return pd.factorize(np.where(samples["patient"] != "", named, -1 - np.arange(len(named))))[0]


def earliest(patients: np.ndarray, times: np.ndarray, among: np.ndarray) -> np.ndarray:
    """Whether each sample is its patient's first of those `among`. Unknown times come last."""
    order = np.flatnonzero(among)[np.argsort(times[among], kind="stable")]
    return np.isin(np.arange(len(among)), order[np.unique(patients[order], return_index=True)[1]])


def spread_over_time(patients: np.ndarray, times: np.ndarray) -> np.ndarray:
    """The samples with a time. Of a patient with very many, evenly spaced ones from first to last.

    The likelihood takes each as fresh evidence, so hundreds would make one genome the cohort's.
    """
    kept, sizes = ~np.isnan(times), np.bincount(patients)
    most = max(MOST_OF_ONE_PATIENT, int(2 * np.median(sizes)))
    for patient in np.flatnonzero(sizes > most):
        own = np.flatnonzero(kept & (patients == patient))
        own = own[np.argsort(times[own], kind="stable")]
        kept[np.delete(own, evenly_spaced(len(own), most))] = False
    return kept
