"""Each factor in plain words: what it holds, who carries it, and what goes with it."""

from typing import Any, NamedTuple

import pandas as pd

from bbmf.base.prose import listed, percent, ratio, ratio_with_interval
from bbmf.dataset.features import KINDS, MUTATION, whole_arms
from bbmf.dataset.genes import drivers_on_arm
from bbmf.outcomes.associations import Associations
from bbmf.plots.loci import Loci
from bbmf.posterior.fit import Fit, carrier_count, filled_factors
from bbmf.report.known_patterns import Known, known_factors
from bbmf.report.unexplained import genome_wide_kind, opposed_arms

SURE = 0.9
# There is room for every chromosome, but the names of other features are long.
MOST_PARTS = dict.fromkeys(KINDS, 24) | {"event": 12, MUTATION: 40}
MOST_COLUMNS = 2
MOST_GROUPS, MOST_STRATA, MOST_DRIVERS = 3, 8, 4
MOST_IN_WORDS = 10
VERBS = {
    "gain": "gain of",
    "loss": "loss of",
    "loh": "LOH of",
    "amp": "amplification of",
    "event": "holds",
    "focal_amp": "focal amplification of",
    "focal_del": "focal deletion of",
    MUTATION: "mutation of",
}
_WITHIN = {"yes": "Still holds", "no": "Does not hold", "not tested": "Could not be tested"}


class Part(NamedTuple):
    """An arm, a whole chromosome or another feature.

    `probability` is that the factor holds it, and `seen` is the share of carriers that show it.
    """

    name: str
    probability: float
    seen: float
    is_core: bool

    @property
    def is_sure(self) -> bool:
        return self.probability >= SURE

    @property
    def is_usual(self) -> bool:
        return round(self.seen, 2) >= 0.5


class Factor(NamedTuple):
    """`parts` maps a kind of event to its parts, of which `unlisted` more did not fit.

    `genome_wide` is the kind of event, if any, that it holds for most of the genome.
    """

    name: str
    parts: dict[str, list[Part]]
    unlisted: int
    share: tuple[float, float, float]
    carriers: str
    stability: float
    support: float
    p: float
    is_reliable: bool
    genome_wide: str | None
    notes: list[str]
    drivers: list[str]
    known: Known | None

    @property
    def lines(self) -> list[tuple[str, str, list[Part]]]:
        """Each kind of event, with the words that open its line and its parts."""
        return [
            (kind, VERBS[kind][0].upper() + VERBS[kind][1:], parts)
            for kind, parts in self.parts.items()
        ]

    @property
    def all_parts(self) -> list[Part]:
        return [part for parts in self.parts.values() for part in parts]

    @property
    def periphery(self) -> list[Part]:
        """What it holds beside its core, if it has one."""
        others = [part for part in self.all_parts if not part.is_core]
        return others if len(others) < len(self.all_parts) else []

    @property
    def in_words(self) -> str:
        """Its core, or all of it if it has none: `gain of 1q; loss of 13q`."""
        named = {
            kind: [part.name for part in parts if part not in self.periphery]
            for kind, parts in self.parts.items()
        }
        return "; ".join(
            f"{VERBS[kind]} {listed(names, MOST_IN_WORDS)}"
            for kind, names in named.items()
            if names
        )

    @property
    def standing(self) -> str:
        if pd.isna(self.support):
            return "untested"
        return "reliable" if self.is_reliable else "tentative"


def describe_factors(fit: Fit, loci: Loci, associations: Associations | None) -> list[Factor]:
    X, known = fit.dataset.events, known_factors(fit)
    described = []
    for name, row in fit.factors.loc[filled_factors(fit)].iterrows():
        seen = X[fit.carriers[name] == 1].mean().fillna(0)
        features = loci.features.assign(
            probability=fit.H_probability.loc[name], seen=seen, core=fit.H_core.loc[name] == 1
        )
        held = features[fit.H.loc[name] == 1].sort_values("position")
        parts = {kind: _parts(held[held["kind"] == kind]) for kind in loci.kinds}
        shown = {
            kind: _commonest(found, MOST_PARTS[kind]) for kind, found in parts.items() if found
        }
        genome_wide = genome_wide_kind(fit, name)
        notes = ["Most of the genome: ploidy, or a misplaced baseline"] if genome_wide else []
        notes += _isochromosomes(held, X[fit.carriers[name] == 1])
        if len(fit.strata):
            holding = fit.strata.query("factor == @name and holds == 'yes'")["stratum"]
            notes.append(f"Holds within {listed(holding, MOST_STRATA) or 'no stratum alone'}")
        described.append(
            Factor(
                name=name,
                parts=shown,
                unlisted=sum(len(found[MOST_PARTS[kind] :]) for kind, found in parts.items()),
                share=(row["prevalence"], row["prevalence_low"], row["prevalence_high"]),
                carriers=carrier_count(fit, name),
                stability=round(row["stability"], 2),
                support=row["support"],
                p=row["p"],
                is_reliable=bool(row["reliable"]),
                genome_wide=genome_wide,
                notes=notes + (_links(name, associations) if associations else []),
                drivers=_drivers(held, loci),
                known=known.get(name),
            )
        )
    return described


