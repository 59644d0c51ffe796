"""Which factors persist, vanish and appear between a patient's times."""

import numpy as np
import pandas as pd

from bbmf.posterior.intervals import TAILS
from bbmf.sampler.chain import Draws

# Each change, with whether the factor is carried before it and after it.
CHANGES = {"persisted": (1, 1), "vanished": (1, 0), "appeared": (0, 1), "absent": (0, 0)}
UNDETERMINED = "undetermined"
_RATES = ("kept", "acquired")
_COLUMNS = ["factor", *(rate + end for rate in _RATES for end in ("", "_low", "_high")), *CHANGES]


def transitions(draws: Draws, samples: pd.DataFrame, W: pd.DataFrame) -> pd.DataFrame:
    """A row for each factor, or no rows if times were not fitted jointly."""
    if "factor_kept" not in draws.parameters:
        return pd.DataFrame(columns=_COLUMNS)
    table = pd.DataFrame({"factor": W.columns})
    for rate in _RATES:
        values = draws.parameters[f"factor_{rate}"].astype(float)
        table[rate] = values.mean(axis=0)
        table[f"{rate}_low"], table[f"{rate}_high"] = _interval(values)
    changed = changes(samples[W.notna().all(axis=1)], W.dropna()).to_numpy()
    return table.assign(**{change: (changed == change).sum(axis=0) for change in CHANGES})


def changes(samples: pd.DataFrame, W: pd.DataFrame) -> pd.DataFrame:
    """What became of each factor, with a row for each patient and step from one time to the next.

    A patient carries a factor at a time if at least half of that time's samples with a call do.
    """
    dated = samples["patient"] != ""
    visits = W[dated].groupby([samples["patient"][dated], samples["time"][dated]]).mean()
    patient, time = (visits.index.get_level_values(level) for level in range(2))
    later = np.flatnonzero(patient[1:] == patient[:-1]) + 1
    carried = np.floor(visits.to_numpy() + 0.5)
    cases = [(carried[later - 1] == old) & (carried[later] == new) for old, new in CHANGES.values()]
    steps = pd.MultiIndex.from_arrays(
        [patient[later], time[later - 1], time[later]], names=["patient", "from", "to"]
    )
    return pd.DataFrame(np.select(cases, list(CHANGES), UNDETERMINED), steps, W.columns)


def _interval(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The shortest of the central 95% interval and the two that reach 0 or 1.

    A central interval alone would rule out that a factor is never lost, whatever the data.
    """
    outside = 2 * TAILS[0]
    lows = np.quantile(values, [0, TAILS[0], outside], axis=0)
    highs = np.quantile(values, [1 - outside, TAILS[1], 1], axis=0)
    lows[0], highs[-1] = 0, 1
    shortest = (highs - lows).argmin(axis=0), np.arange(values.shape[1])
    return lows[shortest], highs[shortest]
