"""Find where a cohort's focal amplifications, or its deletions, pile up beyond chance.

A place scores the sum of the samples' departures there. The best place is a peak, and the events
through it are peeled off before the next is sought.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bbmf.base.discoveries import q_from_expected
from bbmf.calling.departures import MOST_COPIES
from bbmf.calling.overlaps import off_the_axis
from bbmf.calling.peak_null import Chance, Events
from bbmf.model.thresholds import FALSE_DISCOVERY_RATE, FEWEST_WITH_PEAK

# Shorter events are mostly a few noisy probes, or inherited.
SHORTEST_EVENT = 50_000
# An event of this length counts half, as a long one says little about where its target lies.
HALVING_LENGTH = 10_000_000
# A peak reaches as far as its score stays within this many standard errors of the summit's.
WIDTH_IN_ERRORS = 1.0
_LAYERS = 6
_LONGEST_CHROMOSOME = 250_000_000
# A lower peak that is this near is a part of the higher one.
_SHOULDER = 1_000_000


class Summit(NamedTuple):
    score: float
    chromosome: int
    arm: int
    position: int
    start: int  # 1-based and inclusive
    end: int


def find_peaks(stretches: np.ndarray, direction: int, least: float) -> list[tuple[Summit, float]]:
    """The peaks of departures by over `least` copies that way, clearest first, each with its q."""
    events = focal_events(stretches, direction, least)
    if not len(events.sample):
        return []
    bases = np.bincount(off_the_axis(stretches["start"])[0], stretches["end"] - stretches["start"])
    summits = [
        summit
        for chromosome in np.unique(events.chromosome)
        for summit in _summits(events.take(events.chromosome == chromosome))
    ]
    chance = Chance(events, bases, _arm_limits(stretches))
    expected = np.array([chance.expected(s.score, s.arm, s.position) for s in summits])
    q = q_from_expected(2 * expected)  # amplifications and deletions share the rate
    clearest = np.argsort(expected, kind="stable")
    return [(summits[at], q[at]) for at in clearest if q[at] <= FALSE_DISCOVERY_RATE]


def _arm_limits(stretches: np.ndarray) -> np.ndarray:
    """As far as any sample covers them."""
    starts, ends = (off_the_axis(stretches[side])[2] for side in ("start", "end"))
    limits = np.zeros((int(stretches["arm"].max()) + 1, 2), int)
    for arm in np.unique(stretches["arm"]):
        is_on = stretches["arm"] == arm
        limits[arm] = starts[is_on].min(), ends[is_on].max()
    return limits


def focal_events(stretches: np.ndarray, direction: int, least: float) -> Events:
    """Each is cut into layers, so that a short event on top of a long one counts as short."""
    sample, chromosome, start = off_the_axis(stretches["start"])
    lengths = stretches["end"] - stretches["start"]
    # What is left of a lost arm is no amplification, nor is a gap in a gained one a deletion.
    copies = direction * stretches["copies"] + np.minimum(direction * stretches["level"], 0)
    opens_arm = np.diff(sample * 256 + stretches["arm"], prepend=-1) != 0
    ends = opens_arm, np.roll(opens_arm, -1)
    is_innermost, is_outermost = np.where(stretches["arm"] % 2, ends, ends[::-1])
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
    span, outermost = (np.bincount(runs[0], own)[runs[0]] for own in (lengths, is_outermost))
    places = sample, chromosome, stretches["arm"], start, start + lengths
    return Events(*places, heights, runs[0], span, outermost > 0).take(heights > 0)


def _summits(events: Events) -> list[Summit]:
    """Of one chromosome."""
    edges, places = np.unique([events.start, events.end], return_inverse=True)
    (first, last), heights = places.reshape(2, -1), events.height.copy()
    found: list[Summit] = []
    # This is under the chromosome's mean score, and so under any peak.
    lowest = (heights * (events.end - events.start)).sum() / _LONGEST_CHROMOSOME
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
                place = events.chromosome[0], int(events.arm[through][0]), edges[top]
                found.append(Summit(scores[top], *place, start, end))
        heights[np.isin(events.run, events.run[through])] = 0