def _parts(held: pd.DataFrame) -> list[Part]:
    """The loci in order, with the two arms of a chromosome named as one."""
    parts = {
        row.locus: Part(row.locus, row.probability, row.seen, row.core) for row in held.itertuples()
    }
    for number in set(filter(None, held["chromosome"])):
        short, long = f"{number}p", f"{number}q"
        if short in parts and long in parts and parts[short].is_core == parts[long].is_core:
            p, q = parts[short], parts.pop(long)
            probability = min(p.probability, q.probability)
            parts[short] = Part(f"chr{number}", probability, (p.seen + q.seen) / 2, p.is_core)
    return list(parts.values())


def _drivers(held: pd.DataFrame, loci: Loci) -> list[str]:
    """For each arm, the best known of the genes that its gain or loss could act through."""
    lines = []
    for (name, kind), arm in zip(held["kind"].items(), whole_arms(held), strict=True):
        change = {"gain": "amp", "amp": "amp", "loss": "del", "loh": "del"}.get(kind)
        if change and (genes := drivers_on_arm(arm, change)):
            lines.append(f"{loci.label(name)}: {', '.join(genes[:MOST_DRIVERS])}")
    return lines


def _isochromosomes(held: pd.DataFrame, carriers: pd.DataFrame) -> list[str]:
    """Calls cannot show how the arms are joined, so this says only what they look like."""
    shares = {
        arm: ((carriers[gain] == 1) & (carriers[loss] == 1)).mean()
        for arm, gain, loss in opposed_arms(held)
    }
    found = [f"i({arm}) in {percent(share)}" for arm, share in shares.items() if share]
    return [f"Looks like an isochromosome: {listed(found)} of carriers"] if found else []


def _commonest(parts: list[Part], most: int) -> list[Part]:
    kept = sorted(parts, key=lambda part: (not part.is_core, -part.seen))[:most]
    return [part for part in parts if part in kept]


def _links(factor: str, associations: Associations) -> list[str]:
    """A sentence on each annotation that goes most with the factor, and one on survival."""
    found = associations.discoveries.query("factor == @factor")
    links = [_link(name, tests) for name, tests in found.groupby("column", sort=False)]
    del links[MOST_COLUMNS:]
    for row in associations.within_groups.query("factor == @factor").itertuples():
        links.append(f"{_WITHIN[row.holds]} within the groups of {row.column}")
    hazards = associations.survival_discoveries
    for row in hazards[hazards["factor"] == factor].itertuples():
        interval = ratio_with_interval(row.hazard_ratio, row.low, row.high)
        outlook = "Worse" if row.hazard_ratio > 1 else "Better"
        endpoint = f" ({row.endpoint})" if "endpoint" in hazards else ""
        plain = _with_all_events(associations.core_hazards, row)
        links.append(f"{outlook} survival{endpoint}: hazard ratio {interval}{plain}")
    return links


def _with_all_events(core_hazards: pd.DataFrame | None, hazard: Any) -> str:
    for row in [] if core_hazards is None else core_hazards.query("term == 'all'").itertuples():
        if all(getattr(row, key, "") == getattr(hazard, key, "") for key in ("factor", "endpoint")):
            return f", and {ratio(row.hazard_ratio)} for simply having all of its core"
    return ""


def _link(column: str, tests: pd.DataFrame) -> str:
    """Where the factor is commoner or, failing that, rarer."""
    commoner = tests[tests["odds_ratio"] > 1]
    how, shown = ("Commoner", commoner) if len(commoner) else ("Rarer", tests)
    first, *others = shown.head(MOST_GROUPS).itertuples()
    if pd.isna(first.level):
        return f"{how} with higher {column} (odds ratio {ratio(first.odds_ratio)} per SD)"
    groups = [f"{first.level} (odds ratio {ratio(first.odds_ratio)})"]
    groups += [f"{row.level} ({ratio(row.odds_ratio)})" for row in others]
    return f"{how} where {column} is {listed(groups, last='or')}"
