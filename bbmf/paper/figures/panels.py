"""Heatmaps of samples or factors by arms, in the paper's colours."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from bbmf.plots.heatmap import cluster_order, label_cells
from bbmf.plots.style import MISSING, colour_legend

BINARY = {"0": "cyan", "1": "black"}
# In inches: two panels fill a page, and each has room to name 44 arms in type of ARM_POINTS.
PAGE_WIDTH, MATRIX_HEIGHT = 11.6, 4.6
ARM_POINTS = 8
# The pixels of the lowest panel of samples.
MOST_ROWS = 400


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


def panel(
    axes: Axes,
    matrix: Any,
    title: str,
    colours: Sequence[str] = tuple(BINARY.values()),
    lowest: int = 0,
) -> None:
    """`colours` belong to the whole numbers from `lowest` up. Values between them get a blend."""
    cells = pd.DataFrame(np.asarray(matrix, float))
    if len(cells) > MOST_ROWS:  # rows that must share a pixel are averaged, so none is dropped
        cells = cells.groupby(cells.index * MOST_ROWS // len(cells)).mean()
    sns.heatmap(
        cells,
        ax=axes,
        cmap=LinearSegmentedColormap.from_list("paper", list(colours), N=255),
        vmin=lowest,
        vmax=lowest + len(colours) - 1,
        cbar=False,
        xticklabels=False,
        yticklabels=False,
        rasterized=True,
    )
    axes.set(title=title, facecolor=MISSING, ylabel="")


def binary_legend(figure: Figure, data: Any = ()) -> None:
    """The key names missing cells only if `data` has some."""
    missing = {"missing": MISSING} if np.isnan(np.asarray(data, float)).any() else {}
    colour_legend(figure, BINARY | missing)


def label_middles(axis: Any, names: Sequence[str], **options: Any) -> None:
    """Name the rows or columns of a seaborn heatmap, whose cell i lies between i and i + 1."""
    label_cells(axis, list(names), **options)
    axis.set_ticks(axis.get_ticklocs() + 0.5, [text.get_text() for text in axis.get_ticklabels()])


def label_arms(axes: Axes, arms: Sequence[str], label: str = "Arm") -> None:
    label_middles(axes.xaxis, arms, rotation=90, fontsize=ARM_POINTS)
    axes.set_xlabel(label)
