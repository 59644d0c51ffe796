"""For callers that list only what is altered: the rest of the genome, as normal segments."""

from dataclasses import replace

import numpy as np

from bbmf.calling.overlaps import axis_position, lay_out, off_the_axis
from bbmf.calling.sex import germline_copies
from bbmf.dataset.calling_settings import CallingSettings
from bbmf.dataset.genome import ACROCENTRIC_ARMS
from bbmf.readers.builds import LENGTHS
from bbmf.readers.segments import Segments


def with_unlisted_as_normal(segments: Segments, settings: CallingSettings) -> Segments:
    """A row without a value stays missing. So do the acrocentric p arms, which no caller sees."""
    listed, _ = lay_out(replace(segments, copy_number=np.zeros(len(segments.start))))
    numbers = np.unique([arm.chromosome for arm in settings.arms])
    everyone = np.arange(len(segments.samples))[:, None]
    lows = axis_position(everyone, numbers, np.zeros_like(numbers))
    highs = axis_position(everyone, numbers, LENGTHS[settings.build][numbers].astype(int))
    sample, chromosome, start = off_the_axis(np.sort(np.append(lows, listed.end)))
    end = off_the_axis(np.sort(np.append(highs, listed.start)))[2]
    for arm in settings.arms:
        if arm.name in ACROCENTRIC_ARMS:
            start[(chromosome == arm.chromosome) & (start < arm.end)] = arm.end
    normal = np.broadcast_to(germline_copies(segments.samples, sample, chromosome), start.shape)
    gaps = {
        "sample": sample,
        "chromosome": chromosome,
        "start": start + 1,
        "end": end,
        "copy_number": normal,
        "cell_fraction": np.ones_like(normal),
        "minor": normal - 1,
    }
    columns = {name: getattr(segments, name) for name in gaps}
    filled = {name: np.append(old, gaps[name]) for name, old in columns.items() if old is not None}
    return replace(segments, **filled)  # type: ignore[arg-type]
