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
        self.cell = np.repeat(np.arange(len(low)), counts)
        interval = np.arange(len(self.cell)) + (first - counts.cumsum() + counts)[self.cell]
        self.start = np.maximum(track.start[interval], low[self.cell])
        self.end = np.minimum(track.end[interval], high[self.cell])
        self._bases = (self.end - self.start).astype(float)
        self.row = track.row[interval]
        self.lengths = end - start + 1
        self.covered = self._sum(self._bases)

    def mean(self, values: np.ndarray) -> np.ndarray:
        """Of `values`, one for each entry of `row`, over each cell's covered bases."""
        with np.errstate(invalid="ignore"):
            return self._sum(values * self._bases) / self.covered

    def median(self, values: np.ndarray) -> np.ndarray:
        """As `mean`: the lowest value that half of the bases do not exceed."""
        order, covered = np.lexsort((values, self.cell)), self.covered.ravel()
        middles = np.searchsorted(self._bases[order].cumsum(), covered.cumsum() - covered / 2)
        found = np.append(values[order], np.nan)[np.where(covered > 0, middles, -1)]
        return found.reshape(self._shape)

    def share(self, is_chosen: np.ndarray) -> np.ndarray:
        """Of each cell's whole length, in the chosen entries of `row`."""
        return self._sum(is_chosen * self._bases) / self.lengths

    def _sum(self, weights: np.ndarray) -> np.ndarray:
        return np.bincount(self.cell, weights, self._shape[0] * self._shape[1]).reshape(self._shape)
