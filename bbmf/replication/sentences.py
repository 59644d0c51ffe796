"""A comparison in a few sentences, for the terminal and the page alike."""

import numpy as np
import pandas as pd

from bbmf.base.prose import counted, percent
from bbmf.inference.assignment import Assignment
from bbmf.posterior.fit import Fit

# Several times what a cohort's own kind has.
MANY_UNLIKE = 0.15


def headline(table: pd.DataFrame) -> str:
    if table.empty:
        return "The first fit has no factors to replicate"
    count, tested = table["replicates"].sum(), table["tested"].sum()
    if not tested:
        return "No factor could be tested in the new cohort"
    verb = "replicates" if count <= 1 else "replicate"
    others = f", and {len(table) - tested} more could not be tested" * int(tested < len(table))
    return f"{count or 'None'} of {counted(tested, 'factor')} {verb} in the new cohort{others}"


def differences(first: Fit, new: Assignment, is_shared: np.ndarray) -> list[str]:
    """How many new samples are unlike the first cohort, and the two cohorts' burdens."""
    is_unlike = new.resemblance["unlike_cohort"]
    caution = " Their factors mean little: check the tumour type, the baseline and the thresholds."
    burdens = (
        "{1:g} (quartiles {0:g} to {2:g})".format(
            *fit.X.iloc[fit.dataset.rows, is_shared].sum(axis=1).quantile([0.25, 0.5, 0.75]).round()
        )
        for fit in (new, first)
    )
    return [
        f"Unlike the first cohort: {is_unlike.sum():,} of {counted(len(is_unlike), 'new sample')} "
        f"({percent(is_unlike.mean())}), where about 4% of its own kind would be."
        + caution
        * bool(is_unlike.mean() >= MANY_UNLIKE),
        "Burden: the median number of events is {} in a new sample, and {} in the first "
        "cohort.".format(*burdens),
    ]
