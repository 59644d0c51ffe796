"""The true H above each method's H."""

from matplotlib.figure import Figure

from bbmf.model.factors import factor_names
from bbmf.paper.figures.panels import PAGE_WIDTH, binary_legend, label_arms, label_middles, panel
from bbmf.paper.figures.parts import lettered, page, parts
from bbmf.paper.published import METHODS
from bbmf.paper.study import Study


@lettered
def aligned_factors(title: str, *studies: Study) -> Figure:
    figure = page(PAGE_WIDTH + 0.4, 8, title)
    for part, study in parts(figure, {study.name: study for study in studies}, stacked=False):
        panels = {"Truth": study.truth.H} | {method: study.aligned_H(method) for method in METHODS}
        column = part.subplots(len(panels))
        for axes, (name, H) in zip(column, panels.items(), strict=True):
            panel(axes, H, name)
            label_middles(axes.yaxis, factor_names(len(H)), most=6)
            axes.set_ylabel("Factor")
            label_arms(axes, study.X.columns, "Arm" if axes is column[-1] else "")
    binary_legend(figure)
    return figure
