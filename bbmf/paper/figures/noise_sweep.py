"""Each method's scores as the noise grows."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from bbmf.paper.figures.method_styles import AXIS_LABELS, COLOURS, by_scenario
from bbmf.paper.figures.parts import page, parts
from bbmf.plots.style import colour_legend, styled


@styled
def noise_sweep(title: str, summary: pd.DataFrame) -> Figure:
    figure = page(10, 7.5, title)
    for part, rows in parts(figure, by_scenario(summary), stacked=False):
        column = part.subplots(2, sharex=True)
        for axes, measure in zip(column, ("error_rate", "afas"), strict=True):
            for method, levels in rows[rows["measure"] == measure].groupby("method"):
                levels = levels.sort_values("condition")
                noise, colour = levels["condition"], COLOURS[method]
                axes.plot(noise, levels["median"], "o-", c=colour, lw=1.3, ms=3.5)
                band = levels["median_low"], levels["median_high"]
                axes.fill_between(noise, *band, fc=colour, alpha=0.12)
            axes.set_ylabel(f"{AXIS_LABELS[measure]}: median, 95% interval")
            axes.grid()
        column[-1].set_xlabel("Cells flipped")
        column[-1].xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    colour_legend(figure, COLOURS, columns=len(COLOURS))
    return figure
