"""The whole atlas as one figure."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from bbmf.atlas.arm_events import EVENTS, as_rows
from bbmf.atlas_build.evidence import FAILED, REPLICATED, UNTESTED
from bbmf.plots import canvas
from bbmf.plots.heatmap import draw_heatmap
from bbmf.plots.style import BLANK, INK, MUTED, legend_below, new_figure, smaller, styled
from bbmf.plots.tiles import COLOURS, PALE_COLOURS

_MARKS: dict[str, dict[str, Any]] = {
    REPLICATED: {"marker": "o", "color": INK},
    FAILED: {"marker": "x", "color": INK},
    UNTESTED: {"marker": "o", "color": MUTED, "mew": 0.5, "mfc": "white"},
}


@styled
def atlas_map(entries: pd.DataFrame) -> Figure:
    """Entries × arms, with each entry's cancers and what a second cohort said of it."""
    title = f"The atlas, version {entries['version'].iloc[0]}: {len(entries)} named factors"
    figure = new_figure(canvas.WIDTH, 1.6 + 0.135 * len(entries), title)
    axes, arms = figure.subplots(), EVENTS.drop_duplicates("locus")
    codes, key = np.zeros((len(entries), len(arms)), int), {}
    for part, colours in (("core", COLOURS), ("periphery", PALE_COLOURS)):
        for kind in ("gain", "loss"):
            key[f"{kind.capitalize()}, in the {part}"] = colours[kind]
            codes[as_rows(entries[part]).loc[:, EVENTS["kind"] == kind].to_numpy()] = len(key)
    draw_heatmap(axes, codes, [BLANK, *key.values()], (-0.5, len(key) + 0.5))
    rows, first_cancers = np.arange(len(entries)), entries["cancers"].str.split().str[0]
    canvas.rule_columns(axes, np.flatnonzero(~arms["chromosome"].duplicated())[1:])
    canvas.rule_rows(axes, rows[1:])
    canvas.rule_rows(axes, rows[~first_cancers.duplicated()][1:], INK, 0.3)
    handles: list[Patch | Line2D] = [Patch(facecolor=colour) for colour in key.values()]
    for verdict, mark in _MARKS.items():
        its = rows[entries["replication"] == verdict]
        handles += axes.plot(np.full(len(its), len(arms) + 0.2), its, ls="", ms=3.5, **mark)
    axes.set(xlim=(-0.5, len(arms) + 0.9), ylim=(len(rows) - 0.5, -0.5))
    axes.set_xticks(range(len(arms)), arms["locus"], rotation=90, size=smaller(2))
    axes.set_yticks(rows, entries["entry"], size=smaller(2))
    shares = axes.secondary_yaxis("right")
    shares.set_yticks(rows, entries["cancers"], size=smaller(2))
    for side in (axes, shares):
        side.tick_params(length=0, pad=2)
        side.spines[:].set_visible(False)
    axes.tick_params(labeltop=True)
    legend_below(figure, handles, [*key, *map(str.capitalize, _MARKS)], 4)
    return figure
