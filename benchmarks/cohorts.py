"""Real cohorts, with gains and losses of arms, and the patterns that they are known for.

The patterns are model-labelled from the literature, with some trial fits in view. They are a
check: nothing in `bbmf` knows of them.
"""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import pandas as pd

from bbmf.atlas.arm_events import in_brief
from bbmf.dataset.features import feature_table
from bbmf.dataset.genome import ACROCENTRIC_ARMS, ARMS
from benchmarks import matrices
from benchmarks.bench import FIRST_SEED, Bench
from benchmarks.shuffling import shuffled

SIGNS = {"+": "gain", "-": "loss"}
TOY_TUMOURS = 60


class Cohort(NamedTuple):
    name: str
    file: str = matrices.TAYLOR
    types: str = ""  # of TCGA
    baseline: str | None = None
    most: int | None = None
    half: int | None = None  # 0 or 1, of one random split
    shuffle: int | None = None  # its seed
    by_type: bool = False  # whether TCGA's types are strata, each shuffled by itself

    def __str__(self) -> str:
        return self.name

    def sized(self, bench: Bench) -> "Cohort":
        return self._replace(most=bench.size(None, TOY_TUMOURS))

    def matrix(self) -> pd.DataFrame:
        X = matrices.called(self.file, "both", self.types, self.baseline)[: self.most]
        if self.half is not None:
            X = X[np.random.default_rng(FIRST_SEED).permutation(len(X)) % 2 == self.half]
        X = X.dropna(how="all").dropna(axis=1, how="all")
        if self.shuffle is None:
            return X
        parts = [part for _, part in X.groupby(matrices.tumour_types())] if self.by_type else [X]
        return pd.concat(shuffled(part, feature_table(X.columns), self.shuffle) for part in parts)

    def strata(self) -> pd.Series | None:
        return matrices.tumour_types() if self.by_type else None


def tcga(types: str) -> Cohort:
    return Cohort(f"TCGA {types}", types=types)


class Pattern(NamedTuple):
    """`+7` is the gain of both arms."""

    name: str
    holds: str
    holds_none_of: str
    most_arms: int

    def is_shown_by(self, factor: Collection[str]) -> bool:
        return (
            events(self.holds).issubset(factor)
            and events(self.holds_none_of).isdisjoint(factor)
            and len(factor) <= self.most_arms
        )


COMMPASS = Cohort("CoMMpass", matrices.COMMPASS)
TCGA = Cohort("all of TCGA")
PATTERNS = {
    COMMPASS: (
        Pattern("hyperdiploidy", "+3q +5q +9q +11q +15q +19p", "-13q", 22),
        Pattern("1q with 13q", "+1q -13q", "+9q +15q", 8),
        Pattern("not hyperdiploid", "-13q -14q", "+9q +15q", 12),
    ),
    Cohort("TCGA glioma", types="GBM,LGG"): (
        Pattern("oligodendroglioma", "-1p -19q", "+7p -10q", 4),
        Pattern("glioblastoma", "+7 -10", "-1p", 14),
    ),
    Cohort("TCGA kidney", types="KIRC,KIRP,KICH"): (
        Pattern("papillary", "+7 +16 +17q", "-3p", 18),
        Pattern("chromophobe", "-1 -2 -6 -10 -13 -17", "+7p", 26),
        Pattern("clear cell", "-3p -14q", "+17q", 12),
    ),
    Cohort("TCGA colorectal", types="COAD,READ"): (
        Pattern("chromosomal instability", "+13q -18q +20q", "", 14),
    ),
    Cohort("TCGA breast", types="BRCA"): (Pattern("luminal", "+1q -16q", "", 6),),
    tcga("UVM"): (Pattern("monosomy 3", "-3 +8q", "+6p", 10),),
}
OTHERS = (
    *map(tcga, ("ACC", "TGCT", "PCPG", "PAAD")),
    Cohort("facets100, against ploidy", "facets100.cncf", baseline="ploidy"),
)


def known(bench: Bench) -> dict[Cohort, tuple[Pattern, ...]]:
    cohorts = list(PATTERNS)[: bench.size(None, 1)]
    return {cohort.sized(bench): PATTERNS[cohort] for cohort in cohorts}


def events(text: str) -> set[str]:
    """The columns that `+7 -13q` stands for."""
    return {
        f"{arm}_{SIGNS[word[0]]}"
        for word in text.split()
        for arm in ARMS
        if word[1:] == arm or (word[1:] == arm[:-1] and arm not in ACROCENTRIC_ARMS)
    }


def written(factor: Collection[str]) -> str:
    """The reverse of `events`."""
    return in_brief(factor).replace("−", "-")


def plain(X: pd.DataFrame) -> pd.DataFrame:
    """With a loss as a plain 0, not as missing, where the arm is gained."""
    gains = X.reindex(columns=feature_table(X.columns)["given"])
    return X.mask(gains.to_numpy() == 1, 0.0)
