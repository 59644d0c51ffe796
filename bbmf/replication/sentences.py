"""A comparison in a few sentences, for the terminal and the page alike."""

import numpy as np
import pandas as pd

from bbmf.base.prose import counted, listed, percent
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
    """How many new samples are unlike the first cohort, in their events and in their strata."""
    is_unlike = new.resemblance["unlike_cohort"]
    unlike = (
        f"Unlike the first cohort: {is_unlike.sum():,} of {counted(len(is_unlike), 'new sample')} "
        f"({percent(is_unlike.mean())}), where about 4% of its own kind would be."
    )
    if is_unlike.mean() >= MANY_UNLIKE:
        unlike += " Their factors mean little: check the tumour type, baseline and thresholds."
    sentences = [
        unlike,
        f"The median number of events is {_burden(new, is_shared)} in a new sample, and "
        f"{_burden(first, is_shared)} in the first cohort.",
    ]
    strangers = (~new.samples["stratum"].isin(first.dataset.strata)).sum()
    if first.dataset.is_stratified and strangers:
        sentences.append(
            f"{counted(strangers, 'new sample')} had none of the first fit's strata "
            f"({listed(first.dataset.strata)}), and took their average."
        )
    return sentences


def _burden(fit: Fit, is_shared: np.ndarray) -> str:
    counts = fit.X.iloc[fit.dataset.rows, is_shared].sum(axis=1)
    low, median, high = counts.quantile([0.25, 0.5, 0.75], "midpoint")
    return f"{median:g} (quartiles {low:g} to {high:g})"
