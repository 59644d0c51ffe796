"""Each factor along the genome."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bbmf.base.prose import percent
from bbmf.outcomes.associations import Associations
from bbmf.plots import canvas
from bbmf.plots.loci import arrange_to_name
from bbmf.plots.manuscript import PLAIN, Manuscript
from bbmf.plots.style import INK, colour_legend, literal, smaller, styled
from bbmf.plots.tiles import factor_tiles, shares_shown
from bbmf.posterior.fit import Fit, filled_factors

TITLE = "What the carriers of each factor show"


@styled
def genome(
    fit: Fit, associations: Associations | None = None, *, manuscript: Manuscript = PLAIN
) -> Figure:
    """Factors × arms or other features, shaded by the share of its carriers that show each.

    The result of `bbmf.associate` adds the group of samples that each factor marks most clearly.
    """
    loci, factors = arrange_to_name(fit), filled_factors(fit)
    rank = len(factors)
    height = 0.3 + 0.27 * rank if manuscript.is_narrow else min(0.25 * rank, 2 + 0.11 * rank)
    height += canvas.label_room(loci) + 1.1
    figure = canvas.fit_figure(
        fit, manuscript, TITLE, height, canvas.width_for(loci), names_factors=True
    )
    if not rank:
        return canvas.say_instead(figure, canvas.NO_FACTORS)
    axes = figure.subplots()
    tiles, held = factor_tiles(loci, shares_shown(fit, "carriers").loc[factors], fit.H.loc[factors])
    canvas.draw_tiles(axes, tiles)
    rows, columns = held.nonzero()
    size = min(3.5, 2.5 * canvas.room_for_names(axes) / len(loci.names))
    axes.plot(columns, rows, "wo", scalex=False, scaley=False, ms=size, mew=size / 7, mec=INK)
    canvas.rule_columns(axes, loci.chromosome_starts)
    canvas.rule_rows(axes, range(1, rank), width=2)
    canvas.label_loci(axes, loci)
    shares = fit.factors.loc[factors, "prevalence"]
    longest, gap = (13, "\n") if manuscript.is_narrow else (16 if manuscript.inches else 22, " ")
    names = [
        f"{literal(name, longest)}{gap}({percent(share)})"
        for name, share in zip(canvas.factor_labels(fit, manuscript), shares, strict=True)
    ]
    axes.set_yticks(range(rank), names, size=smaller(1 + manuscript.is_narrow))
    axes.tick_params(length=0, pad=2)
    notes = [f"A dot: the factor holds it.{gap}In brackets: its estimated prevalence."]
    groups = _enriched_groups(factors, manuscript.relabel(associations)) if associations else {}
    if manuscript.is_narrow:
        notes += [
            f"{literal(manuscript.factor(name), 13)} is in {group}"
            for name, group in groups.items()
        ]
        figure.set_figheight(figure.get_figheight() + 0.09 * len(notes))
    elif groups:
        _name_groups(axes, factors, groups)
    axes.set_title("\n".join(notes), loc="left", size=smaller(1 + manuscript.is_narrow))
    colour_legend(figure, tiles.key, columns=8)
    return figure


def _enriched_groups(factors: pd.Index, associations: Associations) -> dict[str, str]:
    """For each factor, its strongest discovery among the groups in which it is commoner."""
    found = associations.enrichments.query("odds_ratio > 1").dropna(subset="level")
    # That a factor is common among most samples, as in all without a translocation, says least.
    is_majority = (2 * found["level_samples"] > found["samples"]).to_numpy()
    best = (
        found.iloc[is_majority.argsort(kind="stable")].drop_duplicates("factor").set_index("factor")
    )
    return {
        row.Index: f"{percent(row.level_share)} of {literal(row.column, 18)} = "
        + literal(row.level, 16)
        for row in best.loc[factors.intersection(best.index)].itertuples()
    }


def _name_groups(axes: Axes, factors: pd.Index, groups: dict[str, str]) -> None:
    side = axes.secondary_yaxis("right")
    side.set_yticks(factors.get_indexer(list(groups)), list(groups.values()), size=smaller(2))
    side.tick_params(length=0)
    side.spines[:].set_visible(False)
    heading = axes.annotate(
        "Enriched: estimated in", (1, 1), (3.5, 6), "axes fraction", "offset points"
    )
    heading.set(size=smaller(1))
