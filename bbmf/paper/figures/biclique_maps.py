"""Each factor as a heatmap of all samples by all arms, black where it joins the two."""

import math

import numpy as np
from matplotlib.figure import Figure

from bbmf.base.prose import counted
from bbmf.dataset.features import genome_order
from bbmf.paper.figures.panels import PAGE_WIDTH, label_arms, panel
from bbmf.paper.figures.parts import lettered, page
from bbmf.paper.study import Study
from bbmf.plots.style import MUTED, colour_legend

PER_ROW = 2


@lettered
def heatmaps(title: str, study: Study) -> Figure:
    bicliques, fit = study.bicliques(), study.fit
    arms = fit.H.columns[genome_order(fit.features)]
    columns, rows = min(PER_ROW, len(bicliques)), math.ceil(len(bicliques) / PER_ROW)
    figure = page(PAGE_WIDTH, 1 + 4 * rows, f"{title}. {study.name}")
    for number, (factor, samples, features) in enumerate(bicliques, start=1):
        axes, held = figure.add_subplot(rows, columns, number), arms.isin(features)
        size = f"{counted(len(samples), 'sample')} × {counted(len(features), 'arm')}"
        saved_as = "" if factor == f"F{number}" else f" ({factor} in the fit's files)"
        edges = np.outer(fit.W.index.isin(samples), held)
        panel(axes, edges, f"C{number}: {size if samples else 'empty'}{saved_as}")
        axes.set_ylabel(counted(len(edges), "sample"))
        label_arms(axes, arms)
        for position, name in zip(axes.get_xticks(), axes.get_xticklabels(), strict=True):
            name.set(**{"weight": "bold"} if held[int(position)] else {"color": MUTED})
    colour_legend(figure, {"outside the biclique": "cyan", "in the biclique": "black"})
    return figure
