"""Lay a fit's features along one axis, with the gain and the loss of an arm in one place."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

if TYPE_CHECKING:
    from bbmf.result import Fit

# A feature that is not known to be a gain or a loss, such as a mutation, is just an event.
KINDS = ("gain", "loss", "event")
MOST_IN_GIVEN_ORDER = 100
_ARM = re.compile(r"([1-9]|1\d|2[0-2])[pq]")


@dataclass(frozen=True)
class Loci:
    """`features` has a row for each of the fit's features: its `locus`, `kind` and `position`.

    The loci that no sample measured are left off the axis, and their features have position −1.
    """

    names: list[str]
    features: pd.DataFrame

    @property
    def unmeasured(self) -> list[str]:
        return list(self.features.loc[self.features["position"] < 0, "locus"].unique())

    @property
    def kinds(self) -> list[str]:
        return [kind for kind in KINDS if (self.features["kind"] == kind).any()]

    @property
    def noun(self) -> str:
        return "arm" if all(map(chromosome, self.names)) else "feature"

    @property
    def event(self) -> str:
        """What a 1 in the matrix is called."""
        return self.kinds[0] if len(self.kinds) == 1 else "event"

    @property
    def chromosome_starts(self) -> list[int]:
        """The positions, after the first, at which a chromosome begins or the arms end."""
        chromosomes = [chromosome(name) for name in self.names]
        return [at for at in range(1, len(self.names)) if chromosomes[at] != chromosomes[at - 1]]

    def label(self, feature: object) -> str:
        """`1q gain`, or the name alone if the kind of event is not known."""
        locus, kind = self.features.loc[feature, ["locus", "kind"]]
        return locus if kind == "event" else f"{locus} {kind}"

    def unmask(self, X: pd.DataFrame) -> pd.DataFrame:
        """X with a 0 for the loss of a gained locus, which the fit treats as missing."""
        gained = self.spread(X, "gain")[:, self.features["position"]] == 1
        return X.mask(gained & self._shown("loss"), 0)

    def spread(self, table: pd.DataFrame, kind: str) -> np.ndarray:
        """The table's columns of one kind, each at its locus, and NaN at the other loci."""
        chosen = self._shown(kind)
        values = np.full((len(table), len(self.names)), np.nan, np.float32)
        values[:, self.features["position"].to_numpy()[chosen]] = table.to_numpy()[:, chosen]
        return values

    def _shown(self, kind: str) -> np.ndarray:
        return ((self.features["kind"] == kind) & (self.features["position"] >= 0)).to_numpy()


def chromosome(locus: str) -> str | None:
    """The chromosome of an arm, or None for any other name."""
    arm = _ARM.fullmatch(locus)
    return arm[1] if arm else None


def arrange(fit: Fit) -> Loci:
    """Arms in genome order, then the other loci as given or, if they are many, by factor."""
    calling = fit.summary.get("calling") or {}
    regions = {region[0] for region in calling.get("regions") or ()}
    described = [_describe(str(name), calling.get("events"), regions) for name in fit.X.columns]
    features = pd.DataFrame(described, columns=["locus", "kind"], index=fit.X.columns)
    # Where `1q` and `1q_gain` would share a place, each keeps its whole name.
    clash = features.duplicated(keep=False)
    features.loc[clash, "locus"] = features.index[clash].astype(str)

    given = features["locus"]
    if len(given) > MOST_IN_GIVEN_ORDER and (features["kind"] == "event").all():
        given = given.iloc[by_factor(fit.H.T)]
    measured = set(features.loc[fit.X.notna().any().to_numpy(), "locus"])
    names = sorted(filter(measured.__contains__, given.unique()), key=_genome_position)
    return Loci(names, features.assign(position=pd.Index(names).get_indexer(features["locus"])))


def by_factor(membership: pd.DataFrame, then: pd.Series | None = None) -> np.ndarray:
    """Rows in F1 first, within them those in F2, and so on; ties go to the larger of `then`."""
    keys = [membership[factor].fillna(-1) for factor in membership]
    keys.append(np.zeros(len(membership)) if then is None else then)
    return np.lexsort(-np.array(keys[::-1], float))


def _describe(feature: str, events: str | None, regions: set[str]) -> tuple[str, str]:
    locus, _, kind = feature.rpartition("_")
    if locus and kind in ("gain", "loss"):
        return locus, kind
    if events in ("gain", "loss") and (chromosome(feature) or feature in regions):
        return feature, str(events)
    return feature, "event"


def _genome_position(locus: str) -> tuple[int, str]:
    number = chromosome(locus)
    return (int(number), locus) if number else (23, "")
