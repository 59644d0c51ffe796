"""Cox models with Efron's ties, and a weak prior that keeps every coefficient finite."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from survival.regression import cox_zph, coxph_fit, coxph_fit_raw  # type: ignore

# Two imaginary samples that die together, in a stratum of their own, and differ by this much in
# one column keep its coefficient finite. That is a logistic prior with scale 1 / difference.
_TESTED_DIFFERENCE = 0.5
_NUISANCE_DIFFERENCE = 0.1
# Beyond this range of log hazards, the sums over those at risk lose all precision.
_WIDEST_RANGE = 100
_MOST_ITERATIONS = 50


class NoEstimate(Exception):
    """The columns all but fix the order of the events."""


class Cox(NamedTuple):
    coefficients: np.ndarray
    variances: np.ndarray
    log_likelihood: float


def regress(
    outcome: pd.DataFrame, nuisance: np.ndarray, tested: np.ndarray, start: Cox | None = None
) -> Cox:
    """`outcome` has `time`, `event`, `stratum` and any `entry`. `tested` come last."""
    matrix = np.column_stack([nuisance, tested])
    width = matrix.shape[1]
    is_tested = np.arange(width) >= nuisance.shape[1]
    differences = np.where(is_tested, _TESTED_DIFFERENCE, _NUISANCE_DIFFERENCE)
    fit = coxph_fit_raw(
        np.append(outcome["time"], np.ones(2 * width)),
        np.append(outcome["event"], np.ones(2 * width)).astype(np.int32),
        np.vstack([matrix, np.diag(differences), np.zeros((width, width))]),
        entry=np.append(outcome["entry"], np.zeros(2 * width)) if "entry" in outcome else None,
        strata=np.append(width + outcome["stratum"], np.tile(np.arange(width), 2)).astype(np.int32),
        init=None if start is None else start.coefficients.tolist(),
        iter_max=_MOST_ITERATIONS,
        resid=False,
    )
    coefficients = np.array(fit.coefficients)
    if fit.iter >= _MOST_ITERATIONS or not np.ptp(matrix @ coefficients) < _WIDEST_RANGE:
        raise NoEstimate
    return Cox(coefficients, np.diag(fit.var), fit.loglik[-1])


def proportional_hazards_p(
    outcome: pd.DataFrame, nuisance: np.ndarray, tested: np.ndarray
) -> float:
    """Grambsch and Therneau's score test of a change in the tested effect over time.

    This is `cox.zph` of R with its defaults, so the model has no prior. NaN if it has no estimate.
    """
    if outcome["event"].groupby(tested).any().sum() < 2:
        return np.nan
    fit = coxph_fit(
        outcome["time"].to_numpy(float),
        outcome["event"].to_numpy(np.int32),
        np.column_stack([tested, nuisance]).astype(float),
        entry=outcome["entry"].to_numpy(float) if "entry" in outcome else None,
        strata=outcome["stratum"].to_numpy(np.int32),
    )
    if np.isnan(fit.coefficients[0]):  # aliased, so the table's first row would be a covariate's
        return np.nan
    try:
        return cox_zph(fit).table[0].p
    except (ValueError, RuntimeError):
        return np.nan
