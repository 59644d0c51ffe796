"""The matrices that every program is measured on."""

import os
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from bbmf.base.files import write_table
from bbmf.baselines import asso
from bbmf.calling.binarization import binarize
from bbmf.dataset.calling_settings import CallingSettings
from bbmf.dataset.genome import ARMS
from bbmf.model.factors import Factors
from bbmf.model.planted import planted
from benchmarks.measurement import Unavailable

SEED = 1
COMMPASS = "commpass_gistic_broad_values_by_arm.txt"
TAYLOR = "tcga_taylor2018_S2_armcalls.tsv.gz"


class Planted(NamedTuple):
    samples: int
    features: int
    rank: int

    def __str__(self) -> str:
        return f"synthetic {self.samples:,} × {self.features:,}, rank {self.rank}"

    def matrix(self) -> pd.DataFrame:
        return pd.DataFrame(planted(*self, SEED)[0].astype(np.int8)).rename_axis("sample")

    def good_factors(self) -> Factors:
        return planted(*self, SEED)[1]


class OnArms(Planted):
    """44 features are gains of arms. Any others are losses, which a gain rules out."""

    def __str__(self) -> str:
        return super().__str__().replace(", rank", " arms, rank")

    def matrix(self) -> pd.DataFrame:
        X = super().matrix().to_numpy(copy=True)
        X[:, len(ARMS) :] &= 1 - X[:, : self.features - len(ARMS)]
        names = [f"{arm}_{kind}" for kind in ("gain", "loss") for arm in ARMS]
        return pd.DataFrame(X, columns=names[: self.features]).rename_axis("sample")


class Real(NamedTuple):
    name: str
    file: str
    events: str
    rank: int

    def __str__(self) -> str:
        return f"{self.name}, rank {self.rank}"

    def matrix(self) -> pd.DataFrame:
        return called(self.file, self.events)

    def good_factors(self) -> Factors:
        return asso(values(self), self.rank)


Case = Planted | Real

PAPER_SIZE = Planted(70, 44, 4)
COHORT_SIZE = Planted(1_000, 44, 10)
CELLS = Planted(100_000, 88, 20)
GENES = Planted(2_000, 5_000, 20)
COMMPASS_4 = Real("CoMMpass", COMMPASS, "gain", 4)
COMMPASS_10 = COMMPASS_4._replace(rank=10)
TAYLOR_20 = Real("Taylor's TCGA, both events", TAYLOR, "both", 20)


def values(case: Case) -> np.ndarray:
    """Without the samples and features that nobody observed, on which only a peer would work."""
    return case.matrix().dropna(how="all").dropna(axis=1, how="all").to_numpy(float)


def saved(case: Case, folder: Path) -> Path:
    """The matrix as a file in `folder`."""
    path = folder / f"{case}.tsv"
    if not path.exists():
        write_table(case.matrix(), path)
    return path


def cohort_path(file: str) -> Path:
    root = os.environ.get("BBMF_TEST_DATA")
    for folder in ("cohorts", "data/cohorts") if root else ():
        if (path := Path(str(root), folder, file)).exists():
            return path.absolute()
    raise Unavailable(f"absent: BBMF_TEST_DATA names no folder that holds cohorts/{file}")


@cache
def tumour_types() -> pd.Series:
    """Of each of TCGA's samples."""
    return binarize([cohort_path(TAYLOR)], strata=["Type"]).qc["stratum"]


@cache
def called(file: str, events: str, types: str = "", baseline: str | None = None) -> pd.DataFrame:
    settings = CallingSettings(events=events, **({"baseline": baseline} if baseline else {}))
    return binarize([cohort_path(file)], settings, [f"Type={types}"] if types else ()).matrix
