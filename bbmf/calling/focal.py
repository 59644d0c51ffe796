"""A cohort's peaks, and which samples have each."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from bbmf.base.errors import InputError
from bbmf.calling.departures import gathered, mean_departures
from bbmf.calling.peak_finding import find_peaks
from bbmf.dataset.calling_settings import CallingSettings
from bbmf.dataset.peaks import Peak, named
from bbmf.readers.samples import Sample
from bbmf.tables.messages import Notes

_DIRECTIONS = {"amp": 1, "del": -1}
_DECIMALS = 5  # departures are kept in single precision


def _least_departures(settings: CallingSettings) -> dict[str, float]:
    """A peak departs from its arm by as much as a gained or lost arm does from the baseline."""
    loss, gain = settings.thresholds
    return {"amp": round(gain - 2, _DECIMALS), "del": round(2 - loss, _DECIMALS)}


def require_segments(samples: Sequence[Sample]) -> None:
    if all(sample.departures is None for sample in samples):
        raise InputError(
            f"{samples[0].place}: --focal needs segments, and the input has none. Give the "
            "caller's segments, or leave out --focal."
        )


def recurrent_peaks(
    samples: Sequence[Sample], settings: CallingSettings, notes: Notes
) -> list[Peak]:
    """Each patient counts once, by their first sample."""
    first = {sample.patient or id(sample): sample for sample in reversed(samples)}
    stretches, least = gathered(list(first.values())), _least_departures(settings)
    peaks = [
        Peak(
            "", int(summit.chromosome), int(summit.start), int(summit.end), kind, float(f"{q:.3g}")
        )
        for kind, direction in _DIRECTIONS.items()
        for summit, q in find_peaks(stretches, direction, least[kind])
    ]
    if not peaks:
        remark = "No focal change recurs beyond chance. Genes can still be called"
        notes.add(remark, "--focal MYC_amp,CDKN2A_del")
    return named(peaks, settings.build)


def peak_matrix(
    samples: Sequence[Sample], peaks: Sequence[Peak], settings: CallingSettings, notes: Notes
) -> pd.DataFrame:
    """Missing where no segment reaches the peak, or too few cover its arm."""
    means, least = mean_departures(samples, [p.region for p in peaks]), _least_departures(settings)
    heights = (means * [_DIRECTIONS[peak.kind] for peak in peaks]).round(_DECIMALS)
    calls = np.where(np.isnan(means), np.nan, heights > [least[peak.kind] for peak in peaks])
    without = [sample.name for sample in samples if sample.departures is None and peaks]
    notes.add("Peaks need segments, and are missing for", *without)
    index = pd.Index([sample.name for sample in samples], name="sample")
    return pd.DataFrame(calls, index, [peak.name for peak in peaks])
