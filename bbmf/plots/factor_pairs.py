"""Which factors occur together."""

import numpy as np
from matplotlib.figure import Figure

from bbmf.base.prose import ratio
from bbmf.outcomes.cooccurrence import factor_pairs
from bbmf.plots import canvas
from bbmf.plots.heatmap import label_cells
from bbmf.plots.manuscript import PLAIN, Manuscript
from bbmf.plots.style import INK, MUTED, literal, smaller, styled
from bbmf.posterior.fit import Fit, filled_factors

_DOUBLINGS = 4  # the colours end at odds ratios of 16 and 1/16
# The side that a cell needs, in sizes of the text, for its ratio and for three lines.
_ROOM_FOR_RATIO, _ROOM_FOR_ALL = 2.4, 7.5


@styled
def cooccurrence(fit: Fit, *, manuscript: Manuscript = PLAIN) -> Figure:
    """The odds ratio of each pair of factors, coloured where its 95% interval excludes 1."""
    factors = filled_factors(fit)
    side = float(np.clip(0.95 * len(factors), 3.4, 7.2))
    figure = canvas.fit_figure(
        fit, manuscript, "Pairs of factors", side, side + 1.3, names_factors=len(factors) > 1
    )
    if len(factors) < 2:
        return canvas.say_instead(figure, "There are fewer than two factors to compare.")
    pairs = factor_pairs(fit).dropna()
    if pairs.empty:
        return canvas.say_instead(figure, "The factors have too few carriers to compare.")
    if manuscript.inches:
        figure.set_figheight(min(0.85 * manuscript.inches, figure.get_figheight()))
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
    names = canvas.factor_labels(fit, manuscript)
    longest = max(len(literal(name)) for name in names)
    room = (figure.get_figwidth() * 72 / smaller(0) - 11 - 0.5 * longest) / (len(factors) - 1)
    in_full, most = room >= _ROOM_FOR_ALL, min(32, int(room * len(factors)))
    label_cells(axes.xaxis, names[:-1], most, rotation=0 if room > 2 + 0.6 * longest else 90)
    label_cells(axes.yaxis, names[1:], most)
    if room >= _ROOM_FOR_RATIO:
        for pair, row, column, is_clear in zip(
            pairs.itertuples(), rows, columns, clear, strict=True
        ):
            detail = f"\n{ratio(pair.low)} to {ratio(pair.high)}\n{pair.both:,} with both"
            colour = "white" if abs(shown[row, column]) > 2.4 else INK if is_clear else MUTED
            label = ratio(pair.odds_ratio) + (detail if in_full else "")
            text = axes.text(column, row, label, ha="center", va="center", color=colour)
            text.set(size=smaller(1) if in_full else max(5, smaller(3)), in_layout=False)
    bar = figure.colorbar(cells, shrink=min(1, 3 / side), label="Odds ratio", extend="both")
    bar.set_ticks(
        [-4, -2, 0, 2, 4], labels=["1/16: apart", "1/4", "1, or unclear", "4", "16: together"]
    )
    return figure
