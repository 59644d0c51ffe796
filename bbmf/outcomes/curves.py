"""Kaplan–Meier curves."""

import warnings

import numpy as np
import pandas as pd
from scipy.stats import CensoredData, ecdf

COLUMNS = ["time", "at_risk", "censored", "survival", "low", "high"]


def factor_curves(calls: pd.DataFrame, outcome: pd.DataFrame) -> pd.DataFrame:
    """For each factor, the curves of non-carriers (0), carriers (1) and the undetermined (NaN)."""
    curves = [
        _kaplan_meier(group).assign(factor=factor, carrier=call if np.isnan(call) else int(call))
        for factor in calls
        for call, group in outcome.dropna().groupby(calls[factor], dropna=False)
    ]
    return _stacked(curves, ["factor", "carrier"])


def group_curves(groups: pd.Series, outcome: pd.DataFrame) -> pd.DataFrame:
    parts = outcome.dropna().groupby(groups, observed=True)
    return _stacked([_kaplan_meier(part).assign(group=name) for name, part in parts], ["group"])


def _stacked(curves: list[pd.DataFrame], keys: list[str]) -> pd.DataFrame:
    stacked = pd.concat(curves, ignore_index=True) if curves else pd.DataFrame()
    return stacked.reindex(columns=[*keys, *COLUMNS])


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
