"""Which factors occur together."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from bbmf.analysis.cooccurrence import factor_pairs
from bbmf.base.prose import ratio
from bbmf.plots import canvas
from bbmf.plots.heatmap import label_cells
from bbmf.plots.style import INK, MUTED, styled
from bbmf.posterior.fit import Fit, filled_factors

_DOUBLINGS = 4  # the colours end at odds ratios of 16 and 1/16
_MOST_IN_FULL = 7
_MOST_WITH_RATIOS = 24


@styled
def cooccurrence(fit: Fit) -> Figure:
    """The odds ratio of each pair of factors, coloured where its 95% interval excludes 1."""
    factors = filled_factors(fit)
    side = float(np.clip(0.95 * len(factors), 3.4, 7.2))
    figure = canvas.fit_figure(fit, "Pairs of factors", side, side + 1.3)
    if len(factors) < 2:
        return canvas.say_instead(figure, "There are fewer than two factors to compare.")
    pairs = factor_pairs(fit).dropna()
    columns = factors.get_indexer(pairs["factor_a"])
    rows = factors.get_indexer(pairs["factor_b"]) - 1
    clear = pairs["clear"].to_numpy(bool)
    shown = np.full((len(factors) - 1,) * 2, np.nan)
    shown[rows, columns] = np.log2(pairs["odds_ratio"].to_numpy(float)) * clear

    axes = figure.subplots()
    edges = np.arange(len(factors)) - 0.5
    cells = axes.pcolormesh(edges, edges, shown, cmap="BrBG", ec="white")
    cells.set_clim(-_DOUBLINGS, _DOUBLINGS)
    axes.invert_yaxis()
    axes.spines[:].set_visible(False)
    in_full = len(factors) <= _MOST_IN_FULL
    label_cells(axes.xaxis, factors[:-1], 32, rotation=0 if in_full else 90)
    label_cells(axes.yaxis, factors[1:], 32)
    if len(factors) <= _MOST_WITH_RATIOS:
        for pair, row, column, is_clear in zip(
            pairs.itertuples(), rows, columns, clear, strict=True
        ):
            detail = f"\n{ratio(pair.low)} to {ratio(pair.high)}\n{pair.both:,} with both"
            colour = "white" if abs(shown[row, column]) > 2.4 else INK if is_clear else MUTED
            label = ratio(pair.odds_ratio) + detail * in_full
            text = axes.text(column, row, label, ha="center", va="center", color=colour)
            text.set(size=8 if in_full else 6, in_layout=False)
    bar = figure.colorbar(cells, shrink=min(1, 3 / side), label="Odds ratio", extend="both")
    bar.set_ticks(
        [-4, -2, 0, 2, 4], labels=["1/16: apart", "1/4", "1, or unclear", "4", "16: together"]
    )
    return figure
