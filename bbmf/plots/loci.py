"""Lay a fit's features along one axis, with the gain and the loss of an arm in one place."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from bbmf.dataset.features import (
    FOCAL_AMP,
    FOCAL_DEL,
    KINDS,
    MUTATION,
    families,
    genome_order,
    whole_arms,
)
from bbmf.posterior.fit import Fit

MOST_IN_GIVEN_ORDER = 100
MOST_NAMED = 60
_KIND_NAMES = {"loh": "LOH", "amp": "amplification", MUTATION: "mutation"}
_KIND_NAMES |= {FOCAL_AMP: "focal amplification", FOCAL_DEL: "focal deletion"}
# Beside a peak's long name.
_BRIEF_NAMES = {FOCAL_AMP: "amp", FOCAL_DEL: "del"}


def kind_name(kind: str) -> str:
    return _KIND_NAMES.get(kind, kind)


def kind_title(kind: str) -> str:
    return kind_name(kind)[0].upper() + kind_name(kind)[1:]


@dataclass(frozen=True)
class Loci:
    """`features` is the fit's feature table, with the `position` of each on the axis.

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
        if all(self.arms):
            return "arm"
        return "region" if all(self.chromosomes) and not self.has_drivers else "feature"

    @property
    def has_drivers(self) -> bool:
        """Whether any feature is a peak or a mutation."""
        return bool(families(self.features).any())

    @property
    def chromosomes(self) -> list[str]:
        """The chromosome of each of `names`, or an empty name."""
        return self._by_locus["chromosome"].tolist()

    @property
    def arms(self) -> list[str]:
        """The arm that each of `names` is, or an empty name."""
        return whole_arms(self._by_locus).tolist()

    @property
    def has_regions(self) -> bool:
        """Whether the loci run once along the genome, and are not all its arms."""
        places = zip(self.chromosomes, self.arms, strict=True)
        return any(at and not arm for at, arm in places) and not self.has_drivers

    @property
    def _by_locus(self) -> pd.DataFrame:
        return self.features.drop_duplicates("locus").set_index("locus", drop=False).loc[self.names]

    @property
    def event(self) -> str:
        """What a 1 in the matrix is called."""
        return (
            kind_name(self.kinds[0]) if len(self.kinds) == 1 and self.kinds != ["loh"] else "event"
        )

    @property
    def chromosome_starts(self) -> list[int]:
        """The positions, after the first, at which a chromosome begins or the arms end."""
        places = list(zip(self.chromosomes, families(self._by_locus), strict=True))
        return [at for at in range(1, len(places)) if places[at] != places[at - 1]]

    def label(self, feature: object) -> str:
        """`1q gain`, or the name alone if the kind of event is not known."""
        locus, kind = self.features.loc[feature, ["locus", "kind"]]
        return locus if kind == "event" else f"{locus} {_BRIEF_NAMES.get(kind) or kind_name(kind)}"

    def spread(self, table: pd.DataFrame, kind: str) -> np.ndarray:
        """The table's columns of one kind, each at its locus, and NaN at the other loci."""
        chosen = self._shown(kind)
        values = np.full((len(table), len(self.names)), np.nan, np.float32)
        values[:, self.features["position"].to_numpy()[chosen]] = table.to_numpy()[:, chosen]
        return values

    def _shown(self, kind: str) -> np.ndarray:
        return ((self.features["kind"] == kind) & (self.features["position"] >= 0)).to_numpy()


def arrange(fit: Fit) -> Loci:
    """Loci in genome order, then the others as given or, if they are many, by factor."""
    features = fit.features.copy()
    # Where `1q` and `1q_gain` would share a place, each keeps its whole name.
    # So does a gene's mutation beside its copy number.
    is_mutation, is_peak = features["kind"] == MUTATION, features["kind"].isin(_BRIEF_NAMES)
    clash = features.duplicated(["locus", "kind"], keep=False)
    clash |= is_mutation & features["locus"].isin(features.loc[~is_mutation, "locus"])
    features.loc[is_peak, "locus"] = features.loc[is_peak, "locus"].str.replace("_", " ")
    features.loc[clash, "locus"] = features.index[clash].astype(str)

    given = features["locus"]
    if len(given) > MOST_IN_GIVEN_ORDER and not any(features["chromosome"]):
        given = given.iloc[by_factor(fit.H.T)]
    else:
        given = given.iloc[genome_order(features)]
    measured = set(features.loc[fit.X.notna().any().to_numpy(), "locus"])
    return _on_axis(features, list(filter(measured.__contains__, given.unique())))


def _on_axis(features: pd.DataFrame, names: list[str]) -> Loci:
    return Loci(names, features.assign(position=pd.Index(names).get_indexer(features["locus"])))


def telling_positions(fit: Fit, loci: Loci, most: int) -> np.ndarray:
    """Those of all loci or, if too many, of the commonest of each factor in turn.

    Among peaks and mutations, no locus that a factor holds is left out.
    """
    frequency = fit.X.mean().fillna(0)
    turn = (fit.H * frequency).where(fit.H == 1).rank(axis=1, ascending=False).min()
    ranked = loci.features.assign(turn=turn, rarity=-frequency).sort_values(["turn", "rarity"])
    ranked = ranked.query("position >= 0").drop_duplicates("position")
    held = min(ranked["turn"].count(), 3 * MOST_NAMED) * loci.has_drivers
    return np.sort(ranked["position"].to_numpy()[: max(most, held)])


def arrange_to_name(fit: Fit) -> Loci:
    """As `arrange`, but a gene cannot be told from its neighbours' names as a region can."""
    loci = arrange(fit)
    if not loci.has_drivers:
        return loci
    return _on_axis(
        loci.features, [loci.names[at] for at in telling_positions(fit, loci, MOST_NAMED)]
    )


def by_factor(membership: pd.DataFrame, then: pd.Series | None = None) -> np.ndarray:
    """Rows in F1 first, within them those in F2, and so on; ties go to the larger of `then`."""
    keys = [membership[factor].fillna(-1) for factor in membership]
    keys.append(np.zeros(len(membership)) if then is None else then)
    return np.lexsort(-np.array(keys[::-1], float))
