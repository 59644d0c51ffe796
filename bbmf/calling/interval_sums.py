"""Sum a quantity over the bases that segments share with arms or other regions."""

from collections.abc import Sequence

import numpy as np

from bbmf.calling.overlaps import Track, axis_position
from bbmf.dataset.genome import Region


class Overlay:
    """Every meeting of an interval with a cell, which is one region of one sample."""

    def __init__(self, track: Track, samples: range, regions: Sequence[Region]) -> None:
        chromosome, start, end = np.array([region[1:] for region in regions]).T
        sample = np.array(samples)[:, None]
        low = axis_position(sample, chromosome, start - 1).ravel()
        high = axis_position(sample, chromosome, end).ravel()
        first = np.searchsorted(track.end, low, side="right")
        counts = np.searchsorted(track.start, high) - first
        self._shape = (len(samples), len(regions))
        self._cell = np.repeat(np.arange(len(low)), counts)
        interval = np.arange(len(self._cell)) + (first - counts.cumsum() + counts)[self._cell]
        shared_end = np.minimum(track.end[interval], high[self._cell])
        self._bases = (shared_end - np.maximum(track.start[interval], low[self._cell])).astype(
            float
        )
        self.row = track.row[interval]
        self.lengths = end - start + 1
        self.covered = self._sum(self._bases)

    def mean(self, values: np.ndarray) -> np.ndarray:
        """Of `values`, one for each entry of `row`, over each cell's covered bases."""
        with np.errstate(invalid="ignore"):
            return self._sum(values * self._bases) / self.covered

    def share(self, is_chosen: np.ndarray) -> np.ndarray:
        """Of each cell's whole length, in the chosen entries of `row`."""
        return self._sum(is_chosen * self._bases) / self.lengths

    def _sum(self, weights: np.ndarray) -> np.ndarray:
        return np.bincount(self._cell, weights, self._shape[0] * self._shape[1]).reshape(
            self._shape
        )
