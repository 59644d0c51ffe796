"""How far each stretch of a sample's genome departs from the arm that it lies on."""

from collections.abc import Sequence

import numpy as np

from bbmf.calling.events import median_arms
from bbmf.calling.interval_sums import Overlay
from bbmf.calling.overlaps import Track, axis_position, off_the_axis
from bbmf.dataset.calling_settings import CallingSettings
from bbmf.dataset.genome import Region
from bbmf.readers.samples import Sample

# A stretch is half-open on the axis of `axis_position`. `copies` is its departure from its arm, and
# `level` the arm's from the sample's median arm. An odd `arm` is a q arm.
STRETCH = np.dtype(
    [("start", "i8"), ("end", "i8"), ("copies", "f4"), ("level", "f4"), ("arm", "u1")]
)
# So that one tumour's hundred copies do not outweigh many tumours' few.
MOST_COPIES = 3.0
_SAMPLES_AT_A_TIME = 200


def note_departures(
    samples: Sequence[Sample], arms: Overlay, copy_number: np.ndarray, settings: CallingSettings
) -> None:
    """From the median of each arm, which a focal event does not move as it does the mean.

    An arm that is too poorly covered to be called has no stretches.
    """
    values = copy_number[arms.row]
    is_called = arms.covered / arms.lengths >= settings.min_coverage
    medians = np.where(is_called, arms.median(values), np.nan)
    stretches = np.empty(len(values), STRETCH)
    owner, stretches["arm"] = np.divmod(arms.cell, len(arms.lengths))
    stretches["start"] = axis_position(np.zeros_like(owner), *off_the_axis(arms.start)[1:])
    stretches["end"] = stretches["start"] + (arms.end - arms.start)
    stretches["copies"] = values - medians.ravel()[arms.cell]
    stretches["level"] = (medians - median_arms(medians)[:, None]).ravel()[arms.cell]
    is_known = is_called.ravel()[arms.cell]
    counts = np.bincount(owner[is_known], minlength=len(samples))
    for each, own in zip(samples, np.split(stretches[is_known], counts.cumsum()), strict=False):
        each.departures = own


def gathered(samples: Sequence[Sample]) -> np.ndarray:
    """All of their stretches, on one axis."""
    parts = [np.empty(0, STRETCH) if s.departures is None else s.departures for s in samples]
    stretches, owner = np.concatenate(parts), np.repeat(range(len(parts)), list(map(len, parts)))
    for end in ("start", "end"):
        stretches[end] = axis_position(owner, np.zeros_like(owner), stretches[end])
    return stretches


def mean_departures(samples: Sequence[Sample], regions: Sequence[Region]) -> np.ndarray:
    """Samples × regions, or NaN where no stretch reaches the region."""
    means = np.empty((len(samples), len(regions)))
    for first in range(0, len(samples) * bool(regions), _SAMPLES_AT_A_TIME):
        stretches = gathered(block := samples[first : first + _SAMPLES_AT_A_TIME])
        track = Track(stretches["start"], stretches["end"], np.arange(len(stretches)))
        overlay = Overlay(track, range(len(block)), regions)
        copies = stretches["copies"][overlay.row].clip(-MOST_COPIES, MOST_COPIES)
        means[first : first + len(block)] = overlay.mean(copies)
    return means
