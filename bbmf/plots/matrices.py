"""The data, and the matrices W, H and Z that approximate them."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bbmf.base.prose import counted
from bbmf.plots import canvas
from bbmf.plots.heatmap import cluster_order, label_cells
from bbmf.plots.loci import arrange_to_name
from bbmf.plots.manuscript import PLAIN, Manuscript
from bbmf.plots.style import colour_legend, smaller, styled
from bbmf.plots.tiles import CARRIER, carrier_tiles, event_tiles, sample_order
from bbmf.posterior.fit import Fit, filled_factors

MOST_NAMED_SAMPLES = 30


@styled
def data(fit: Fit, *, manuscript: Manuscript = PLAIN) -> Figure:
    """The matrix that was fitted, with similar samples clustered together."""
    loci = arrange_to_name(fit)
    height = _samples_height(fit) + canvas.label_room(loci) + 0.8
    figure = canvas.fit_figure(fit, manuscript, "The calls that were fitted", height)
    axes = figure.subplots()
    X = fit.X.iloc[cluster_order(fit.X)]
    tiles = event_tiles(loci, X)
    canvas.draw_tiles(axes, tiles)
    canvas.rule_columns(axes, loci.chromosome_starts)
    canvas.label_loci(axes, loci)
    _label_samples(axes, X.index, "clustered")
    colour_legend(figure, tiles.key)
    return figure


@styled
def factorization(fit: Fit, *, manuscript: Manuscript = PLAIN) -> Figure:
    """The point estimate, laid out as a product: H above Z, and W to its left."""
    loci = arrange_to_name(fit)
    factors = filled_factors(fit)
    rank = len(factors)
    side = float(np.clip(0.15 * rank, 0.25, 2.2))
    height = _samples_height(fit) + side + canvas.label_room(loci) + 1.3
    figure = canvas.fit_figure(
        fit, manuscript, "The factorization, W ∘ H = Z", height, names_factors=True
    )
    if not rank:
        return canvas.say_instead(figure, canvas.NO_FACTORS)
    across = min(2.2, side / 0.6) if manuscript.is_narrow else side
    panels = figure.subplot_mosaic(
        ".H;WZ", width_ratios=[across + 0.2, 7 - across], height_ratios=[side, _samples_height(fit)]
    )
    order = sample_order(fit)
    Z = event_tiles(loci, fit.Z.iloc[order])
    canvas.draw_tiles(panels["W"], carrier_tiles(fit.W[factors].iloc[order]))
    canvas.draw_tiles(panels["H"], event_tiles(loci, fit.H.loc[factors]))
    canvas.draw_tiles(panels["Z"], Z)
    for name in "HZ":
        canvas.rule_columns(panels[name], loci.chromosome_starts)
    panels["W"].set_title("W", loc="left")
    panels["H"].set_title("H: what each factor holds", loc="left")
    panels["Z"].set_title("Z: what the factors cover", loc="left")
    names = canvas.factor_labels(fit, manuscript)
    label_cells(
        panels["W"].xaxis,
        names,
        min(22, canvas.room_for_names(panels["W"]) + 1),
        rotation=90,
        size=smaller(2),
    )
    label_cells(panels["H"].yaxis, names, 22, size=smaller(2))
    _label_samples(panels["W"], fit.X.index[order], "by factor")
    canvas.label_loci(panels["Z"], loci)
    colour_legend(figure, {"W = 1": CARRIER, **Z.key}, columns=6)
    return figure


def _samples_height(fit: Fit) -> float:
    return float(np.clip(0.16 * len(fit.X), 1.2, 4.6))


def _label_samples(axes: Axes, samples: pd.Index, order: str) -> None:
    if len(samples) <= MOST_NAMED_SAMPLES:
        label_cells(axes.yaxis, samples, MOST_NAMED_SAMPLES, size=smaller(2))
        axes.set_ylabel("Sample")
    else:
        axes.set_ylabel(f"{counted(len(samples), 'sample')}, {order}")
