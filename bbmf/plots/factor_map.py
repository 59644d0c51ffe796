"""Each factor along the genome."""

from __future__ import annotations

from typing import TYPE_CHECKING

from matplotlib.figure import Figure

from bbmf.plots import canvas
from bbmf.plots.heatmap import label_cells
from bbmf.plots.loci import arrange
from bbmf.plots.style import colour_legend, styled
from bbmf.plots.tiles import chance_tiles
from bbmf.prose import percent

if TYPE_CHECKING:
    from bbmf.result import Fit


@styled
def genome(fit: Fit) -> Figure:
    """Factors × arms or other features, shaded by the chance that the factor holds each."""
    loci = arrange(fit)
    rank = len(fit.H)
    height = min(0.3 * rank, 3 + 0.11 * rank) + canvas.label_room(loci) + 1.0
    figure = canvas.fit_figure(fit, f"The chance that each factor holds each {loci.noun}", height)
    if not rank:
        return canvas.say_instead(figure, canvas.NO_FACTORS)
    axes = figure.subplots()
    tiles = chance_tiles(loci, fit.H_probability)
    canvas.draw_tiles(axes, tiles)
    canvas.rule_columns(axes, loci.chromosome_starts)
    canvas.rule_rows(axes, range(1, rank), width=2)
    canvas.label_loci(axes, loci)
    names = [f"{name} ({percent(share)})" for name, share in fit.factors["prevalence"].items()]
    label_cells(axes.yaxis, names, rank)
    if rank > 4:
        axes.set_ylabel("Factor (share of samples)")
    else:
        axes.set_title(
            "In brackets, the share of samples that carry the factor", loc="left", size=8
        )
    colour_legend(figure, tiles.key, columns=8)
    return figure
