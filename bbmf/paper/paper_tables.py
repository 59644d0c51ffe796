"""The reproduction's tables, by file name."""

import math
from collections.abc import Mapping, Sequence

import pandas as pd

from bbmf.paper import published, summaries
from bbmf.paper.experiments import ESTIMATES, METHODS, POSTERIOR_MEAN
from bbmf.paper.scores import Scores

Tables = dict[str, pd.DataFrame]

CELLS = {"missed": "-1", "correct": "0", "added": "+1"}
# What each side experiment's table describes, beside the error rate.
EXTRA_MEASURES = {
    "noise_sweep": ("afas",),
    "surplus_rank": ("rank", "effective_rank", "true_rank"),
    "unequal_noise": ("p11", "p10"),
}


def single_tables(measures: Mapping[str, pd.DataFrame]) -> Tables:
    """Tables 1 and 2, from each scenario's name and each method's measures on its one data set."""
    names = dict(enumerate(measures, start=1))
    scores = pd.concat(measures[name].assign(scenario=number) for number, name in names.items())
    methods = scores[scores["method"].isin(METHODS)]
    table2 = methods[["scenario", "method", *CELLS]].rename(columns=CELLS)
    table2["total"] = table2[list(CELLS.values())].sum(axis=1)
    for cell in CELLS.values():
        table2[f"{cell}_percent"] = (100 * table2[cell] / table2["total"]).round(2)
    columns = ["scenario", "method", *Scores._fields]
    both_estimates = scores.loc[scores["method"].isin(["BBMF", POSTERIOR_MEAN]), columns]
    return {
        "table1": methods[columns],
        "table2": _with_data(table2, names),
        "posterior_mean": _with_data(both_estimates, names),
    }


def beside_published(name: str, table: pd.DataFrame) -> pd.DataFrame:
    """Table 1 or Table 2, with the paper's value after each of ours that it has."""
    theirs: Mapping[tuple[int, str], Sequence[float]] = published.TABLE_1
    columns: Sequence[str] = Scores._fields
    if name == "table2":
        theirs, columns = published.TABLE_2, list(CELLS.values())
    rows, table = list(zip(table["scenario"], table["method"], strict=True)), table.copy()
    for index, column in enumerate(columns):
        values = [theirs[row][index] if row in theirs else math.nan for row in rows]
        table.insert(table.columns.get_loc(column) + 1, f"{column}_(paper)", values)
    return table


def experiment_tables(
    experiment: str, batches: Sequence[pd.DataFrame], names: Mapping[int, str]
) -> Tables:
    """Every trial of an experiment, in an order that ignores the batching, and its summaries."""
    trials = pd.concat(batches).sort_values(["condition", "scenario", "replicate"], kind="stable")
    tables = {f"{experiment}_trials": trials}
    if experiment == "replicates":
        tables["replicate_summary"] = summaries.describe(trials).drop(columns="condition")
        tables["win_rates"] = summaries.win_rates(trials, ESTIMATES)
    elif experiment == "chain_length":
        tables[experiment] = summaries.chain_length(trials)
    else:
        tables[experiment] = summaries.describe(trials, ["error_rate", *EXTRA_MEASURES[experiment]])
    tables = {name: _with_data(table, names) for name, table in tables.items()}
    if experiment == "replicates":
        columns = ["scenario", "method", *Scores._fields, "replicate", "afas"]
        tables["replicates"] = trials.loc[trials["method"].isin(METHODS), columns]
    return tables


def _with_data(table: pd.DataFrame, names: Mapping[int, str]) -> pd.DataFrame:
    """A last column that says what each row rests on, since a table may travel alone."""
    return table.assign(data=table["scenario"].map(names))
