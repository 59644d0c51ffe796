"""How like the true factors each method's factors are."""

import numpy as np
from matplotlib.figure import Figure

from bbmf.paper.figures.parts import page, parts
from bbmf.paper.published import METHODS
from bbmf.paper.study import Study
from bbmf.plots.heatmap import draw_heatmap, label_cells
from bbmf.plots.style import INK, styled
from bbmf.posterior.fit import factor_names

MOST_NUMBERED = 8


@styled
def jaccard_matrices(title: str, *studies: Study) -> Figure:
    figure = page(9.8, 7.4, title)
    for part, study in parts(figure, {study.name: study for study in studies}, stacked=True):
        row = part.subplots(1, len(METHODS))
        for axes, method in zip(row, METHODS, strict=True):
            S = study.similarity(method)
            scale = draw_heatmap(axes, S, "Blues")
            for axis in (axes.xaxis, axes.yaxis):
                label_cells(axis, factor_names(len(S)), most=MOST_NUMBERED)
            axes.set_title(f"{method}: AFAS {S.diagonal().mean():.2f}")
            axes.set_xlabel("Estimated factor, aligned")
            if len(S) <= MOST_NUMBERED:
                for (y, x), value in np.ndenumerate(S):
                    colour = "white" if value > 0.6 else INK
                    size = min(9, 48 / len(S))
                    axes.text(x, y, f"{value:.2f}", c=colour, size=size, ha="center", va="center")
        row[0].set_ylabel("True factor")
        part.colorbar(scale, ax=row, label="Jaccard index", pad=0.02)
    return figure
