"""What a fitted cohort and a new one have in common: features, samples and patients."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from bbmf.base.errors import InputError
from bbmf.base.prose import counted, listed
from bbmf.dataset.dataset import Dataset
from bbmf.dataset.features import counterparts
from bbmf.posterior.fit import Fit, filled_factors
from bbmf.tables.frames import is_numbered

# Burden cannot be judged from fewer, unless the fit itself has hardly more.
FEWEST_FEATURES = 10


class Overlap(NamedTuple):
    """`positions` has the new cohort's column for each of the fit's, or −1 if either lacks it."""

    positions: np.ndarray
    only_in_first: list[str]
    only_in_second: list[str]
    warnings: list[str]


def overlap(fit: Fit, new: Dataset) -> Overlap:
    """Raises an InputError if the cohorts share too few features to be compared."""
    in_first, in_second = (cohort.X.notna().any().to_numpy() for cohort in (fit, new))
    positions = counterparts(fit.features, new.features)
    is_shared = in_first & (positions >= 0) & in_second[positions]
    only_in_first = [str(name) for name in fit.X.columns[in_first & ~is_shared]]
    is_extra = in_second & ~np.isin(np.arange(len(in_second)), positions[is_shared])
    only_in_second = [str(name) for name in new.X.columns[is_extra]]

    H = fit.H.loc[filled_factors(fit)].to_numpy() == 1
    covers_no_factor = len(H) and (2 * (H & is_shared).sum(axis=1) < H.sum(axis=1)).all()
    if covers_no_factor or is_shared.sum() < min(FEWEST_FEATURES, in_first.sum() / 2):
        extra = f", and has {listed(only_in_second)} instead" if only_in_second else ""
        raise InputError(
            f"The cohorts share {is_shared.sum():,} of the fit's {in_first.sum():,} features, too "
            f"few to compare its factors. The new cohort lacks {listed(only_in_first)}{extra}. "
            "Give it the same features under the same names, or fit the first cohort on those "
            "that both have."
        )
    positions = np.where(is_shared, positions, -1)
    return Overlap(positions, only_in_first, only_in_second, _repeats(fit.samples, new.samples))


def _repeats(first: pd.DataFrame, second: pd.DataFrame) -> list[str]:
    is_same = second.index.map(str).isin(first.index.map(str)) & (not is_numbered(second))
    is_related = second["patient"].isin(set(first["patient"]) - {""}) & ~is_same
    return [
        f"{claim} for {counted(len(names), 'sample')} of the {len(second):,} new: {listed(names)}. "
        "A factor is bound to show in the tumours that it came from, so leave those out."
        for claim, names in (
            ("The same name is in both cohorts", second.index[is_same]),
            ("The same patient is in both cohorts", second.index[is_related]),
        )
        if len(names)
    ]
