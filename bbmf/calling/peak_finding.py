"""Find where a cohort's focal amplifications, or its deletions, pile up beyond chance.

A place scores the sum of the samples' departures there. The best place is a peak, and the events
through it are peeled off before the next is sought. Chance is each genome rotated by itself, which
keeps every event's length and height. Its number of peaks above a score is worked out, not drawn.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr

from bbmf.calling.departures import MOST_COPIES
from bbmf.calling.overlaps import off_the_axis
from bbmf.model.thresholds import FALSE_DISCOVERY_RATE, FEWEST_WITH_PEAK

# Shorter events are mostly a few noisy probes, or inherited.
SHORTEST_EVENT = 50_000
# An event of this length counts half, as a long one says little about where its target lies.
HALVING_LENGTH = 10_000_000
# A peak reaches as far as its score stays within this many standard errors of the summit's.
WIDTH_IN_ERRORS = 1.0
_TILTS = np.geomspace(0.02, 12, 60)
_LAYERS = 6
# A lower peak that is this near is a part of the higher one.
_SHOULDER = 1_000_000


class Events(NamedTuple):
    """Stretches that depart one way, in order along the axis. Those that adjoin are one `run`."""

    sample: np.ndarray
    chromosome: np.ndarray
    start: np.ndarray
    end: np.ndarray
    height: np.ndarray
    run: np.ndarray

    def take(self, chosen: np.ndarray) -> "Events":
        return Events(*(values[chosen] for values in self))


class Summit(NamedTuple):
    score: float
    chromosome: int
    start: int  # 1-based and inclusive
    end: int


def find_peaks(stretches: np.ndarray, direction: int, least: float) -> list[tuple[Summit, float]]:
    """The peaks of departures by over `least` copies that way, highest first, each with its q."""
    events = focal_events(stretches, direction, least)
    if not len(events.sample):
        return []
    bases = np.bincount(off_the_axis(stretches["start"])[0], stretches["end"] - stretches["start"])
    scores, log_expected = _by_chance(events, bases)
    # No q could pass once chance gives this many peaks.
    lowest = np.interp(-np.log(10), -log_expected, scores)
    summits = [
        summit
        for chromosome in np.unique(events.chromosome)
        for summit in _summits(events.take(events.chromosome == chromosome), lowest)
    ]
    summits.sort(reverse=True)
    expected = np.exp(np.interp([summit.score for summit in summits], scores, log_expected))
    # Amplifications and deletions share the rate.
    q = np.minimum.accumulate((2 * expected / np.arange(1, len(summits) + 1))[::-1])[::-1]
    return [pair for pair in zip(summits, q, strict=True) if pair[1] <= FALSE_DISCOVERY_RATE]


def focal_events(stretches: np.ndarray, direction: int, least: float) -> Events:
    """Each is cut into layers, so that a short event on top of a long one counts as short."""
    sample, chromosome, start = off_the_axis(stretches["start"])
    lengths = stretches["end"] - stretches["start"]
    # What is left of a lost arm is no amplification, nor is a gap in a gained one a deletion.
    copies = direction * stretches["copies"] + np.minimum(direction * stretches["level"], 0)
    opens_arm = np.diff(sample * 256 + stretches["arm"], prepend=-1) != 0
    is_innermost = np.where(stretches["arm"] % 2, opens_arm, np.roll(opens_arm, -1))
    floors = [0, *np.geomspace(max(least, 0.1), MOST_COPIES, _LAYERS + 1)[1:]]
    heights, runs = np.zeros(len(copies)), []
    for floor, ceiling in pairwise(floors):
        is_in = copies > max(floor, least)
        run = (opens_arm | (is_in != np.roll(is_in, 1))).cumsum() - 1
        span = np.bincount(run, lengths)[run]
        # One that reaches the centromere is mostly the other arm's, and broke just beside it.
        is_in &= (span >= SHORTEST_EVENT) & (np.bincount(run, is_innermost)[run] == 0)
        heights += is_in * (copies.clip(max=ceiling) - floor) / (1 + span / HALVING_LENGTH)
        runs.append(run)
    return Events(sample, chromosome, start, start + lengths, heights, runs[0]).take(heights > 0)


def _summits(events: Events, lowest: float) -> list[Summit]:
    """Of one chromosome."""
    edges, places = np.unique([events.start, events.end], return_inverse=True)
    (first, last), heights = places.reshape(2, -1), events.height.copy()
    found: list[Summit] = []
    while True:
        steps = np.bincount(first, heights, len(edges)) - np.bincount(last, heights, len(edges))
        scores = steps.cumsum().round(6)
        top = scores.argmax()
        if scores[top] <= lowest:
            return found
        through = (first <= top) & (top < last) & (heights > 0)
        if through.sum() >= FEWEST_WITH_PEAK:
            slack = WIDTH_IN_ERRORS * np.sqrt((heights[through] ** 2).sum())
            below = np.flatnonzero(np.append(0, scores) < scores[top] - slack)
            side = np.searchsorted(below, top + 1)
            start, end = edges[below[side - 1]] + 1, edges[below[side] - 1]
            if all(max(start - o.end, o.start - end) > _SHOULDER for o in found):
                found.append(Summit(scores[top], events.chromosome[0], start, end))
        heights[np.isin(events.run, events.run[through])] = 0


def _by_chance(events: Events, bases: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Rising scores, and the log of how often rotated genomes are expected to climb past each.

    That is Rice's formula: the chance of being past it, times the steps up that lead there. Both
    come from the saddlepoint of the samples' heights, tilted by each of _TILTS.
    """
    count = len(bases)
    share = (events.end - events.start) / bases[events.sample]
    before = np.where(np.append(False, np.diff(events.run) == 0), np.roll(events.height, 1), 0)
    is_step_up = events.height > before
    scores, log_expected = np.empty((2, len(_TILTS)))
    for position, tilt in enumerate(_TILTS):
        weight = np.exp(tilt * events.height)
        total = 1 + np.bincount(events.sample, share * (weight - 1), count)
        mean, square = (
            np.bincount(events.sample, share * weight * events.height**power, count) / total
            for power in (1, 2)
        )
        scores[position], spread = mean.sum(), tilt * np.sqrt((square - mean**2).sum())
        log_tail = np.log(total).sum() - tilt * mean.sum() + spread**2 / 2 + log_ndtr(-spread)
        steps = (weight - np.exp(tilt * before)) / total[events.sample]
        log_expected[position] = log_tail + np.log(steps[is_step_up].sum())
    return scores, np.maximum.accumulate(log_expected[::-1])[::-1]
