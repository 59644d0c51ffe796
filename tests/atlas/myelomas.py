"""Synthetic cohorts of arms, with some of myeloma's patterns planted."""

import numpy as np
import pandas as pd

from bbmf.atlas.arm_events import EVENTS

TRISOMIES = "3p 3q 5p 5q 7p 7q 9p 9q 11p 11q 15q 19p 19q 21q"
HYPERDIPLOID = [f"{arm}_gain" for arm in TRISOMIES.split()]
PAIR = ["1q_gain", "13q_loss"]


def cohort(samples, *patterns, seed=1, noise=0.05):
    """Each pattern is in a random 35% of the tumours."""
    random = np.random.default_rng(seed)
    index = pd.Index([f"S{number}" for number in range(samples)], name="sample")
    X = pd.DataFrame(1.0 * (random.random((samples, len(EVENTS))) < noise), index, EVENTS.index)
    for pattern in patterns:
        X.loc[random.random(samples) < 0.35, pattern] = 1.0
    gains, losses = (X.columns[EVENTS["kind"] == kind] for kind in ("gain", "loss"))
    X[losses] *= 1 - X[gains].to_numpy()
    return X


def write_calls(X, path, **columns):
    """As a table of arm calls."""
    gains, losses = (X.loc[:, EVENTS["kind"] == kind].to_numpy(int) for kind in ("gain", "loss"))
    calls = pd.DataFrame(gains - losses, X.index, EVENTS["locus"].unique())
    pd.DataFrame(columns, X.index).join(calls).to_csv(path, sep="\t")
    return path
