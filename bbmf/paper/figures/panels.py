"""Binary heatmaps in the paper's colours."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bbmf.plots.heatmap import cluster_order, draw_heatmap, label_cells
from bbmf.plots.style import MISSING, colour_legend

BINARY = {"0": "cyan", "1": "black"}
# In inches: room for the names of 44 arms, and for a row of pixels for each of 900 samples.
MATRIX_WIDTH, MATRIX_HEIGHT = 4.6, 5.4


class Order(NamedTuple):
    """One order of the rows and of the columns, for all the panels that are to be compared."""

    rows: np.ndarray
    columns: np.ndarray

    @classmethod
    def clustering(cls, reference: Any) -> "Order":
        reference = np.asarray(reference)
        return cls(cluster_order(reference), cluster_order(reference.T))

    def apply(self, matrix: Any) -> np.ndarray:
        return np.asarray(matrix, float)[np.ix_(self.rows, self.columns)]


def binary_panel(axes: Axes, matrix: Any, title: str) -> None:
    draw_heatmap(axes, matrix, list(BINARY.values()))
    axes.set_title(title)


def binary_legend(figure: Figure, data: Any = ()) -> None:
    """The key names missing cells only if `data` has some."""
    missing = {"missing": MISSING} if np.isnan(np.asarray(data, float)).any() else {}
    colour_legend(figure, BINARY | missing)


def label_arms(axes: Axes, arms: Sequence[str], label: str = "Arm") -> None:
    label_cells(axes.xaxis, list(arms), rotation=90, fontsize=6)
    axes.set_xlabel(label)
