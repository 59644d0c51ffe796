"""Which factors the same samples tend to carry."""

from itertools import combinations

import numpy as np
import pandas as pd

from bbmf.outcomes.carriers import draw_carriers, pool_ratio
from bbmf.posterior.fit import Fit


def factor_pairs(fit: Fit) -> pd.DataFrame:
    """A row for each pair of factors: the carriers of both, and an odds ratio over the draws.

    A pair is `clear` if the interval excludes 1. Half a sample joins each cell of its 2×2 table,
    so that an empty cell gives a finite ratio. That half alone can put two rare factors far above
    1, so a pair with no carrier of both has no ratio there.
    """
    W = (fit.carriers == 1).astype(np.float32)
    together, is_counted = W.T @ W, fit.dataset.one_per_patient()
    rows = []
    for (name, first), (other, second) in combinations(draw_carriers(fit).items(), 2):
        held = first.held & second.held
        cells = np.ix_(held, is_counted)
        ratio = _odds_ratio(first.draws[cells], second.draws[cells]) if held.any() else [np.nan] * 3
        rows.append([name, other, int(together.loc[name, other]), *ratio])
    columns = ["factor_a", "factor_b", "both", "odds_ratio", "low", "high"]
    pairs = pd.DataFrame(rows, columns=columns)
    pairs.loc[(pairs["both"] == 0) & (pairs["odds_ratio"] > 1), columns[3:]] = np.nan
    return pairs.assign(clear=(pairs["low"] > 1) | (pairs["high"] < 1))


def _odds_ratio(first: np.ndarray, second: np.ndarray) -> tuple[float, float, float]:
    """By Woolf's formulas. Importing statsmodels for them would take a second in each job."""
    cells = (first & second, first & ~second, second & ~first, ~(first | second))
    counts = np.column_stack([np.count_nonzero(cell, axis=1) for cell in cells]) + 0.5
    return pool_ratio(np.log(counts) @ [1, -1, -1, 1], (1 / counts).sum(axis=1))
