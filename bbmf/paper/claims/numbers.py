"""Each number in the paper's Tables 1 and 2, against our distribution of that number."""

from collections.abc import Iterator, Sequence

import pandas as pd

from bbmf.paper import published
from bbmf.paper.claims.verdicts import CONSISTENT, INCONSISTENT, OUR_CHECK, Finding, grade
from bbmf.paper.paper_tables import CELLS
from bbmf.paper.scores import LABELS
from bbmf.paper.summaries import TAILS

PLAIN_GRECOND = "The paper's numbers for GreConD+ fit plain GreConD"


def published_numbers(
    table1: pd.DataFrame, table2: pd.DataFrame, trials: pd.DataFrame
) -> Iterator[Finding]:
    """A number is consistent if it lies where the central 95% of our replicates do."""
    cells = {measure: (cell, f"cells at {cell}") for measure, cell in CELLS.items()}
    scores = {measure: (measure, label) for measure, label in LABELS.items()}
    for topic, theirs, ours, columns, digits in (
        ("Table 1", published.TABLE_1, table1, scores, 3),
        ("Table 2", published.TABLE_2, table2, cells, 0),
    ):
        for (scenario, method), numbers in theirs.items():
            single = ours.set_index(["scenario", "method"]).loc[scenario, method]
            replicates = trials[(trials["scenario"] == scenario) & (trials["method"] == method)]
            for number, (measure, (column, label)) in zip(numbers, columns.items(), strict=True):
                median, low, high = replicates[measure].quantile([0.5, *TAILS]).round(digits)
                yield Finding(
                    topic,
                    claim=f"{method}: {label}",
                    paper=f"{number:.{digits}f}",
                    ours=f"{single[column]:.{digits}f}; replicates: median {median:.{digits}f}, "
                    f"95% from {low:.{digits}f} to {high:.{digits}f}",
                    verdict=CONSISTENT if low <= number <= high else INCONSISTENT,
                    data=replicates["data"].iloc[0],
                ).given(len(replicates))


def which_grecond(
    table1: pd.DataFrame, table2: pd.DataFrame, trials: pd.DataFrame
) -> Iterator[Finding]:
    """Judge the paper's GreConD+ numbers again, with plain GreConD in that method's place.

    Holds if all are then consistent, partly if half are.
    """

    def judged(tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
        findings = pd.DataFrame(published_numbers(*tables))
        return findings[findings["claim"].str.startswith("GreConD+")]

    swap = {"method": {"GreConD": "GreConD+", "GreConD+": "GreConD"}}
    tables = (table1, table2, trials)
    proper, plain = judged(tables), judged([table.replace(swap) for table in tables])
    for data, numbers in plain.groupby("data"):
        fitting = numbers["verdict"] == CONSISTENT
        fitting_proper = proper.loc[numbers.index, "verdict"] == CONSISTENT
        replicates = trials.loc[trials["data"] == data, "replicate"].nunique()
        yield Finding(
            OUR_CHECK,
            claim=PLAIN_GRECOND,
            paper="Tables 1 and 2",
            ours=f"{fitting.sum()} of {len(numbers)} are consistent with GreConD, and "
            f"{fitting_proper.sum()} with GreConD+ proper",
            verdict=grade(fully=fitting.all(), partly=fitting.mean() >= 0.5),
            data=str(data),
        ).given(replicates)
