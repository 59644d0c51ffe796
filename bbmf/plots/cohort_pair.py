"""A fit's factors beside those of a second cohort."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from bbmf.links.confirmation import answers
from bbmf.plots import canvas
from bbmf.plots.loci import arrange_to_name
from bbmf.plots.manuscript import PLAIN, Manuscript
from bbmf.plots.style import (
    DISTINCT,
    INK,
    MUTED,
    RULE,
    colour_legend,
    legend_below,
    literal,
    new_figure,
    smaller,
    styled,
)
from bbmf.plots.tiles import event_tiles
from bbmf.posterior.fit import Fit, tentative_factors
from bbmf.replication.compare import Replication


@styled
def replication(result: Replication, *, manuscript: Manuscript = PLAIN) -> Figure:
    """Each factor's link in the new cohort against the shuffles', and its two prevalences."""
    table = result.table
    height = 1.85 + 0.32 * len(table)
    figure = _figure(result, manuscript, "The first cohort's factors in the new cohort", height)
    if table.empty:
        return canvas.say_instead(figure, canvas.NO_FACTORS)
    score, link, share = figure.subplots(1, 3, sharey=True)
    rows = np.arange(len(table))
    link.hlines(rows, table["shuffled"], table["correlation"], RULE, lw=2)
    link.plot(table["shuffled"], rows, "|", color=MUTED, ms=11, mew=2, label="Shuffled cohorts")
    looks = {"yes": ("o", INK, "Replicates"), "no": ("o", "white", "Does not")}
    looks |= {} if table["tested"].all() else {"not tested": ("x", INK, "Not tested")}
    for answer, (mark, fill, label) in looks.items():
        for axes, column in ((score, "link_z"), (link, "correlation")):
            seen = table[column].where(answers(table) == answer)
            axes.plot(seen, rows, mark, color=INK, mfc=fill, label=label)
    score.axvline(0, color=MUTED, lw=0.8)
    score.set_xlabel("Links of its core, as a z")
    for row in rows[table["p"].isna()]:
        link.text(0.02, row, "not tested", color=MUTED, va="center", size=smaller(1))
    link.update_datalim([(0, 0), (1, 0)])
    link.set_xlabel("Median correlation\nbetween its chromosomes")
    cohorts = (("", "First", result.first), ("new_", "New", result.second))
    for side, (prefix, which, fit) in enumerate(cohorts):
        label = f"{which} cohort ({len(fit.dataset.rows):,})"
        middle, low, high = (table[f"{prefix}prevalence{end}"] for end in ("", "_low", "_high"))
        heights = rows + 0.3 * side - 0.15
        share.hlines(heights, low, high, DISTINCT[side])
        share.plot(middle, heights, "sD"[side], color=DISTINCT[side], ms=4, label=label)
    share.set(xlim=(0, None), xlabel="Estimated prevalence,\nwith 95% interval")
    share.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    score.set_yticks(rows, [_name(result.first, name, manuscript) for name in table.index])
    link.set_ylim(len(table) - 0.5, -0.5)
    link.autoscale_view(scaley=False)
    left, right = link.get_legend_handles_labels(), share.get_legend_handles_labels()
    legend_below(figure, left[0] + right[0], left[1] + right[1], 6)
    return figure


@styled
def matched_factors(result: Replication, *, manuscript: Manuscript = PLAIN) -> Figure:
    """What each factor holds, above its match, and then the new cohort's other factors."""
    first, positions = result.first, result.overlap.positions
    second = np.where(positions >= 0, result.second.H.to_numpy()[:, positions], np.nan)
    new = pd.DataFrame(second, result.second.H.index, first.H.columns)
    rows: list[pd.Series] = []
    starts = []
    for factor, match in result.table["match"].items():
        starts.append(len(rows))
        rows.append(first.H.loc[factor].rename(f"First: {_name(first, factor, manuscript)}"))
        if pd.notna(match):
            rows.append(new.loc[match].rename(f"New: {_name(result.second, match)}"))
    for factor in result.only_in_second:
        starts.append(len(rows))
        rows.append(new.loc[factor].rename(f"New only: {_name(result.second, factor)}"))
    loci = arrange_to_name(first)
    height = canvas.label_room(loci) + 1 + 0.22 * len(rows)
    sizes = [len(fit.dataset.rows) for fit in (first, result.second)]
    title = "The factors of the first cohort ({:,}) and the new one ({:,})".format(*sizes)
    figure = _figure(result, manuscript, title, height)
    if not rows:
        return canvas.say_instead(figure, "Neither fit has any factors.")
    axes, tiles = figure.subplots(), event_tiles(loci, pd.DataFrame(rows))
    canvas.draw_tiles(axes, tiles)
    canvas.rule_columns(axes, loci.chromosome_starts)
    canvas.rule_rows(axes, range(1, len(rows)))
    canvas.rule_rows(axes, starts[1:], INK)
    canvas.label_loci(axes, loci)
    axes.set_yticks(range(len(rows)), [row.name for row in rows])
    axes.tick_params(length=0, pad=2)
    colour_legend(figure, tiles.key, columns=8)
    return figure


def _name(fit: Fit, factor: str, manuscript: Manuscript = PLAIN) -> str:
    mark = ", tentative" * (factor in tentative_factors(fit))
    return literal(manuscript.factor(factor), 18) + mark


def _figure(result: Replication, manuscript: Manuscript, title: str, height: float) -> Figure:
    return new_figure(
        canvas.WIDTH, height, title, synthetic=result.synthetic, manuscript=manuscript
    )
