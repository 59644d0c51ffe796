"""What the paper says of its simulations, and what it says without an experiment."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import pandas as pd

from bbmf.paper import published, summaries
from bbmf.paper.claims.verdicts import NOT_TESTABLE, OUR_CHECK, Finding, grade
from bbmf.paper.experiments import UNEQUAL_NOISE

# Error rates closer than this, about 15 cells of a scenario's matrix, count as the same.
SAME_ERROR = 0.005


class Ranking(NamedTuple):
    """The claim that `method` has the lowest or the highest value of a measure."""

    claim: str
    method: str
    measure: str
    lowest: bool


RANKINGS = (
    Ranking("BBMF has the best F1", "BBMF", "f1", lowest=False),
    Ranking("BBMF has the best MCC", "BBMF", "mcc", lowest=False),
    Ranking("BBMF has the best error rate", "BBMF", "error_rate", lowest=True),
    Ranking("GreConD+ has the best specificity", "GreConD+", "specificity", lowest=False),
    Ranking("GreConD+ has the worst error rate", "GreConD+", "error_rate", lowest=False),
    Ranking("BBMF's similarity matrix is the most nearly diagonal", "BBMF", "diagonality", False),
)


def rankings(trials: pd.DataFrame) -> Iterator[Finding]:
    """Each ranking among the three methods that the paper compares."""
    for scenario, replicates in trials.groupby("scenario"):
        for ranking in RANKINGS:
            scores = published.TABLE_1[scenario, ranking.method]._asdict()
            paper = f"{scores[ranking.measure]:.3f}" if ranking.measure in scores else "Figure 4"
            yield _rank("Methods", ranking, paper, replicates, published.METHODS)


def chains_overlap(traces: pd.DataFrame, data: str) -> Finding:
    """Holds if the central halves of all chains share a value, partly if their central 95% do."""

    def share_a_value(low: float, high: float) -> bool:
        return bool(chains.quantile(low).max() <= chains.quantile(high).min())

    chains = traces.groupby("chain")["afas"]
    return Finding(
        "Chains",
        claim="The chains' AFAS distributions overlap",
        paper="Figure 6",
        ours="median AFAS by chain: " + ", ".join(f"{median:.3f}" for median in chains.median()),
        verdict=grade(fully=share_a_value(0.25, 0.75), partly=share_a_value(*summaries.TAILS))
        if chains.ngroups > 1
        else NOT_TESTABLE,
        data=data,
    )


def surplus_factors(trials: pd.DataFrame) -> Iterator[Finding]:
    """Holds if the median fit leaves every surplus factor empty, partly if it leaves one."""
    paper_model = trials[trials["method"] == "BBMF"]
    for (_, condition), fits in paper_model.groupby(["scenario", "condition"]):
        rank, used, true = fits[["rank", "effective_rank", "true_rank"]].median()
        surplus = fits["effective_rank"] - fits["true_rank"]
        yield Finding(
            "Surplus rank",
            claim=f"Surplus factors end up empty ({condition})",
            paper="no experiment",
            ours=f"the median fit uses {used:g} of {rank:g} factors and the truth {true:g}; "
            f"no surplus in {(surplus <= 0).sum()} of {len(fits)} replicates",
            verdict=grade(fully=surplus.median() <= 0, partly=used <= rank - 1),
            data=fits["data"].iloc[0],
        ).given(len(fits))


def unequal_noise(trials: pd.DataFrame) -> Iterator[Finding]:
    """The rivals include OrMachine, the Bayesian model that has one noise rate."""
    for (_, condition), replicates in trials.groupby(["scenario", "condition"]):
        lost, spurious = UNEQUAL_NOISE[condition]
        claim = f"The model suits unequal noise ({lost:.0%} of ones, {spurious:.0%} of zeros)"
        ranking = Ranking(claim, "BBMF", "error_rate", lowest=True)
        methods = [*published.METHODS, "OrMachine"]
        yield _rank("Unequal noise", ranking, "no experiment", replicates, methods)


def short_chains(trials: pd.DataFrame) -> Iterator[Finding]:
    """Holds if the mean difference is surely negligible, partly if it may be."""
    names = trials.groupby("scenario")["data"].first()
    for row in summaries.chain_length(trials).itertuples():
        low, high = row.difference_low, row.difference_high
        yield Finding(
            OUR_CHECK,
            claim=f"The replicates' shorter chains do not change the error of {row.method}",
            paper="full chains only",
            ours=f"short minus full: {row.difference:+.4f} ({low:+.4f} to {high:+.4f})",
            verdict=grade(
                fully=low >= -SAME_ERROR and high <= SAME_ERROR,
                partly=low <= SAME_ERROR and high >= -SAME_ERROR,
            ),
            data=names[row.scenario],
        ).given(row.replicates)


def _rank(
    topic: str, ranking: Ranking, paper: str, replicates: pd.DataFrame, methods: Sequence[str]
) -> Finding:
    """Holds if every win rate is surely above one half, partly if every one is above it."""
    claim, method, measure, lowest = ranking
    values = summaries.by_method(replicates, measure)
    duels = {
        rival: summaries.duel(values[method], values[rival], lower_wins=lowest)
        for rival in methods
        if rival != method
    }
    side = "below" if lowest else "above"
    against = [
        f"{side} {rival} ({values[rival].median():.3f}) in {duel['wins']} of {len(values)}"
        for rival, duel in duels.items()
    ]
    return Finding(
        topic,
        claim,
        paper,
        ours="; ".join([f"median {values[method].median():.3f}", *against]),
        verdict=grade(
            fully=all(duel["win_rate_low"] > 0.5 for duel in duels.values()),
            partly=all(duel["win_rate"] > 0.5 for duel in duels.values()),
        ),
        data=replicates["data"].iloc[0],
    ).given(len(values))
