"""What is known of each row of a matrix, apart from its cells."""

import numpy as np
import pandas as pd

# Each column of a sample table, with the value that means unknown.
UNKNOWN = {"patient": "", "time": np.nan, "purity": np.nan, "ploidy": np.nan, "warnings": ""}


def sample_table(names: pd.Index, known: pd.DataFrame | None = None) -> pd.DataFrame:
    """A row for each name, filled from whichever rows and columns `known` has."""
    known = pd.DataFrame(index=names) if known is None else known
    table = known.reindex(index=names, columns=list(UNKNOWN)).astype(object)
    return pd.DataFrame(
        {
            column: table[column].where(table[column].notna(), unknown).astype(type(unknown))
            for column, unknown in UNKNOWN.items()
        }
    )


def patient_numbers(samples: pd.DataFrame) -> np.ndarray:
    """A number from 0 for each sample, which it shares with its patient's other time points."""
    is_paired = (samples["patient"] != "") & samples["time"].notna()
    patients = pd.factorize(samples["patient"])[0]
    return pd.factorize(np.where(is_paired, patients, -1 - np.arange(len(samples))))[0]


def visits_of(samples: pd.DataFrame) -> np.ndarray | None:
    """Each sample's patient number and time, or None if no patient was seen at two times."""
    visits = np.column_stack([patient_numbers(samples), samples["time"].fillna(0)])
    return visits if len(np.unique(visits, axis=0)) > len(np.unique(visits[:, 0])) else None
