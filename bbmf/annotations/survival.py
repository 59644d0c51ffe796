"""Hazard ratios and Kaplan–Meier curves of each factor's carriers against the other samples."""

from collections.abc import Mapping
from functools import partial

import numpy as np
import pandas as pd
from scipy.special import ndtri
from statsmodels.duration.hazard_regression import PHReg
from statsmodels.duration.survfunc import SurvfuncRight

from bbmf.annotations import design
from bbmf.annotations.penalised import Peak, Surface, fit_full, fit_null, pooled_effect
from bbmf.prose import listed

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
    strata = covariates.groupby(groups, observed=True).ngroup().to_numpy() if groups else None
    numbers = design.covariate_matrix(covariates.drop(columns=groups))
    events = int(outcome["event"].sum())
    needed = design.SAMPLES_PER_COEFFICIENT * (numbers.shape[1] + 1)
    if events < needed:
        note = (
            f"Hazard ratios need {needed} events among samples with complete values, not {events}."
        )
        return pd.DataFrame(columns=HAZARD_COLUMNS), [note]

    cox = partial(PHReg, outcome["time"].to_numpy(), status=outcome["event"].to_numpy())
    cox = partial(cox, strata=strata, ties="efron")
    null = _null_model(cox, numbers)
    fixed = np.column_stack([np.ones(len(outcome)), design.covariate_matrix(covariates)])
    rows, untested = [], []
    for factor, draws in carriers.items():
        known = draws[:, complete]
        usual = known.mean(axis=0) >= 0.5
        smaller_group = min(usual.sum(), (~usual).sum())
        if smaller_group < design.FEWEST_IN_GROUP or design.follows_from(fixed, 1.0 * usual):
            untested.append(factor)
            continue
        effect = pooled_effect(_fit_draws(cox, numbers, known, null), null)
        rows.append([factor, len(outcome), events, *effect])
    reason = "too few samples differ in carrying it"
    notes = [f"No hazard ratio is given for {listed(untested)}: {reason}."] if untested else []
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


def _null_model(cox: partial, numbers: np.ndarray) -> Peak:
    # statsmodels wants at least one column, and a column of zeros changes no likelihood.
    matrix = np.column_stack([numbers, np.zeros(len(numbers))])
    return fit_null(partial(_partial_likelihood, cox(exog=matrix)), np.zeros((1, matrix.shape[1])))


def _fit_draws(cox: partial, numbers: np.ndarray, draws: np.ndarray, null: Peak) -> Peak:
    """Fit each distinct draw once, starting where the one before it ended."""
    peaks: dict[bytes, Peak] = {}
    last = null
    for carried in draws:
        if (key := carried.tobytes()) not in peaks:
            model = cox(exog=np.column_stack([numbers, carried]))
            peaks[key] = last = fit_full(partial(_partial_likelihood, model), last.coefficients)
    parts = zip(*(peaks[carried.tobytes()] for carried in draws), strict=True)
    return Peak(*map(np.concatenate, parts))


def _partial_likelihood(model: PHReg, coefficients: np.ndarray) -> Surface:
    (at,) = coefficients
    return Surface(np.array([model.loglike(at)]), model.score(at)[None], -model.hessian(at)[None])


def _kaplan_meier(outcome: pd.DataFrame) -> pd.DataFrame:
    """A row for time 0 and for each time of an event or a censoring, with log-log 95% limits."""
    observed = np.sort(outcome["time"].to_numpy())
    times = np.union1d(observed, [0])
    # statsmodels lists the times of events only, and the curve is flat between them.
    with np.errstate(divide="ignore", invalid="ignore"):
        estimate = SurvfuncRight(outcome["time"].to_numpy(), outcome["event"].to_numpy())
        steps = np.searchsorted(estimate.surv_times, times, side="right")
        survival = np.append(1, estimate.surv_prob)[steps]
        error = np.append(0, estimate.surv_prob_se)[steps]
        power = np.exp(ndtri(0.975) * error / (survival * -np.log(survival)))
    censored = outcome.loc[outcome["event"] == 0, "time"].value_counts()
    return pd.DataFrame(
        {
            "time": times,
            "at_risk": len(observed) - np.searchsorted(observed, times),
            "censored": censored.reindex(times, fill_value=0).to_numpy(),
            "survival": survival,
            "low": survival**power,
            "high": survival ** (1 / power),
        }
    )
