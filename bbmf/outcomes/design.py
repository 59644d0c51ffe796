"""Turn annotation columns into the columns of a regression."""

import numpy as np
import pandas as pd

from bbmf.readers.clinical.columns import holds_groups

FEWEST_IN_GROUP = 5
SAMPLES_PER_COEFFICIENT = 5


def standardise(values: pd.Series) -> np.ndarray:
    return ((values - values.mean()) / (values.std() or 1)).to_numpy(float)


def covariate_matrix(covariates: pd.DataFrame) -> np.ndarray:
    """Each number in standard deviations, and an indicator for each group but the largest."""
    blocks = [np.empty((len(covariates), 0))]
    for _, column in covariates.items():
        if holds_groups(column):
            sizes = column.value_counts()
            blocks += [(column == level).to_numpy(float) for level in sizes.index[sizes > 0][1:]]
        elif column.nunique() > 1:
            blocks.append(standardise(column))
    return np.column_stack(blocks)


def follows_from(covariates: np.ndarray, term: np.ndarray) -> bool:
    """Whether the covariates leave nothing of `term` to test."""
    residual = term - covariates @ np.linalg.lstsq(covariates, term)[0]
    return bool(np.abs(residual).max() < 1e-6)
