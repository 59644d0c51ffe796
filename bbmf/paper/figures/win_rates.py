"""How often one method beats another on the same replicate."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from bbmf.paper.figures.method_styles import COLOURS, by_scenario, name_rows
from bbmf.paper.figures.parts import page, parts
from bbmf.plots.style import MUTED, colour_legend, styled


@styled
def win_rates(title: str, rates: pd.DataFrame) -> Figure:
    figure = page(10, 5, title)
    contenders = list(rates["method"].unique())
    for part, duels in parts(figure, by_scenario(rates), stacked=False):
        axes = part.subplots()
        for method, its in duels.groupby("method"):
            offset = 0.22 * (contenders.index(method) - (len(contenders) - 1) / 2)
            y = its["rival"].map(list(COLOURS).index) + offset
            axes.hlines(y, its["win_rate_low"], its["win_rate_high"], color=COLOURS[method])
            axes.plot(its["win_rate"], y, "o", c=COLOURS[method], ms=5)
        axes.axvline(0.5, c=MUTED, ls="--", lw=0.8)
        name_rows(axes, list(COLOURS))
        axes.set(xlim=(-0.03, 1.03), ylabel="Against")
        axes.set_xlabel("Replicates with the lower error rate (95% interval)")
        axes.xaxis.set_major_formatter(PercentFormatter(1))
    colour_legend(figure, {method: COLOURS[method] for method in contenders})
    return figure
