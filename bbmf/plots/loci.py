"""Lay a fit's features along one axis, with the gain and the loss of an arm in one place."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from bbmf.dataset.features import KINDS, genome_order, whole_arms
from bbmf.posterior.fit import Fit

MOST_IN_GIVEN_ORDER = 100
_KIND_NAMES = {"loh": "LOH", "amp": "amplification"}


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
        return "region" if all(self.chromosomes) else "feature"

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
        """Whether any locus lies on a chromosome without being one of its arms."""
        return any(at and not arm for at, arm in zip(self.chromosomes, self.arms, strict=True))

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
        chromosomes = self.chromosomes
        return [at for at in range(1, len(self.names)) if chromosomes[at] != chromosomes[at - 1]]

    def label(self, feature: object) -> str:
        """`1q gain`, or the name alone if the kind of event is not known."""
        locus, kind = self.features.loc[feature, ["locus", "kind"]]
        return locus if kind == "event" else f"{locus} {kind_name(kind)}"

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
    clash = features.duplicated(["locus", "kind"], keep=False)
    features.loc[clash, "locus"] = features.index[clash].astype(str)

    given = features["locus"]
    if len(given) > MOST_IN_GIVEN_ORDER and not any(features["chromosome"]):
        given = given.iloc[by_factor(fit.H.T)]
    else:
        given = given.iloc[genome_order(features)]
    measured = set(features.loc[fit.X.notna().any().to_numpy(), "locus"])
    names = list(filter(measured.__contains__, given.unique()))
    return Loci(names, features.assign(position=pd.Index(names).get_indexer(features["locus"])))


def by_factor(membership: pd.DataFrame, then: pd.Series | None = None) -> np.ndarray:
    """Rows in F1 first, within them those in F2, and so on; ties go to the larger of `then`."""
    keys = [membership[factor].fillna(-1) for factor in membership]
    keys.append(np.zeros(len(membership)) if then is None else then)
    return np.lexsort(-np.array(keys[::-1], float))
