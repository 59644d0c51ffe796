"""Kaplan–Meier curves."""

import numpy as np
import pandas as pd
from survival.surv_analysis import survfitkm  # type: ignore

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
    """A row for time 0 and each time of an event, censoring or entry, with log-log 95% limits."""
    ends, is_censored = np.sort(outcome["time"].to_numpy()), outcome["event"] == 0
    entries = np.sort(outcome["entry"].to_numpy()) if "entry" in outcome else np.zeros(len(ends))
    times = np.union1d(np.append(ends, entries), [0])
    curve = survfitkm(
        outcome["time"].to_numpy(float),
        outcome["event"].to_numpy(np.int32),
        start=outcome["entry"].to_numpy(float) if "entry" in outcome else None,
        conf_type="log-log",
        timefix=False,
    )
    steps = np.searchsorted(curve.time, times, side="right")
    survival = np.append(1.0, curve.surv)[steps]
    # The limits are undefined, and stay missing, where the curve is at 1 or at 0.
    low, high = (
        np.where((survival > 0) & (survival < 1), np.append(np.nan, limit)[steps], np.nan)
        for limit in (curve.lower, curve.upper)
    )
    entered = np.where(times > 0, np.searchsorted(entries, times), (entries == 0).sum())
    censored = outcome.loc[is_censored, "time"].value_counts()
    return pd.DataFrame(
        {
            "time": times,
            "at_risk": entered - np.searchsorted(ends, times),
            "censored": censored.reindex(times, fill_value=0).to_numpy(),
            "survival": survival,
            "low": low,
            "high": high,
        }
    )
