"""The matrix, as the sampler sees it."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from bbmf.dataset.chromosomes import Chromosomes
from bbmf.dataset.features import FAMILIES, KINDS, MUTATION, conditions, genome_order


class Data(NamedTuple):
    """A cell that is in neither `ones` nor `zeros` is missing."""

    ones: np.ndarray
    zeros: np.ndarray
    # For each feature, the one that it may share no factor with, or -1.
    rivals: np.ndarray
    # For each feature, the one of its kind that comes before it on its chromosome, or -1.
    previous: np.ndarray
    # For each feature, a number that it shares with the others of its kind.
    kinds: np.ndarray
    chromosomes: Chromosomes
    # [sample, 2]: a number for its patient, and its time. None unless a patient has two times.
    visits: np.ndarray | None = None
    # Each sample's stratum, numbered from 0, and how many there are. Some may have no sample here.
    strata: np.ndarray | None = None
    stratum_count: int = 0

    @classmethod
    def of(cls, X: np.ndarray, features: pd.DataFrame | None = None) -> "Data":
        """From 0, 1 and NaN. Without their table, features have nothing to do with each other."""
        previous = np.full(X.shape[1], -1)
        if features is None:
            kinds, chromosomes = np.zeros_like(previous), Chromosomes.unrelated(len(previous))
            return cls(X == 1, X == 0, previous.copy(), previous, kinds, chromosomes)
        kinds, chromosomes = pd.Index(KINDS).get_indexer(features["kind"]), Chromosomes.of(features)
        rivals = np.where(features["kind"] == "loss", conditions(features)[0], -1)
        rivals[rivals[rivals >= 0]] = np.flatnonzero(rivals >= 0)
        latest: dict[tuple[int, int, bool], int] = {}
        for feature in genome_order(features):
            if chromosomes.is_placed[feature] and KINDS[kinds[feature]] != MUTATION:
                # Features with rivals run apart from the rest, so rivals' neighbours are rivals.
                run = chromosomes.numbers[feature], kinds[feature], bool(rivals[feature] >= 0)
                previous[feature], latest[run] = latest.get(run, -1), feature
        return cls(X == 1, X == 0, rivals, previous, kinds, chromosomes)

    def rows(self, chosen: np.ndarray) -> "Data":
        parts = {name: getattr(self, name) for name in ("ones", "zeros", "visits", "strata")}
        return self._replace(
            **{name: own[chosen] for name, own in parts.items() if own is not None}
        )

    def in_strata(self, strata: np.ndarray) -> "Data":
        return self._replace(strata=strata, stratum_count=int(strata.max()) + 1)

    @property
    def stratum(self) -> np.ndarray:
        """Without strata, all samples are in the first."""
        return np.zeros(len(self.ones), int) if self.strata is None else self.strata

    def stratum_sums(self, values: np.ndarray) -> np.ndarray:
        """[sample, ...] as [stratum, ...]."""
        strata = range(max(self.stratum_count, 1))
        return np.array([values[self.stratum == stratum].sum(axis=0) for stratum in strata])

    def hiding(self, cells: np.ndarray) -> "Data":
        return self._replace(ones=self.ones & ~cells, zeros=self.zeros & ~cells)

    def whole_runs(self, H: np.ndarray) -> np.ndarray:
        """Each Boolean row, with every event of the same kind on the same chromosomes."""
        runs = self.runs
        found = [np.isin(runs, runs[row]) for row in H.reshape(-1, len(runs))]
        return np.array(found, bool).reshape(H.shape)

    @property
    def runs(self) -> np.ndarray:
        """For each feature, a number that it shares with those that one event can also change."""
        return self.sites * len(KINDS) + self.kinds

    @property
    def sites(self) -> np.ndarray:
        """Each feature's chromosome. But a mutation reaches no further than its own gene."""
        numbers = self.chromosomes.numbers
        is_mutation = self.kinds == KINDS.index(MUTATION)
        return np.where(is_mutation, numbers.max() + is_mutation.cumsum(), numbers)

    @property
    def families(self) -> np.ndarray:
        """For each feature, a number from 0 that it shares with those that follow one burden."""
        of_kinds = np.array([FAMILIES.get(kind, 0) for kind in KINDS])
        return np.unique(of_kinds[self.kinds], return_inverse=True)[1]

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.ones), len(self.kinds)

    @property
    def gain_of(self) -> np.ndarray:
        """For each loss that has a rival, that gain; for any other feature, -1."""
        return np.where(self.kinds > self.kinds[self.rivals], self.rivals, -1)

    @property
    def X(self) -> np.ndarray:
        return np.where(self.ones | self.zeros, self.ones, np.float32("nan"))
