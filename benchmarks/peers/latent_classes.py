"""stepmix's latent class model, on gains and losses of arms."""

import warnings

import numpy as np
import pandas as pd
from stepmix import StepMix

from bbmf.dataset.features import feature_table
from benchmarks.cohorts import plain

CODINGS = ("0/1", "three states")
STARTS = 5
# In the mean log likelihood. Its default of 1e-10 takes several times as long.
TOLERANCE = 1e-4
# A class holds the events that this share of its tumours have.
HELD = 0.4


def coded(X: pd.DataFrame, coding: str) -> np.ndarray:
    if coding == "0/1":
        return plain(X).to_numpy()
    features = feature_table(X.columns)
    codes = plain(X) * features["kind"].map({"gain": 1, "loss": 2})
    return codes.T.groupby(features["locus"]).sum(min_count=1).T.to_numpy()


def fitted(values: np.ndarray, classes: int, starts: int, seed: int, **options: float) -> StepMix:
    kind = "categorical" if np.nanmax(values) > 1 else "binary"
    measurement = f"{kind}_nan" if np.isnan(values).any() else kind
    model = StepMix(
        classes, measurement=measurement, n_init=starts, random_state=seed, progress_bar=0
    )
    with warnings.catch_warnings(action="ignore"):
        return model.set_params(**options).fit(values)


def memberships(
    X: pd.DataFrame, coding: str, classes: int, seed: int, starts: int = STARTS
) -> np.ndarray:
    """[tumour, class]"""
    values = coded(X, coding)
    model = fitted(values, classes, starts, seed, abs_tol=TOLERANCE)
    return model.predict_proba_class(values)


def frequencies(X: pd.DataFrame, members: np.ndarray, prior_tumours: float = 1) -> np.ndarray:
    """[class, feature], drawn towards the cohort's, since a frequency of 0 predicts badly."""
    values = plain(X)
    ones = members.T @ values.fillna(0).to_numpy() + prior_tumours * values.mean().to_numpy()
    return ones / (members.T @ values.notna().to_numpy() + prior_tumours)


def factors(X: pd.DataFrame, members: np.ndarray) -> np.ndarray:
    return frequencies(X, members) > HELD
