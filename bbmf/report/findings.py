"""The page's answers in plain words: what was found, and what was left over."""

import numpy as np

from bbmf.base.prose import counted, listed, percent, plural
from bbmf.model.thresholds import FALSE_DISCOVERY_RATE
from bbmf.outcomes.cooccurrence import factor_pairs
from bbmf.plots.loci import Loci
from bbmf.posterior.fit import Fit, filled_factors

MOST_EXAMPLES, MOST_LINKS = 3, 8


def headline(fit: Fit, loci: Loci) -> tuple[str, str]:
    """The page's title and its first paragraph."""
    count = len(filled_factors(fit))
    samples = counted(len(fit.dataset.rows), "sample")
    events = plural(loci.event) if loci.kinds != ["gain", "loss"] else "gains and losses"
    meaning = f"A factor is a set of {events} that tend to occur together"
    if not count:
        return f"No factors in {samples}", f"{meaning}. The fit found no such set in these data."
    seen, covered = (int(table.sum().sum()) for table in (fit.X, fit.X * fit.Z))
    subject = "this one accounts" if count == 1 else "these account"
    return (
        f"{counted(count, 'factor')} in {samples}",
        f"{meaning}, and a sample can carry several factors or none. By the model's estimate, "
        f"{subject} for {percent(covered / max(seen, 1))} of the {seen:,} {events} seen here.",
    )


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


def linked(fit: Fit, loci: Loci) -> str:
    """How many links there are, and the clearest of those that no factor holds."""
    if fit.links.empty:
        return "No pair of events on different chromosomes was common enough to test."
    clear = fit.links[fit.links["q"] <= FALSE_DISCOVERY_RATE]
    tested = f"Of {counted(len(fit.links), 'pair')} of events on different chromosomes"
    tested += ", tested within strata" * fit.dataset.is_stratified
    if clear.empty:
        return f"{tested}, none is more linked than the tumours' numbers of events explain."
    together, apart = clear[clear["z"] > 0], clear[clear["z"] < 0]
    labels = {str(name): loci.label(name) for name in fit.features.index}
    sentences = [
        f"{tested}, those that go together number {len(together):,}, and those that exclude each "
        f"other {len(apart):,}. This allows for each tumour's burden, its number of events."
    ]
    for heading, pairs in (
        ("Together, but in no factor", together[together["factors"] == ""]),
        ("Apart", apart),
    ):
        if len(pairs):
            names = pairs["feature"].map(labels) + " with " + pairs["other"].map(labels)
            sentences.append(f"{heading}: {listed(names, MOST_LINKS)}.")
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
