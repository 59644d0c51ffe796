"""The frame of a cohort's figure: its title, its axis of loci, and its empty state."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bbmf.plots.heatmap import draw_heatmap, label_cells
from bbmf.plots.loci import MOST_NAMED, Loci
from bbmf.plots.manuscript import Manuscript
from bbmf.plots.style import MUTED, RULE, literal, new_figure, smaller
from bbmf.plots.tiles import Tiles
from bbmf.posterior.fit import Fit, filled_factors, tentative_factors

WIDTH = 8.5
NO_FACTORS = "The fit has no factors."
_INCHES_PER_LETTER = 0.065


def fit_figure(
    fit: Fit,
    manuscript: Manuscript,
    title: str,
    height: float,
    width: float = WIDTH,
    *,
    names_factors: bool = False,
) -> Figure:
    return new_figure(
        width,
        height,
        title,
        synthetic=bool(fit.summary.get("synthetic")),
        tentative=tentative_factors(fit) if names_factors else (),
        manuscript=manuscript,
    )


def factor_labels(fit: Fit, manuscript: Manuscript) -> list[str]:
    """Of the filled factors, with a star on each tentative one."""
    tentative = tentative_factors(fit)
    return [manuscript.factor(name, tentative) for name in filled_factors(fit)]


def room_for_names(axes: Axes) -> int:
    """About how many upright names fit along the x axis."""
    points = axes.bbox.width / axes.figure.dpi * 72
    # The layout will widen the axes, whose margins are still matplotlib's generous ones.
    most = round(MOST_NAMED * max(axes.figure.bbox.width / axes.figure.dpi / WIDTH, 1))
    return min(most, int(1.15 * points / smaller(2)))


def width_for(loci: Loci) -> float:
    """Peaks and genes are all named, so many of them widen a figure."""
    return WIDTH * max(loci.has_drivers * len(loci.names) / MOST_NAMED, 1)


def say_instead(figure: Figure, message: str) -> Figure:
    """Make a figure that has nothing to draw say why."""
    figure.set_figheight(1.2)
    axes = figure.subplots()
    axes.set_axis_off()
    axes.text(0, 0.5, message, color=MUTED, size=smaller(-1), wrap=True)
    return figure


def draw_tiles(axes: Axes, tiles: Tiles, *, transpose: bool = False) -> None:
    codes = tiles.codes.T if transpose else tiles.codes
    draw_heatmap(axes, codes, tiles.palette, (-0.5, len(tiles.palette) - 0.5))


def label_loci(axes: Axes, loci: Loci) -> None:
    """Name the loci along the x axis. For peaks and genes the type shrinks, up to a point."""
    room = room_for_names(axes)
    most = len(loci.names) if loci.has_drivers and len(loci.names) < 1.5 * room else room
    label_cells(axes.xaxis, loci.names, most, rotation=90, size=smaller(2) * min(room / most, 1))
    axes.set(xlim=(-0.5, len(loci.names) - 0.5), xlabel=loci.noun.capitalize())
    if loci.has_regions:
        _label_chromosomes(axes, loci)


def _label_chromosomes(axes: Axes, loci: Loci) -> None:
    """A region's name need not say where it lies, so the chromosomes get an axis below."""
    edges = np.array([0, *loci.chromosome_starts, len(loci.names)])
    below = axes.secondary_xaxis("bottom")
    middles, names = (edges[:-1] + edges[1:] - 1) / 2, np.array(loci.chromosomes)[edges[:-1]]
    # A name of two digits is wider than an upright one.
    needed, last, has_room = 1.5 * len(loci.names) / room_for_names(axes), -np.inf, []
    for middle in middles:
        has_room.append(middle - last >= needed)
        last = middle if has_room[-1] else last
    below.set_xticks(middles[has_room], names[has_room], size=smaller(2))
    below.set_xticks(edges - 0.5, minor=True)
    tallest = max(name.get_window_extent().height for name in axes.get_xticklabels())
    depth = tallest * 72 / axes.figure.dpi + 5
    below.tick_params(length=0, pad=depth)
    below.tick_params(which="minor", length=depth + smaller(2), color=RULE)
    below.set_xlabel(f"{loci.noun.capitalize()}, and its chromosome")
    axes.set_xlabel("")
    below.spines[:].set_visible(False)


def label_room(loci: Loci) -> float:
    """The inches that `label_loci` needs below the axis."""
    return (
        0.3
        + 0.15 * loci.has_regions
        + _INCHES_PER_LETTER * max(len(literal(name)) for name in loci.names)
    )


def rule_columns(
    axes: Axes, starts: Sequence[int] | np.ndarray, colour: str = "white", width: float = 0.8
) -> None:
    """Draw a line before each of these columns of cells."""
    axes.vlines(
        np.array(starts) - 0.5, 0, 1, colour, lw=width, transform=axes.get_xaxis_transform()
    )


def rule_rows(
    axes: Axes, starts: Sequence[int] | np.ndarray, colour: str = "white", width: float = 0.8
) -> None:
    """Draw a line before each of these rows of cells."""
    axes.hlines(
        np.array(starts) - 0.5, 0, 1, colour, lw=width, transform=axes.get_yaxis_transform()
    )
