"""Hazard ratios and Kaplan–Meier curves of each factor's carriers against the other samples."""

import warnings
from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.stats import CensoredData, ecdf
from statsmodels.duration.hazard_regression import PHReg, PHRegResults

from bbmf.analysis import design
from bbmf.analysis.carriers import pool_p, pool_ratio
from bbmf.base.prose import listed

# Two imaginary samples that die together, in a stratum of their own, and differ by this much in
# one column keep its coefficient finite. That is a logistic prior with scale 1 / difference.
_TESTED_DIFFERENCE = 0.5
_NUISANCE_DIFFERENCE = 0.1

HAZARD_COLUMNS = ["factor", "samples", "events", "hazard_ratio", "low", "high", "p"]
CURVE_COLUMNS = ["factor", "carrier", "time", "at_risk", "censored", "survival", "low", "high"]


def hazard_ratios(
    carriers: Mapping[str, np.ndarray], outcome: pd.DataFrame, covariates: pd.DataFrame
) -> tuple[pd.DataFrame, list[str]]:
    """One Cox model for each factor, and sentences on what could not be tested.

    Numeric covariates enter the model. Groups are strata, each with a baseline hazard of its own.
    """
    complete = (outcome.notna().all(axis=1) & covariates.notna().all(axis=1)).to_numpy()
    outcome, covariates = outcome[complete], covariates[complete]
    groups = [name for name, column in covariates.items() if design.holds_groups(column)]
    strata = covariates.groupby(groups, observed=True).ngroup() if groups else 0
    outcome = outcome.assign(stratum=strata)
    numbers = design.covariate_matrix(covariates.drop(columns=groups))
    events = int(outcome["event"].sum())
    needed = design.SAMPLES_PER_COEFFICIENT * (numbers.shape[1] + 1)
    if events < needed:
        note = (
            f"Hazard ratios need {needed} events among samples with complete values, not {events}."
        )
        return pd.DataFrame(columns=HAZARD_COLUMNS), [note]

    fixed = np.column_stack([np.ones(len(outcome)), design.covariate_matrix(covariates)])
    known = {factor: draws[:, complete] for factor, draws in carriers.items()}
    untested = [factor for factor, draws in known.items() if not _can_be_tested(draws, fixed)]
    reason = "too few samples differ in carrying it"
    notes = [f"No hazard ratio is given for {listed(untested)}: {reason}."] if untested else []
    matrix = np.column_stack([numbers, np.zeros(len(outcome))])
    try:
        null = _regress(outcome, matrix, np.zeros(matrix.shape[1]))
        rows = [
            [factor, len(outcome), events, *_pooled_effect(outcome, numbers, draws, null)]
            for factor, draws in known.items()
            if factor not in untested
        ]
    except FloatingPointError:
        reason = "the adjusted numbers all but fix the order of the events. Adjust for fewer"
        rows, notes = [], [f"No hazard ratio is given: {reason}."]
    return pd.DataFrame(rows, columns=HAZARD_COLUMNS), notes


def survival_curves(W: pd.DataFrame, outcome: pd.DataFrame) -> pd.DataFrame:
    """For each column of the point estimate `W`, the curves of carriers (1) and of the rest (0)."""
    outcome = outcome.dropna()
    curves = [
        _kaplan_meier(group).assign(factor=factor, carrier=int(carrier))
        for factor in W
        for carrier, group in outcome.groupby(W[factor])
    ]
    if not curves:
        return pd.DataFrame(columns=CURVE_COLUMNS)
    return pd.concat(curves, ignore_index=True)[CURVE_COLUMNS]


def _can_be_tested(draws: np.ndarray, fixed: np.ndarray) -> bool:
    usual = draws.mean(axis=0) >= 0.5
    smaller_group = min(usual.sum(), (~usual).sum())
    return smaller_group >= design.FEWEST_IN_GROUP and not design.follows_from(fixed, 1.0 * usual)


def _regress(outcome: pd.DataFrame, matrix: np.ndarray, start: np.ndarray) -> PHRegResults:
    """A stratified Cox model whose last column is the one to test."""
    width = matrix.shape[1]
    differences = np.append(np.full(width - 1, _NUISANCE_DIFFERENCE), _TESTED_DIFFERENCE)
    model = PHReg(
        np.append(outcome["time"], np.ones(2 * width)),
        np.vstack([matrix, np.diag(differences), np.zeros((width, width))]),
        np.append(outcome["event"], np.ones(2 * width)),
        strata=np.append(outcome["stratum"], np.tile(-1 - np.arange(width), 2)),
        ties="efron",
    )
    # Plain Newton steps overshoot where a rare factor has a large effect.
    solver = {"method": "minimize", "min_method": "trust-exact", "gtol": 0.003 / len(matrix)}
    with np.errstate(all="raise", under="ignore"):
        return model.fit(start_params=start, **solver)


def _pooled_effect(
    outcome: pd.DataFrame, numbers: np.ndarray, draws: np.ndarray, null: PHRegResults
) -> list[float]:
    """The hazard ratio, its interval and its likelihood-ratio p-value, over all draws."""
    fitted: dict[bytes, tuple[float, float, float]] = {}
    last = null
    for key, carried in {carried.tobytes(): carried for carried in draws}.items():
        last = _regress(outcome, np.column_stack([numbers, carried]), last.params)
        fitted[key] = last.params[-1], last.bse[-1] ** 2, max(last.llf - null.llf, 0)
    estimates, variances, gains = np.transpose([fitted[carried.tobytes()] for carried in draws])
    return [*pool_ratio(estimates, variances), pool_p(np.sign(estimates) * np.sqrt(2 * gains))]


def _kaplan_meier(outcome: pd.DataFrame) -> pd.DataFrame:
    """A row for time 0 and for each time of an event or a censoring, with log-log 95% limits."""
    observed = np.sort(outcome["time"].to_numpy())
    times = np.union1d(observed, [0])
    is_censored = outcome["event"] == 0
    curve = ecdf(CensoredData.right_censored(outcome["time"], is_censored)).sf
    # The limits are undefined, and stay missing, where the curve is at 1 or at 0.
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        limits = curve.confidence_interval(method="log-log")
    censored = outcome.loc[is_censored, "time"].value_counts()
    return pd.DataFrame(
        {
            "time": times,
            "at_risk": len(observed) - np.searchsorted(observed, times),
            "censored": censored.reindex(times, fill_value=0).to_numpy(),
            "survival": curve.evaluate(times),
            "low": limits.low.evaluate(times),
            "high": limits.high.evaluate(times),
        }
    )
