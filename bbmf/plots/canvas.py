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
    from bbmf.posterior.fit import Fit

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
    if any(at and not arm for at, arm in zip(loci.chromosomes, loci.arms, strict=True)):
        _label_chromosomes(axes, loci)


def _label_chromosomes(axes: Axes, loci: Loci) -> None:
    """A region's name need not say where it lies, so the chromosomes get an axis above."""
    edges = np.array([0, *loci.chromosome_starts, len(loci.names)])
    top = axes.secondary_xaxis("top")
    middles, names = (edges[:-1] + edges[1:] - 1) / 2, np.array(loci.chromosomes)[edges[:-1]]
    # Each name needs about a fiftieth of the axis.
    has_room = np.diff(middles, prepend=-np.inf) > len(loci.names) / 50
    top.set_xticks(middles[has_room], names[has_room], size=7)
    top.set_xlabel("Chromosome", size=7)
    top.tick_params(length=0, pad=2)
    top.spines[:].set_visible(False)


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
