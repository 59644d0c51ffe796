"""The frame of a cohort's figure: its title, its axis of loci, and its empty state."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bbmf.plots.heatmap import draw_heatmap, label_cells
from bbmf.plots.loci import Loci
from bbmf.plots.style import MUTED, literal, new_figure
from bbmf.plots.tiles import Tiles

if TYPE_CHECKING:
    from bbmf.result import Fit

WIDTH = 8.5
MOST_NAMED = 60
NO_FACTORS = "The fit has no factors."
_INCHES_A_LETTER = 0.065


def fit_figure(fit: Fit, title: str, height: float, width: float = WIDTH) -> Figure:
    return new_figure(width, height, title, synthetic=bool(fit.summary.get("synthetic")))


def say_instead(figure: Figure, message: str) -> Figure:
    """Make a figure that has nothing to draw say why."""
    figure.set_size_inches(WIDTH, 1.2)
    axes = figure.subplots()
    axes.set_axis_off()
    axes.text(0, 0.5, message, color=MUTED, size=10)
    return figure


def draw_tiles(axes: Axes, tiles: Tiles, *, transpose: bool = False) -> None:
    codes = tiles.codes.T if transpose else tiles.codes
    draw_heatmap(axes, codes, tiles.palette, (-0.5, len(tiles.palette) - 0.5))


def label_loci(axes: Axes, loci: Loci) -> None:
    """Name the loci along the x axis."""
    label_cells(axes.xaxis, loci.names, MOST_NAMED, rotation=90, size=7)
    axes.set(xlim=(-0.5, len(loci.names) - 0.5), xlabel=loci.noun.capitalize())


def label_room(loci: Loci) -> float:
    """The inches that `label_loci` needs below the axis."""
    return 0.3 + _INCHES_A_LETTER * max(len(literal(name)) for name in loci.names)


def rule_columns(
    axes: Axes, starts: Sequence[int], colour: str = "white", width: float = 0.8
) -> None:
    """Draw a line before each of these columns of cells."""
    axes.vlines(
        np.array(starts) - 0.5, 0, 1, colour, lw=width, transform=axes.get_xaxis_transform()
    )


def rule_rows(axes: Axes, starts: Sequence[int], colour: str = "white", width: float = 0.8) -> None:
    """Draw a line before each of these rows of cells."""
    axes.hlines(
        np.array(starts) - 0.5, 0, 1, colour, lw=width, transform=axes.get_yaxis_transform()
    )
