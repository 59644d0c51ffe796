"""How high focal events pile up by chance. It is worked out, not drawn.

An event within an arm could lie within any arm that is long enough. One that runs to a telomere
could run to any such arm's. Each break in an arm makes one of those, so all telomeres have many,
and a peak there has to stand out from theirs.
"""

from typing import NamedTuple

import numpy as np
import scipy

from bbmf.calling.departures import MOST_COPIES

_TILTS = np.geomspace(0.02, 12, 60)
_HEIGHTS = MOST_COPIES * np.linspace(0, 1, 64) ** 2
_ODDS = np.exp(np.outer(_HEIGHTS, _TILTS))
# Places in one of these zones of distance from the telomere share their null.
_ZONES = np.append(0, np.geomspace(250_000, 256_000_000, 11))


class Events(NamedTuple):
    """Stretches that depart one way, in order along the axis. Those that adjoin are one `run`."""

    sample: np.ndarray
    chromosome: np.ndarray
    arm: np.ndarray
    start: np.ndarray
    end: np.ndarray
    height: np.ndarray
    run: np.ndarray
    span: np.ndarray  # its run's length
    is_terminal: np.ndarray  # whether its run ends at a telomere

    def take(self, chosen: np.ndarray) -> "Events":
        return Events(*(values[chosen] for values in self))


class _Curve(NamedTuple):
    """Rising scores, and the log of how many peaks of a genome chance would take past each."""

    scores: np.ndarray
    log_expected: np.ndarray


class Chance:
    """By Rice's formula: the chance of being past a score, times the steps up that lead there.

    Both come from the saddlepoint of the samples' heights, tilted by each of _TILTS.
    """

    def __init__(self, events: Events, bases: np.ndarray, arms: np.ndarray) -> None:
        """`bases` is what each sample covers. `arms` has each arm's start and end, or two zeros."""
        self._events, self._bases, self._arms = events, bases, arms
        self._lengths = arms[:, 1] - arms[:, 0]
        # Over half of an arm, a run would be the arm's median and no departure.
        self._shortest_home = np.minimum(2 * events.span, self._lengths[events.arm])
        falling = np.sort(self._lengths)[::-1]
        self._homes = np.searchsorted(-falling, -self._shortest_home, "right")
        places = falling.cumsum()[self._homes - 1] - self._homes * events.span
        self._places = (places * bases[events.sample] / falling.sum()).clip(events.span)
        self._distances = self._from_telomere(events.arm, np.array([events.start, events.end]))
        self._levels = np.searchsorted((_HEIGHTS[1:] + _HEIGHTS[:-1]) / 2, events.height)
        before = np.where(np.diff(events.run, prepend=-1) == 0, np.roll(self._levels, 1), 0)
        is_up = self._levels > before
        self._steps = (
            self._by_height(is_up, self._levels) - self._by_height(is_up, before)
        ) @ _ODDS
        self._curves: dict[tuple[int, int], _Curve] = {}

    def expected(self, score: float, arm: int, position: int) -> float:
        """How many peaks would be as high, if every place of the genome were like this one."""
        zone = int(np.searchsorted(_ZONES, self._from_telomere(arm, position), "right"))
        if (arm, zone) not in self._curves:
            shares = self._shares(self._lengths[arm], *_ZONES[zone - 1 : zone + 1])
            self._curves[arm, zone] = self._curve(self._by_height(shares, self._levels))
        return float(np.exp(np.interp(score, *self._curves[arm, zone])))

    def _from_telomere(self, arm: np.ndarray | int, position: np.ndarray | int) -> np.ndarray:
        return np.abs(position - self._arms[arm, arm % 2])

    def _shares(self, length: int, near: float, far: float) -> np.ndarray:
        """Each event's chance to lie on a place so far from the telomere of an arm so long."""
        events = self._events
        terminal = np.ptp(self._distances.clip(near, far), axis=0) / (far - near) / self._homes
        room = min(far, length - near)
        inner = (events.end - events.start) * np.minimum(room / events.span, 1) / self._places
        fits = self._shortest_home <= length
        return np.where(events.is_terminal, terminal, inner) * fits

    def _by_height(self, values: np.ndarray, levels: np.ndarray) -> np.ndarray:
        """Their sums, as samples × _HEIGHTS."""
        shape = len(self._bases), len(_HEIGHTS)
        cells = self._events.sample * shape[1] + levels
        return np.bincount(cells, values, shape[0] * shape[1]).reshape(shape)

    def _curve(self, shares: np.ndarray) -> _Curve:
        total = 1 + shares @ (_ODDS - 1)
        mean, square = (shares @ (_ODDS * _HEIGHTS[:, None] ** power) / total for power in (1, 2))
        scores = mean.sum(axis=0)
        spread = _TILTS * np.sqrt((square - mean**2).sum(axis=0).clip(0))
        log_tail = np.log(total).sum(axis=0) - _TILTS * scores + spread**2 / 2
        log_tail += scipy.special.log_ndtr(-spread)
        # A telomere may be past the score from its first base.
        tries = (self._steps / total).sum(axis=0) + np.count_nonzero(self._lengths)
        return _Curve(scores, np.maximum.accumulate((log_tail + np.log(tries))[::-1])[::-1])
