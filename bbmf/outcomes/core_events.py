"""The plain events that a factor must be compared with: its core's, singly and all together."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from bbmf.outcomes import design
from bbmf.outcomes.logistic import odds_ratios
from bbmf.posterior.fit import Fit, cores
from bbmf.tables.messages import Notes

MOST_SINGLE_EVENTS, MOST_COMPARISONS = 24, 5
NAMES = ["term", "core_events", "having"]
_ODDS = ["column", "level", "contrast", "samples", "odds_ratio", "low", "high", "p"]


class Events(NamedTuple):
    """`term` is `single`, `pair` or `all`. `values` say which samples have them: 1, 0 or NaN."""

    term: str
    names: str
    values: np.ndarray


def core_events(fit: Fit, factor: str, samples: pd.Index) -> Iterator[Events]:
    """All of the core, its most clearly linked pair, and then its commonest events one by one."""
    X = fit.dataset.events.loc[samples, cores(fit).loc[factor] == 1].rename(columns=str)
    sets = [("all", list(X))] if X.shape[1] > 1 else []
    links = fit.links[fit.links[["feature", "other"]].isin(list(X)).all(axis=1)]
    if X.shape[1] > 2 and len(links):
        sets.append(("pair", list(links.loc[links["z"].idxmax(), ["feature", "other"]])))
    sets += [("single", [name]) for name in X.sum().nlargest(MOST_SINGLE_EVENTS).index]
    for term, names in sets:
        # One event that is known to be absent settles it.
        values = X[names].min(axis=1, skipna=False).mask((X[names] == 0).any(axis=1), 0)
        yield Events(term, " + ".join(names), values.to_numpy())


def core_odds(
    cores: Mapping[str, Sequence[Events]],
    effects: pd.DataFrame,
    values: pd.DataFrame,
    adjust: Sequence[str],
) -> pd.DataFrame:
    """Each factor's first few rows of `effects` again, with plain events for its carriers."""
    tables = []
    for factor, core in cores.items():
        own = effects[effects["factor"] == factor].head(MOST_COMPARISONS)
        ratios = dict(zip(_comparisons(own), own["odds_ratio"], strict=True))
        for events in core:
            known = ~np.isnan(events.values)
            having = events.values[known] == 1
            if min(having.sum(), (~having).sum()) < design.FEWEST_IN_GROUP or own.empty:
                continue
            columns = list(own["column"].unique())
            found = odds_ratios(
                {factor: having[None]}, values[known], columns, adjust, Notes(), ratios
            )
            theirs = [ratios[key] for key in _comparisons(found)]
            names = dict(zip(NAMES, (events.term, events.names, having.sum()), strict=True))
            tables.append(found.assign(**names, factor_odds_ratio=theirs))
    columns = ["factor", *NAMES, *_ODDS, "factor_odds_ratio"]
    tables = [table for table in tables if len(table)] or [pd.DataFrame(columns=columns)]
    return pd.concat(tables, ignore_index=True)[columns]


def _comparisons(tests: pd.DataFrame) -> list[tuple[str, str | None]]:
    return [(row.column, None if pd.isna(row.level) else row.level) for row in tests.itertuples()]
