"""The answer in plain words: what each factor is, and how far the fit can be trusted."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import pandas as pd

from bbmf.carriers import filled_factors, fitted_samples
from bbmf.plots.loci import Loci, chromosome
from bbmf.prose import counted, listed, percent, plural, ratio, ratio_with_interval

if TYPE_CHECKING:
    from bbmf.annotations.result import Associations
    from bbmf.result import Fit

SURE = 0.9
STABLE = 0.8
UNSTABLE = 0.6
FEW_SAMPLES = 30
MOST_PARTS = 30
MOST_LINKS = 3


class Part(NamedTuple):
    """An arm, a whole chromosome or another feature, and the chance that the factor holds it."""

    name: str
    chance: float

    @property
    def is_sure(self) -> bool:
        return self.chance >= SURE


class Factor(NamedTuple):
    """`parts` maps a kind of event to its parts, of which `unlisted` more did not fit."""

    name: str
    parts: dict[str, list[Part]]
    unlisted: int
    share: tuple[float, float, float]
    stability: float
    links: list[str]

    @property
    def steadiness(self) -> str:
        if self.stability >= STABLE:
            return "stable"
        return "unstable" if self.stability < UNSTABLE else "fairly stable"


class Verdict(NamedTuple):
    """`tone` is `good`, `caution` or `bad`."""

    tone: str
    answer: str
    reason: str


def headline(fit: Fit, loci: Loci) -> tuple[str, str]:
    """The page's title and its first paragraph."""
    count = len(filled_factors(fit))
    samples = counted(len(fitted_samples(fit)), "sample")
    events = plural(loci.event) if "event" in loci.kinds else listed(map(plural, loci.kinds))
    meaning = f"A factor is a set of {events} that tend to occur together"
    if not count:
        return f"No factors in {samples}", f"{meaning}. The fit found no such set in these data."
    seen, covered = (int(table.sum().sum()) for table in (fit.X, fit.X * fit.Z))
    subject = "It accounts" if count == 1 else "Together they account"
    return (
        f"{counted(count, 'factor')} in {samples}",
        f"{meaning}, and a sample can carry several factors or none. {subject} for "
        f"{percent(covered / max(seen, 1))} of the {seen:,} {events} seen here.",
    )


def describe_factors(fit: Fit, loci: Loci, associations: Associations | None) -> list[Factor]:
    described = []
    for name in filled_factors(fit):
        held = loci.features.assign(chance=fit.H_probability.loc[name])[fit.H.loc[name] == 1]
        held = held.sort_values("position")
        parts = {kind: _parts(held[held["kind"] == kind]) for kind in loci.kinds}
        row = fit.factors.loc[name]
        described.append(
            Factor(
                name=name,
                parts={kind: found[:MOST_PARTS] for kind, found in parts.items() if found},
                unlisted=sum(len(found[MOST_PARTS:]) for found in parts.values()),
                share=(row["prevalence"], row["prevalence_low"], row["prevalence_high"]),
                stability=row["stability"],
                links=_links(name, associations) if associations else [],
            )
        )
    return described


def verdict(fit: Fit, factors: list[Factor]) -> Verdict:
    summary = fit.summary
    if not summary["converged"]:
        reason = "It failed the checks of convergence, so another run may give other factors."
        return Verdict("bad", "Do not rely on this fit yet.", reason)
    if (samples := len(fitted_samples(fit))) < FEW_SAMPLES:
        reason = f"The fit converged, but {counted(samples, 'sample')} can say little about others."
        return Verdict("caution", "Read this as a description of these samples only.", reason)
    if unstable := [factor.name for factor in factors if factor.steadiness == "unstable"]:
        reason = "The fit converged, but the data leave the make-up of a factor so marked in doubt."
        return Verdict("caution", f"Do not build on {listed(unstable)}, marked unstable.", reason)
    if summary["chains"] == 1 or summary["start"] == "asso":
        reason = "Only chains that start apart can show that no other answer fits as well."
        return Verdict("caution", "The fit converged from its one starting point.", reason)
    reason = f"Its {summary['chains']} chains started apart and reached the same answer."
    return Verdict("good", "The fit can be trusted.", reason)


def _parts(held: pd.DataFrame) -> list[Part]:
    """The loci in order, with the two arms of a chromosome named as one."""
    chances = dict(zip(held["locus"], held["chance"], strict=True))
    parts = {}
    for locus, chance in chances.items():
        number = chromosome(locus)
        arms = [f"{number}p", f"{number}q"]
        if number and all(arm in chances for arm in arms):
            parts[arms[0]] = Part(f"chr{number}", min(chances[arm] for arm in arms))
        else:
            parts[locus] = Part(locus, chance)
    return list(parts.values())


def _links(factor: str, associations: Associations) -> list[str]:
    """The factor's clearest associations, with those where it is commoner first."""
    found = associations.discoveries.query("factor == @factor")
    found = found.sort_values("odds_ratio", key=lambda odds: odds < 1, kind="stable")
    links = []
    for row in found.head(MOST_LINKS).itertuples():
        more = "Commoner" if row.odds_ratio > 1 else "Rarer"
        where = (
            f"with higher {row.column}" if pd.isna(row.level) else f"in {row.column} {row.level}"
        )
        links.append(f"{more} {where} (odds ratio {ratio(row.odds_ratio)})")
    for row in associations.survival_discoveries.query("factor == @factor").itertuples():
        interval = ratio_with_interval(row.hazard_ratio, row.low, row.high)
        links.append(f"{'Worse' if row.hazard_ratio > 1 else 'Better'} survival: HR {interval}")
    return links
