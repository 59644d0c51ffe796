"""Each stratum's factors, and the events that are merely common in it."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from bbmf.plots import canvas
from bbmf.plots.heatmap import draw_heatmap, label_cells
from bbmf.plots.loci import Loci, arrange_to_name
from bbmf.plots.manuscript import PLAIN, Manuscript
from bbmf.plots.style import BLANK, INK, colour_legend, smaller, styled
from bbmf.plots.tiles import CARRIER, factor_tiles
from bbmf.posterior.fit import Fit, filled_factors

MOST_FACTORS_IN_FIGURES = 24


@styled
def strata(fit: Fit, *, manuscript: Manuscript = PLAIN) -> Figure:
    """Strata × factors, and strata × loci. A fit without strata gets a figure that says so."""
    loci, names = arrange_to_name(fit), fit.stratum_events["stratum"].unique()
    panels = 1 + (len(fit.strata) > 0)
    height = panels * (0.75 + 0.15 * min(len(names), canvas.MOST_NAMED)) + canvas.label_room(loci)
    figure = canvas.fit_figure(
        fit,
        manuscript,
        "Factors and common events, by stratum",
        height + 0.9,
        names_factors=panels > 1,
    )
    if not len(names):
        return canvas.say_instead(figure, "The fit has no strata.")
    *upper, lower = figure.subplots(panels, squeeze=False)[:, 0]
    for axes in upper:
        _draw_prevalences(axes, fit, manuscript)
    colour_legend(figure, _draw_events(lower, fit, loci), columns=8)
    return figure


def _draw_prevalences(axes: Axes, fit: Fit, manuscript: Manuscript) -> None:
    factors = filled_factors(fit)
    shares, holds = (
        fit.strata.pivot(index="stratum", columns="factor", values=name)[factors]
        for name in ("prevalence", "holds")
    )
    draw_heatmap(axes, shares, LinearSegmentedColormap.from_list("", [BLANK, CARRIER]))
    rows, columns = (holds == "yes").to_numpy().nonzero()
    has_room = len(factors) <= MOST_FACTORS_IN_FIGURES / (2 if manuscript.is_narrow else 1)
    has_room &= len(shares) <= canvas.MOST_NAMED
    axes.plot(
        columns - 0.35 * has_room, rows, "wo", scalex=False, scaley=False, ms=3.5, mew=0.5, mec=INK
    )
    for (row, column), share in np.ndenumerate(shares.to_numpy() if has_room else []):
        colour = "white" if share > 0.5 else INK
        text = axes.text(column, row, f"{100 * share:.0f}", ha="center", va="center", color=colour)
        text.set(size=smaller(2), in_layout=False)
    canvas.rule_columns(axes, range(1, len(factors)), width=2)
    turn = 90 if manuscript.factor_names else 0
    label_cells(
        axes.xaxis, canvas.factor_labels(fit, manuscript), 32, size=smaller(2), rotation=turn
    )
    _label_strata(axes, shares.index)
    gap = "\n" if manuscript.is_narrow else " "
    title = f"Estimated prevalence (%).{gap}A dot: the factor holds within the stratum."
    axes.set_title(title, loc="left", size=smaller(1))


def _draw_events(axes: Axes, fit: Fit, loci: Loci) -> dict[str, str]:
    shares = fit.stratum_events["outside_factors"].to_numpy().reshape(-1, fit.X.shape[1])
    tiles = factor_tiles(loci, pd.DataFrame(shares), pd.DataFrame(0 * shares))[0]
    canvas.draw_tiles(axes, tiles)
    canvas.rule_columns(axes, loci.chromosome_starts)
    canvas.label_loci(axes, loci)
    _label_strata(axes, fit.dataset.strata)
    axes.set_title("Merely common: events outside any factor", loc="left", size=smaller(1))
    return tiles.key


def _label_strata(axes: Axes, names: pd.Index) -> None:
    label_cells(axes.yaxis, names, canvas.MOST_NAMED, size=smaller(2))
    if len(names) <= canvas.MOST_NAMED:
        canvas.rule_rows(axes, range(1, len(names)))
