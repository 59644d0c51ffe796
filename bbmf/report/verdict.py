"""Three answers for the top of a cohort's page: on the computation, the factors and the misses."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from bbmf.base.prose import counted, listed, percent, plural
from bbmf.model.thresholds import FEWEST_REFITS
from bbmf.outcomes.associations import Associations, explained_by_groups
from bbmf.plots.loci import Loci
from bbmf.posterior.fit import Fit
from bbmf.report import unexplained
from bbmf.report.factor_rows import Factor

FEW_SAMPLES = 30
MOST_EVENTS, MOST_PAIRS = 5, 2
# Calls of a kind that was left out are many from this share of all calls, and this number a sample.
MANY_OF_ALL_CALLS, MANY_PER_SAMPLE = 0.2, 0.5


class Answer(NamedTuple):
    """`tone` is `good`, `caution` or `bad`."""

    tone: str
    answer: str
    reason: str = ""
    points: Sequence[str] = ()


def computation(summary: Mapping[str, Any]) -> Answer:
    diagnostics, advice = summary["diagnostics"], summary["advice"]
    is_one_start = summary.get("rank_chosen_by") == "recurrence"
    chains = f"{summary['chains']} {'' if is_one_start else 'independent '}runs (chains)"
    if is_one_start:
        chains += ", which started from the same factors,"
    if summary["rank"] == 0:
        return Answer("good", "There was little to settle.", "The fit has no factors.", advice)
    if not summary["converged"]:
        if len(diagnostics["chains_used"]) < summary["chains"]:
            reason = f"Its {chains} did not converge on one set of factors."
            return Answer("bad", "No. Do not rely on this as the only answer.", reason, advice)
        reason = "It failed the checks of convergence, so another run may give other numbers."
        return Answer("bad", "No. Do not rely on this fit yet.", reason, advice)
    if not diagnostics.get("mixed", True):
        return Answer("caution", "For the reliable factors.", " ".join(advice))
    if summary["chains"] == 1 or summary["start"] == "asso":
        reason = "Only chains that start apart can show that no other answer fits as well."
        reason += " Run with `--start spread --chains 4`."
        return Answer("caution", "From its one starting point.", reason, advice)
    return Answer("good", "Yes.", f"Its {chains} all reached the same answer.", advice)


def reliability(fit: Fit, factors: list[Factor], found: Associations | None = None) -> Answer:
    samples = len(fit.dataset.rows)
    points = [
        f"{factor.name} is a {factor.genome_wide} of most of the genome. That is ploidy or a "
        "misplaced baseline, rather than a pattern of events."
        for factor in factors
        if factor.genome_wide
    ]
    points += explained_by_groups(found) if found else []
    if samples < FEW_SAMPLES:
        reason = f"{counted(samples, 'sample')} can say little about others."
        return Answer("caution", "Read this as a description of these samples.", reason, points)
    if not factors:
        return Answer("caution", "There are none.", "The fit found no factor.")
    reliable, tentative = (
        [factor.name for factor in factors if factor.standing == standing]
        for standing in ("reliable", "tentative")
    )
    if (not reliable and fit.summary.get("refits", 0) < FEWEST_REFITS) or not reliable + tentative:
        reason = "Too few parts of the cohort were fitted again. Run with --refits 20."
        return Answer("caution", "Untested.", reason, points)
    evidence = "has a core of events that go together, even among tumours with as many events"
    evidence += ", within strata" * fit.dataset.is_stratified
    if fit.factors["p"].isna().all():  # a fit of format 2
        evidence = "came back often and closely in refits"
    if not reliable:
        return Answer("bad", "None.", f"No factor {evidence}. Do not build on them.", points)
    reason = f"{'Each' if reliable[1:] else 'It'} {evidence}."
    if tentative:
        reason += f" Do not build on {listed(tentative, 12)} without other evidence."
    tone = "caution" if tentative or points else "good"
    return Answer(tone, f"{listed(reliable, 12)}.", reason, points)


def misses(fit: Fit, loci: Loci, calls: pd.DataFrame) -> Answer:
    points = unmodelled_calls(loci, calls)
    if len(events := unexplained.events(fit)):
        shares = [f"{loci.label(name)} ({percent(share)})" for name, share in events.items()]
        points.append(
            f"Common, but mostly in no factor: {listed(shares, MOST_EVENTS)}. In brackets, the "
            "share of samples in which it is unexplained."
        )
    if len(arms := unexplained.isochromosomes(fit)):
        shares = [f"i({arm}) in {percent(share)}" for arm, share in arms.items()]
        points.append(
            "One arm gained and the other lost, as by an isochromosome, outside the factors: "
            f"{listed(shares, MOST_EVENTS)}."
        )
    labels = {str(name): loci.label(name) for name in fit.features.index}
    for more, pairs in unexplained.linked_pairs(fit).groupby("more", sort=False):
        examples = [
            f"{labels[pair.feature_a]} with {labels[pair.feature_b]} "
            f"({counted(pair.observed, 'sample')}, against {pair.expected:,.0f})"
            for pair in pairs.itertuples()
        ]
        how = "more" if more else "less"
        points.append(f"Together {how} often than predicted: {listed(examples, MOST_PAIRS)}.")
    if points:
        return Answer("caution", "Read the factors with these in mind.", "", points)
    reason = f"No common {loci.event} is left out, and no pair clearly departs from the model."
    return Answer("good", "Nothing that these checks can see.", reason)


def unmodelled_calls(loci: Loci, calls: pd.DataFrame) -> list[str]:
    """A warning if gains or losses were called in numbers, and left out of the matrix."""
    counts = {kind: int((calls == call).sum().sum()) for kind, call in (("gain", 1), ("loss", -1))}
    total = sum(counts.values())
    return [
        f"The fit leaves out {plural(kind)}, which are {count:,} of the {total:,} gains and losses "
        f"called ({percent(count / total)}). `bbmf run --events both` models them."
        for kind, count in counts.items()
        if kind not in loci.kinds
        and count >= max(MANY_OF_ALL_CALLS * total, MANY_PER_SAMPLE * len(calls))
    ]
