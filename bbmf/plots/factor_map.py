"""Each factor along the genome."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bbmf.base.prose import percent
from bbmf.plots import canvas
from bbmf.plots.heatmap import label_cells
from bbmf.plots.loci import arrange
from bbmf.plots.style import colour_legend, literal, styled
from bbmf.plots.tiles import chance_tiles
from bbmf.posterior.fit import Fit, filled_factors

if TYPE_CHECKING:
    from bbmf.analysis.associations import Associations


@styled
def genome(fit: Fit, associations: Associations | None = None) -> Figure:
    """Factors × arms or other features, shaded by the chance that the factor holds each.

    The result of `bbmf.associate` adds the group of samples that each factor marks most clearly.
    """
    loci, factors = arrange(fit), filled_factors(fit)
    rank = len(factors)
    height = min(0.25 * rank, 2 + 0.11 * rank) + canvas.label_room(loci) + 1.1
    figure = canvas.fit_figure(fit, f"The chance that each factor holds each {loci.noun}", height)
    if not rank:
        return canvas.say_instead(figure, canvas.NO_FACTORS)
    axes = figure.subplots()
    tiles = chance_tiles(loci, fit.H_probability.loc[factors])
    canvas.draw_tiles(axes, tiles)
    canvas.rule_columns(axes, loci.chromosome_starts)
    canvas.rule_rows(axes, range(1, rank), width=2)
    canvas.label_loci(axes, loci)
    shares = fit.factors.loc[factors, "prevalence"]
    label_cells(axes.yaxis, [f"{name} ({percent(share)})" for name, share in shares.items()], rank)
    axes.set_title("In brackets, the share of samples that carry the factor", loc="left", size=8)
    if associations:
        _name_groups(axes, factors, associations)
    colour_legend(figure, tiles.key, columns=8)
    return figure


def _name_groups(axes: Axes, factors: pd.Index, associations: Associations) -> None:
    """Beside each factor, its strongest discovery among the groups in which it is commoner."""
    found = associations.enrichments.query("odds_ratio > 1").dropna(subset="level")
    best = found[found["factor"].isin(factors)].drop_duplicates("factor")
    if best.empty:
        return
    is_mixed = best["column"].nunique() > 1
    names = [
        f"{literal(row.column, 12)}: " * is_mixed
        + f"{literal(row.level, 16)} ({percent(row.level_share)})"
        for row in best.itertuples()
    ]
    side = axes.secondary_yaxis("right")
    side.set_yticks(factors.get_indexer(best["factor"]), names)
    side.tick_params(length=0)
    side.spines[:].set_visible(False)
    heading = "Enriched in" + ("" if is_mixed else f"\n{literal(best['column'].iloc[0], 16)}")
    axes.annotate(
        heading, (1, 1), (3.5, 6), "axes fraction", "offset points", size=8, weight="bold"
    )
