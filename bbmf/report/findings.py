"""The page's answers in plain words: what was found, and how far it can be trusted."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from bbmf.analysis.carriers import fitted_samples
from bbmf.analysis.cooccurrence import factor_pairs
from bbmf.base.prose import counted, listed, percent, plural
from bbmf.posterior.fit import Fit, filled_factors

if TYPE_CHECKING:
    from bbmf.plots.loci import Loci
    from bbmf.report.factor_rows import Factor

FEW_SAMPLES = 30
MOST_EXAMPLES = 3


class Verdict(NamedTuple):
    """`tone` is `good`, `caution` or `bad`."""

    tone: str
    answer: str
    reason: str


def headline(fit: Fit, loci: Loci) -> tuple[str, str]:
    """The page's title and its first paragraph."""
    count = len(filled_factors(fit))
    samples = counted(len(fitted_samples(fit)), "sample")
    events = plural(loci.event) if loci.kinds != ["gain", "loss"] else "gains and losses"
    meaning = f"A factor is a set of {events} that tend to occur together"
    if not count:
        return f"No factors in {samples}", f"{meaning}. The fit found no such set in these data."
    seen, covered = (int(table.sum().sum()) for table in (fit.X, fit.X * fit.Z))
    subject = "This one accounts" if count == 1 else "These account"
    return (
        f"{counted(count, 'factor')} in {samples}",
        f"{meaning}, and a sample can carry several factors or none. {subject} for "
        f"{percent(covered / max(seen, 1))} of the {seen:,} {events} seen here.",
    )


def verdict(fit: Fit, factors: list[Factor]) -> Verdict:
    summary = fit.summary
    samples = len(fitted_samples(fit))
    too_few = f"{counted(samples, 'sample')} can say little about others"
    if not summary["converged"]:
        answer, reason = _failure(summary)
        stable = [factor.name for factor in factors if factor.steadiness == "stable"]
        if samples < FEW_SAMPLES:
            reason += f" Besides, {too_few}."
        elif stable and summary["chains"] > 1:
            reason += f" Even so, {listed(stable)} came out stable."
        return Verdict("bad", answer, reason)
    if samples < FEW_SAMPLES:
        reason = f"The fit converged, but {too_few}."
        return Verdict("caution", "Read this as a description of these samples only.", reason)
    if unstable := [factor.name for factor in factors if factor.steadiness == "unstable"]:
        reason = "The fit converged, but the data leave the make-up of a factor so marked in doubt."
        reason += f" Try fewer factors: --rank {max(1, len(factors) - len(unstable))}."
        return Verdict("caution", f"Do not build on {listed(unstable)}, marked unstable.", reason)
    if summary["chains"] == 1 or summary["start"] == "asso":
        reason = "Only chains that start apart can show that no other answer fits as well."
        reason += " Run with `--start spread --chains 4`."
        return Verdict("caution", "The fit converged from its one starting point.", reason)
    reason = f"Its {summary['chains']} independent runs (chains) all reached the same answer."
    return Verdict("good", "The fit can be trusted.", reason)


def _failure(summary: Mapping[str, Any]) -> tuple[str, str]:
    """The answer and its reason, for a fit that did not converge."""
    if len(summary["diagnostics"]["chains_used"]) < summary["chains"]:
        return (
            "Do not rely on these factors as the only answer.",
            f"The fit's {summary['chains']} independent runs (chains) did not converge on one set.",
        )
    reason = "It failed the checks of convergence, so another run may give other factors."
    return "Do not rely on this fit yet.", reason


def occurring_together(fit: Fit) -> str:
    pairs = factor_pairs(fit)
    if not pairs["clear"].any():
        return "No two factors clearly occur together more often, or less often, than by chance."
    sentences = []
    for how, ranked in (
        ("more", pairs[pairs["low"] > 1].sort_values("low", ascending=False)),
        ("less", pairs[pairs["high"] < 1].sort_values("high")),
    ):
        if names := list(ranked["factor_a"] + " with " + ranked["factor_b"]):
            sentences.append(
                f"Together {how} often than by chance: {listed(names, MOST_EXAMPLES)}."
            )
    if len(pairs) > MOST_EXAMPLES and (pairs["low"] > 1).mean() > 0.75:
        sentences.append(
            "Samples with many events carry many factors, which raises every pair, so compare the "
            "pairs with one another."
        )
    return " ".join(sentences)


def left_unexplained(fit: Fit, loci: Loci) -> str:
    if not fit.X.any(axis=None):
        return (
            "Nothing was left to explain. If you expected events, check the calling thresholds, "
            "as with `--events both --gain 2.1 --loss 1.9`."
        )
    outside = (fit.X * (fit.Z != 1)).sum()
    if not outside.any():
        return f"No {loci.event} lies outside the factors."
    commonest = outside.iloc[np.argsort(-outside.to_numpy(), kind="stable")[:MOST_EXAMPLES]]
    examples = [
        f"{loci.label(feature)} ({counted(int(count), 'sample')})"
        for feature, count in commonest[commonest > 0].items()
    ]
    return (
        f"The factors leave {percent(outside.sum() / fit.X.sum().sum())} of the "
        f"{plural(loci.event)} unexplained, most often {listed(examples)}."
    )
