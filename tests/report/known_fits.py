"""Fits whose factors are known, for the tests of figures, associations and pages."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

import bbmf
from bbmf.dataset.features import feature_table
from bbmf.dataset.samples import sample_table
from bbmf.model.factors import Factors

AWKWARD = ["<img src=x onerror=alert(1)>", "</script>", "$\\alpha", "=1+1", "a b/c;d", "$\\nope$"]


@cache
def _any_fit():
    return bbmf.fit(np.eye(3), 1, chains=2, sweeps=20, threads=1)


def fit_with_draws(*draws, H=None):
    """A stand-in whose draws of W are given. The first is also its point estimate."""
    W = np.asarray(draws[0], bool)
    H = [np.eye(W.shape[1], dtype=bool)] * len(draws) if H is None else H
    samples = pd.Index([f"s{number}" for number in range(len(W))], name="sample")
    names = [f"F{number + 1}" for number in range(W.shape[1])]
    return replace(
        _any_fit(),
        X=pd.DataFrame(Factors(W, H[0]).Z, samples, dtype=float),
        features=feature_table(range(H[0].shape[1])),
        samples=sample_table(samples),
        W=pd.DataFrame(W, samples, names, dtype=float),
        W_probability=pd.DataFrame(W, samples, names, dtype=float),
        H=pd.DataFrame(H[0], names, dtype=float),
        H_core=pd.DataFrame(H[0], names, dtype=float),
        factors=pd.DataFrame(
            {"samples": W.sum(axis=0), "features": H[0].sum(axis=1)}, names
        ).assign(support=np.nan, reliable=False),
        draws=[Factors(np.asarray(w, bool), h) for w, h in zip(draws, H, strict=True)],
    )


def annotations_of(fit, **columns):
    return pd.DataFrame(columns, fit.X.index)
