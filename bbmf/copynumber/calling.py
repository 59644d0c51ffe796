"""From copy numbers to calls, and from calls to the matrix that is fitted."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from bbmf.copynumber.calling_settings import CallingSettings
from bbmf.model.genome import ACROCENTRIC_ARMS, ARMS

# Coarser than the error of floating point and finer than one base in the longest arm, so an arm
# that is exactly at a threshold is never called, and one that is a single base past it always is.
DECIMALS = 9
ACROCENTRIC = np.array([ARMS.index(arm) for arm in ACROCENTRIC_ARMS])


class Measures(NamedTuple):
    """A row for each sample and a column for each region. NaN is missing or unknown."""

    copy_number: np.ndarray
    calls: np.ndarray
    share_gained: np.ndarray
    share_lost: np.ndarray
    share_covered: np.ndarray


def baselines(arm_values: np.ndarray, settings: CallingSettings) -> np.ndarray:
    """Each sample's normal copy number: 2, or its median arm, rounded (a half to even)."""
    if settings.baseline == "diploid":
        return np.full(len(arm_values), 2.0)
    ordered = np.sort(arm_values, axis=1)  # missing arms go last
    known = np.isfinite(arm_values).sum(axis=1, keepdims=True)
    middle = np.take_along_axis(ordered, np.hstack([(known - 1) // 2, known // 2]), axis=1)
    return np.maximum(middle.mean(axis=1).round(), 1)


def thresholds(baseline: np.ndarray, settings: CallingSettings) -> tuple[np.ndarray, np.ndarray]:
    loss, gain = ((baseline - 2 + threshold).round(DECIMALS) for threshold in settings.thresholds)
    return loss, gain


def call_by_mean(
    copy_number: np.ndarray, baseline: np.ndarray, settings: CallingSettings
) -> np.ndarray:
    loss, gain = thresholds(baseline[:, None], settings)
    return _calls(copy_number > gain, copy_number < loss, np.isnan(copy_number))


def call_by_share(gained: np.ndarray, lost: np.ndarray, settings: CallingSettings) -> np.ndarray:
    return _calls(gained >= settings.share, lost >= settings.share, np.isnan(gained))


def _calls(is_gained: np.ndarray, is_lost: np.ndarray, is_missing: np.ndarray) -> np.ndarray:
    return np.where(is_missing, np.nan, is_gained.astype(float) - is_lost)


def follow_q_arms(measures: Measures) -> None:
    """Fill each missing acrocentric p arm from its q arm. Its covered share stays as measured."""
    is_missing = np.isnan(measures.calls[:, ACROCENTRIC])
    for values in (
        measures.copy_number,
        measures.calls,
        measures.share_gained,
        measures.share_lost,
    ):
        values[:, ACROCENTRIC] = np.where(
            is_missing, values[:, ACROCENTRIC + 1], values[:, ACROCENTRIC]
        )


def event_matrix(calls: pd.DataFrame, kinds: Sequence[str]) -> pd.DataFrame:
    """With both events, a loss is missing where there is a gain, which excludes it."""
    gains, losses = ((calls == sign).astype(float).where(calls.notna()) for sign in (1, -1))
    if len(kinds) > 1:
        return pd.concat(
            [gains.add_suffix("_gain"), losses.mask(calls == 1).add_suffix("_loss")], axis=1
        )
    return gains if "gain" in kinds else losses
