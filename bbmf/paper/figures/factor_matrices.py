"""The true H above each method's H."""

from matplotlib.figure import Figure

from bbmf.paper.figures.panels import binary_legend, binary_panel, label_arms
from bbmf.paper.figures.parts import page, parts
from bbmf.paper.published import METHODS
from bbmf.paper.study import Study
from bbmf.plots.heatmap import label_cells
from bbmf.plots.style import styled
from bbmf.posterior.fit import factor_names


@styled
def aligned_factors(title: str, *studies: Study) -> Figure:
    figure = page(10.8, 7, title)
    for part, study in parts(figure, {study.name: study for study in studies}, stacked=False):
        panels = {"Truth": study.truth.H} | {method: study.aligned_H(method) for method in METHODS}
        column = part.subplots(len(panels))
        for axes, (name, H) in zip(column, panels.items(), strict=True):
            binary_panel(axes, H, name)
            label_cells(axes.yaxis, factor_names(len(H)), most=6)
            axes.set_ylabel("Factor")
        label_arms(column[-1], study.X.columns)
    binary_legend(figure)
    return figure
