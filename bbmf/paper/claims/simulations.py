"""What the paper says of its simulations, and what it says without an experiment."""

from collections.abc import Iterator

import pandas as pd

from bbmf.paper import published, summaries
from bbmf.paper.claims.rankings import Ranking, judge
from bbmf.paper.claims.verdicts import NOT_TESTABLE, Finding, grade
from bbmf.paper.experiments import UNEQUAL_NOISE

RANKINGS = (
    Ranking("BBMF has the best F1", "BBMF", "f1", lowest=False),
    Ranking("BBMF has the best MCC", "BBMF", "mcc", lowest=False),
    Ranking("BBMF has the best error rate", "BBMF", "error_rate", lowest=True),
    Ranking("GreConD+ has the best specificity", "GreConD+", "specificity", lowest=False),
    Ranking("GreConD+ has the worst error rate", "GreConD+", "error_rate", lowest=False),
    Ranking("BBMF's similarity matrix is the most nearly diagonal", "BBMF", "diagonality", False),
)
MAIN_CLAIMS = [ranking.claim for ranking in RANKINGS[:3]]
# The median similarity that bears the paper's words out fully, and partly.
CLOSE_TO_ONE, NEGLIGIBLE = (0.9, 0.75), (0.1, 0.2)


def rankings(trials: pd.DataFrame) -> Iterator[Finding]:
    """Each ranking among the three methods that the paper compares."""
    for scenario, replicates in trials.groupby("scenario"):
        for ranking in RANKINGS:
            scores = published.TABLE_1[scenario, ranking.method]._asdict()
            paper = f"{scores[ranking.measure]:.3f}" if ranking.measure in scores else "Figure 4"
            found = judge("Methods", ranking, paper, replicates, published.METHODS)
            if ranking.method == "GreConD+" and (replicates["method"] == "GreConD").any():
                plain = ranking._replace(method="GreConD")
                verdict = judge("", plain, paper, replicates, ["Asso", "BBMF"]).verdict
                found = found._replace(ours=f"{found.ours}. For plain GreConD: {verdict}")
            yield found


def similarity(trials: pd.DataFrame) -> Iterator[Finding]:
    """Judged on the median replicate's mean similarity, on the diagonal and off it."""
    for _, fits in trials[trials["method"] == "BBMF"].groupby("scenario"):
        on, off = fits["afas"], fits["afas"] - fits["diagonality"]
        for words, values, (fully, partly) in (
            ("close to 1 on the diagonal", on, [on.median() >= low for low in CLOSE_TO_ONE]),
            ("negligible off the diagonal", off, [off.median() <= high for high in NEGLIGIBLE]),
        ):
            median, low, high = values.quantile([0.5, *summaries.TAILS])
            yield Finding(
                "Methods",
                claim=f"BBMF's similarity matrix is {words}",
                paper="Figure 4",
                ours=f"mean similarity: median {median:.2f}, 95% from {low:.2f} to {high:.2f}",
                verdict=grade(fully=fully, partly=partly),
                data=fits["data"].iloc[0],
            ).given(len(fits))


def better_in_scenario_2(trials: pd.DataFrame) -> Iterator[Finding]:
    """The scenarios' replicates are independent, so pairing them by number is fair."""
    for method in published.METHODS:
        fits = trials[trials["method"] == method]
        scenarios = fits.assign(
            method="Scenario " + fits["scenario"].astype(str), data=fits["data"].max()
        )
        claim = f"{method} does better in Scenario 2 than in Scenario 1"
        first, second = (published.TABLE_1[scenario, method].error_rate for scenario in (1, 2))
        ranking = Ranking(claim, "Scenario 2", "error_rate", lowest=True)
        paper = f"error rate {second:.3f} against {first:.3f}"
        yield judge("Scenarios", ranking, paper, scenarios, ["Scenario 1"])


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
        yield judge("Unequal noise", ranking, "no experiment", replicates, methods)
