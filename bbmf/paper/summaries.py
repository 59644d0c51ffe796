"""Medians, intervals and paired comparisons over replicates.

Each function takes trials: a row for each condition, scenario, replicate and method.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import stats

from bbmf.paper.scores import Scores

CONFIDENCE = 0.95
TAILS = ((1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2)
MEASURES = (*Scores._fields, "afas")
GROUP = ["condition", "scenario", "method"]


def describe(trials: pd.DataFrame, measures: Sequence[str] = MEASURES) -> pd.DataFrame:
    """Each measure's mean, its median with a confidence interval, and where 95% of values lie."""
    rows = [
        (*group, measure, *_figures(values))
        for group, members in trials.groupby(GROUP, sort=False)
        for measure in measures
        if len(values := members[measure].dropna())
    ]
    figures = ["replicates", "mean", "median", "median_low", "median_high", "low", "high"]
    return pd.DataFrame(rows, columns=[*GROUP, "measure", *figures])


def _figures(values: pd.Series) -> tuple[float, ...]:
    # The distribution-free interval, from order statistics. It is NaN below six values.
    interval = stats.quantile_test(values.to_numpy(float)).confidence_interval(CONFIDENCE)
    return len(values), values.mean(), values.median(), *interval, *values.quantile(TAILS)


def by_method(trials: pd.DataFrame, measure: str) -> pd.DataFrame:
    """A row for each replicate and a column for each method, from one condition and scenario."""
    return trials.pivot(index="replicate", columns="method", values=measure)


def duel(ours: pd.Series, theirs: pd.Series, *, lower_wins: bool) -> dict[str, float]:
    """Compare two methods replicate by replicate.

    A tie counts as half a win. The win rate's interval is Wilson's, which ties make conservative.
    """
    difference = (ours - theirs).dropna()
    margin = -difference if lower_wins else difference
    wins, ties, count = int((margin > 0).sum()), int((margin == 0).sum()), len(margin)
    rate = (wins + ties / 2) / count if count else np.nan
    low, high = _wilson(rate, count) if count else (np.nan, np.nan)
    return {
        "wins": wins,
        "ties": ties,
        "losses": count - wins - ties,
        "win_rate": rate,
        "win_rate_low": low,
        "win_rate_high": high,
    } | mean_difference(difference)


def mean_difference(difference: pd.Series) -> dict[str, float]:
    """The mean of paired differences, with its t interval."""
    mean = difference.mean()
    reach = stats.t.ppf(TAILS[1], len(difference) - 1) * difference.sem()
    return {"difference": mean, "difference_low": mean - reach, "difference_high": mean + reach}


def win_rates(trials: pd.DataFrame, contenders: Sequence[str]) -> pd.DataFrame:
    """How often each contender has a lower error rate than each other method."""
    rows = []
    for scenario, members in trials.groupby("scenario"):
        errors = by_method(members, "error_rate")
        rows += [
            {"scenario": scenario, "method": method, "rival": rival}
            | duel(errors[method], errors[rival], lower_wins=True)
            for method in contenders
            for rival in members["method"].unique()
            if rival != method
        ]
    return pd.DataFrame(rows)


def chain_length(trials: pd.DataFrame) -> pd.DataFrame:
    """The error rate after short chains and after full ones, on the same replicates."""
    rows = []
    for (scenario, method), members in trials.groupby(["scenario", "method"], sort=False):
        errors = members.pivot(index="replicate", columns="condition", values="error_rate")
        medians = {f"median_{length}": errors[length].median() for length in ("short", "full")}
        rows.append(
            {"scenario": scenario, "method": method, "replicates": len(errors)}
            | medians
            | mean_difference(errors["short"] - errors["full"])
        )
    return pd.DataFrame(rows)


def _wilson(rate: float, count: int) -> tuple[float, float]:
    # scipy's own takes whole numbers of wins only.
    z = stats.norm.ppf(TAILS[1])
    centre = count * rate + z**2 / 2
    reach = z * np.sqrt(count * rate * (1 - rate) + z**2 / 4)
    return float((centre - reach) / (count + z**2)), float((centre + reach) / (count + z**2))
