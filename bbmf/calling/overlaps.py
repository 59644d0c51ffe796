"""Lay all samples' segments on one axis, so that no base counts twice."""

from typing import NamedTuple

import numpy as np

from bbmf.dataset.genome import X
from bbmf.readers.segments import Segments

_POSITION_BITS = 28  # chromosome 1 has fewer than 2**28 bases
_SAMPLE_SHIFT = _POSITION_BITS + 5


class Track(NamedTuple):
    """Sorted half-open intervals on the axis of `axis_position`, and the row each came from."""

    start: np.ndarray
    end: np.ndarray
    row: np.ndarray

    def take(self, which: np.ndarray) -> "Track":
        return Track(self.start[which], self.end[which], self.row[which])

    def bases(self, samples: int) -> np.ndarray:
        return np.bincount(self.start >> _SAMPLE_SHIFT, self.end - self.start, samples)


class Overlaps(NamedTuple):
    segments: int  # that overlap one which starts no later
    contradictions: np.ndarray  # rows with another's coordinates but not its copy number
    doubled_bases: np.ndarray  # of each sample, under more than one distinct segment


def axis_position(sample: np.ndarray, chromosome: np.ndarray, position: np.ndarray) -> np.ndarray:
    return (
        (sample.astype(np.int64) << _SAMPLE_SHIFT)
        + (chromosome.astype(np.int64) << _POSITION_BITS)
        + position
    )


def off_the_axis(places: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The sample, chromosome and position of each place."""
    sample, rest = np.divmod(places, 1 << _SAMPLE_SHIFT)
    return sample, *np.divmod(rest, 1 << _POSITION_BITS)


def lay_out(segments: Segments) -> tuple[Track, Overlaps | None]:
    """The usable segments as disjoint intervals. Where two overlap, the shorter wins."""
    start = axis_position(segments.sample, segments.chromosome, segments.start - 1)
    length = segments.end - segments.start + 1
    rows = np.flatnonzero(
        (segments.chromosome > 0) & (length > 0) & ~np.isnan(segments.copy_number)
    )
    rows = rows[np.argsort(start[rows])]
    start = start[rows]
    track = Track(start, start + length[rows], rows)
    overlaps_earlier = np.append(False, track.start[1:] < np.maximum.accumulate(track.end)[:-1])
    if not overlaps_earlier.any():
        return track, None

    is_tangled = overlaps_earlier | np.append(overlaps_earlier[1:], False)
    tangle, contradictions = _distinct(track.take(is_tangled), segments.copy_number)
    pieces = _shortest_wins(tangle)
    samples = len(segments.samples)
    doubled = tangle.bases(samples) - pieces.bases(samples)
    joined = Track(*map(np.concatenate, zip(track.take(~is_tangled), pieces, strict=True)))
    overlaps = Overlaps(int(overlaps_earlier.sum()), contradictions, doubled)
    return joined.take(np.argsort(joined.start, kind="stable")), overlaps


def autosomal_bases(segments: Segments, track: Track) -> np.ndarray:
    """How many each row counts for."""
    bases = np.bincount(track.row, track.end - track.start, len(segments.sample))
    return bases * (segments.chromosome != X)


def _distinct(track: Track, copy_number: np.ndarray) -> tuple[Track, np.ndarray]:
    """Drop repeated rows, in an order that does not depend on the file's."""
    if not (np.diff(track.start) == 0).any():
        return track, np.empty(0, int)
    track = track.take(np.lexsort((copy_number[track.row], track.end, track.start)))
    same_place = np.append(False, (np.diff(track.start) == 0) & (np.diff(track.end) == 0))
    same_value = np.append(False, np.diff(copy_number[track.row]) == 0)
    return track.take(~(same_place & same_value)), np.sort(track.row[same_place & ~same_value])


def _shortest_wins(track: Track) -> Track:
    """Cut at every end point, and give each piece to the shortest interval over it.

    Two runs of 2**level pieces cover any interval. Each level hands its claims down to the two
    halves of its runs, so the work is n log n however deeply intervals nest.
    """
    points = np.sort(np.concatenate([track.start, track.end]), kind="stable")
    points = points[np.append(True, np.diff(points) > 0)]
    first, last = np.searchsorted(points, track.start), np.searchsorted(points, track.end)
    claims = ((track.end - track.start) << 32) + np.arange(len(first))  # ties: the earlier start
    levels = np.frexp(last - first)[1] - 1
    unclaimed = np.iinfo(np.int64).max
    best = np.full(len(points) - 1, unclaimed)
    for level in range(levels.max(), -1, -1):
        run = 1 << level
        best[run:] = np.minimum(best[run:], best[:-run])
        here = np.flatnonzero(levels == level)
        np.minimum.at(best, first[here], claims[here])
        np.minimum.at(best, last[here] - run, claims[here])
    pieces = np.flatnonzero(best < unclaimed)
    return Track(points[pieces], points[pieces + 1], track.row[best[pieces] & 0xFFFFFFFF])
