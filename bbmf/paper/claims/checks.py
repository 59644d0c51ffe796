"""How the estimates that the paper leaves out do, and whether the chains suffice."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from bbmf.model.thresholds import HIGHEST_RHAT
from bbmf.paper import summaries
from bbmf.paper.claims.rankings import Ranking, judge
from bbmf.paper.claims.verdicts import NOT_TESTABLE, OUR_CHECK, Finding, grade
from bbmf.paper.experiments import BASELINES, ESTIMATES, POSTERIOR_MEAN

# Error rates closer than this, about 15 cells of a scenario's matrix, count as the same.
SAME_ERROR = 0.005
# The most that the adaptive model may lose to the paper's, about 9 cells.
TOLERATED_LOSS = 0.003


def against_baselines(trials: pd.DataFrame) -> Iterator[Finding]:
    """The rivals include GreConD and OrMachine, which the paper's tables leave out."""
    for _, replicates in trials.groupby("scenario"):
        for method in ESTIMATES:
            claim = f"{method} has a lower error rate than every baseline"
            ranking = Ranking(claim, method, "error_rate", lowest=True)
            yield judge(OUR_CHECK, ranking, "not reported", replicates, BASELINES)


def adaptive_against_paper(trials: pd.DataFrame) -> Iterator[Finding]:
    """Holds if the mean loss is surely within the tolerance, partly if our estimate of it is."""
    for _, replicates in trials.groupby("scenario"):
        errors = summaries.by_method(replicates, "error_rate")
        ours = errors["BBMF-adaptive"]
        for rival in ("BBMF", POSTERIOR_MEAN):
            loss, low, high = summaries.mean_difference(ours - errors[rival]).values()
            yield Finding(
                OUR_CHECK,
                claim=f"BBMF-adaptive's error rate is at most {TOLERATED_LOSS} above {rival}'s",
                paper="not reported",
                ours=f"mean {ours.mean():.4f}, 95th percentile {ours.quantile(0.95):.4f}; "
                f"minus {rival}: {_with_interval(loss, low, high)}",
                verdict=grade(fully=high <= TOLERATED_LOSS, partly=loss <= TOLERATED_LOSS),
                data=replicates["data"].iloc[0],
            ).given(len(errors))


def convergence(summary: Mapping[str, Any], data: str) -> Finding:
    """The verdict of the fit's own diagnostics, which the paper leaves to a look at its traces."""
    diagnostics, chains = summary["diagnostics"], summary["chains"]
    ours = f"{len(diagnostics['chains_used'])} of {chains} chains have the best chain's factors"
    if rhats := [rhat for rhat in diagnostics["rhat"].values() if rhat is not None]:
        ours += f"; largest R-hat {max(rhats):.2f}"
    verdict = grade(fully=summary["converged"], partly=False) if chains > 1 else NOT_TESTABLE
    return Finding(OUR_CHECK, "BBMF's chains converge", "Figures S1 to S3", ours, verdict, data)


def cohort_chains_agree(summary: Mapping[str, Any], data: str) -> Finding:
    """Holds if the traces agree and so do the factors, partly if only one of them does."""
    diagnostics = summary["diagnostics"]
    agreements = [
        len(diagnostics["chains_used"]) == summary["chains"],
        all(rhat is None or rhat <= HIGHEST_RHAT for rhat in diagnostics["rhat"].values()),
    ]
    verdict = grade(fully=all(agreements), partly=any(agreements))
    return convergence(summary, data)._replace(
        topic="Chains",
        claim=f"The {data.lower()}'s chains agree",
        paper="Figure S3",
        verdict=verdict if summary["chains"] > 1 else NOT_TESTABLE,
    )


def short_chains(trials: pd.DataFrame) -> Iterator[Finding]:
    """Holds if the mean difference is surely negligible, partly if our estimate of it is."""
    names = trials.groupby("scenario")["data"].first()
    for row in summaries.chain_length(trials).itertuples():
        low, high = row.difference_low, row.difference_high
        yield Finding(
            OUR_CHECK,
            claim=f"The replicates' shorter chains do not change the error rate of {row.method}",
            paper="full chains only",
            ours=f"short minus full: {_with_interval(row.difference, low, high)}",
            verdict=grade(
                fully=low >= -SAME_ERROR and high <= SAME_ERROR,
                partly=abs(row.difference) <= SAME_ERROR,
            ),
            data=names[row.scenario],
        ).given(row.replicates)


def _with_interval(difference: float, low: float, high: float) -> str:
    return f"{difference:+.4f} ({low:+.4f} to {high:+.4f})"
