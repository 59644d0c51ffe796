"""From copy numbers to calls, and from calls to the matrix that is fitted."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bbmf.dataset.calling_settings import CallingSettings
from bbmf.dataset.genome import ACROCENTRIC_ARMS, ARMS

# Coarser than the error of floating point and finer than one base in the longest arm, so an arm
# that is exactly at a threshold is never called, and one that is a single base past it always is.
DECIMALS = 9
NO_ALLELE_BELOW = 0.5  # copies, since PURPLE's and Battenberg's counts are not whole
ACROCENTRIC = np.array([ARMS.index(arm) for arm in ACROCENTRIC_ARMS])


class Measures(NamedTuple):
    """A row for each sample and a column for each region. NaN is missing or unknown."""

    copy_number: np.ndarray
    calls: np.ndarray
    share_gained: np.ndarray
    share_lost: np.ndarray
    share_covered: np.ndarray
    share_loh: np.ndarray  # of the bases with a known minor allele, those with none


def median_arms(arm_values: np.ndarray) -> np.ndarray:
    """NaN for a sample without any."""
    ordered = np.sort(arm_values, axis=1)  # missing arms go last
    known = np.isfinite(arm_values).sum(axis=1, keepdims=True)
    middle = np.take_along_axis(ordered, np.hstack([(known - 1) // 2, known // 2]), axis=1)
    return middle.mean(axis=1)


def baselines(median: np.ndarray, ploidy: np.ndarray, settings: CallingSettings) -> np.ndarray:
    """Each sample's normal copy number: 2, or its median arm, else its ploidy, rounded."""
    if settings.baseline == "diploid":
        return np.full(len(median), 2.0)
    return np.maximum(np.where(np.isnan(median), ploidy, median).round(), 1)  # a half goes to even


def thresholds(baseline: np.ndarray, settings: CallingSettings) -> tuple[np.ndarray, np.ndarray]:
    loss, gain = ((baseline - 2 + threshold).round(DECIMALS) for threshold in settings.thresholds)
    return loss, gain


def call_by_mean(
    copy_number: np.ndarray, baseline: np.ndarray, settings: CallingSettings
) -> np.ndarray:
    loss, gain = thresholds(baseline, settings)
    return _calls(copy_number > gain, copy_number < loss, np.isnan(copy_number + baseline))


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
        measures.share_loh,
    ):
        values[:, ACROCENTRIC] = np.where(
            is_missing, values[:, ACROCENTRIC + 1], values[:, ACROCENTRIC]
        )


def event_matrix(
    measures: Measures, baseline: np.ndarray, kinds: Sequence[str], settings: CallingSettings
) -> np.ndarray:
    """The loci's columns for each kind in turn. An event is missing where another rules it out."""
    calls = measures.calls
    matrix = np.full((len(calls), len(kinds), calls.shape[1]), np.nan)
    for position, kind in enumerate(kinds):
        if kind == "gain":
            is_event, is_known = calls == 1, ~np.isnan(calls)
        elif kind == "loss":
            is_event, is_known = calls == -1, calls < (1 if "gain" in kinds else 2)
        elif kind == "loh":
            is_event = measures.share_loh > 0.5
            is_known = (calls >= 0) & ~np.isnan(measures.share_loh)
        else:
            excess = (measures.copy_number - baseline).round(DECIMALS)
            is_event, is_known = excess >= settings.amp, (calls == 1) & ~np.isnan(excess)
        np.copyto(matrix[:, position], is_event, where=is_known)
    return matrix.reshape(len(calls), -1)
