"""A clustered matrix beside what the methods rebuild of it."""

from collections.abc import Callable, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from bbmf.paper.figures.panels import (
    BINARY,
    MATRIX_HEIGHT,
    MATRIX_WIDTH,
    Order,
    binary_legend,
    binary_panel,
    label_arms,
)
from bbmf.paper.figures.parts import page, parts
from bbmf.paper.published import METHODS
from bbmf.paper.study import Study
from bbmf.plots.heatmap import draw_heatmap
from bbmf.plots.style import colour_legend, styled

Panels = dict[str, Any]

DIFFERENCES = {"−1: a true 1 is missed": "red", "0: correct": "cyan", "+1: a 1 is added": "black"}


@styled
def motivation(title: str, cohort: Study) -> Figure:
    """BMF's product passes 1 where its factors overlap, so its scale goes on from black to red."""
    order, graded = Order.clustering(cohort.X), cohort.graded_reconstruction()
    figure, (data, asso, bmf) = _beside_data(title, cohort, order, panels=3, key_width=0.9)
    binary_panel(asso, order.apply(cohort.estimate("Asso").Z), "Asso")
    top = max(2, round(graded.max()))
    stops = [(0, BINARY["0"]), (1 / top, BINARY["1"]), (1, "red")]
    colours = LinearSegmentedColormap.from_list("graded", stops)
    scale = draw_heatmap(bmf, order.apply(graded), colours, (0, top))
    bmf.set_title("BMF")
    figure.colorbar(scale, ax=bmf, label="BMF's product WH", shrink=0.6, ticks=range(top + 1))
    _label_clustered([data, asso, bmf], cohort, order)
    return figure


@styled
def of_cohort(title: str, cohort: Study) -> Figure:
    order = Order.clustering(cohort.X)
    figure, row = _beside_data(title, cohort, order, panels=2)
    binary_panel(row[1], order.apply(cohort.fit.Z), "BBMF")
    _label_clustered(row, cohort, order)
    return figure


@styled
def of_truth(title: str, *studies: Study) -> Figure:
    def panels(study: Study) -> Panels:
        return {"Truth": study.truth.Z} | {method: study.estimate(method).Z for method in METHODS}

    figure = page(10.2, 12.5, title)
    _down_each_scenario(figure, studies, panels, list(BINARY.values()), limits=(0, 1))
    binary_legend(figure)
    return figure


@styled
def differences(title: str, *studies: Study) -> Figure:
    def panels(study: Study) -> Panels:
        cells = {method: study.difference(method) for method in METHODS}
        return {
            f"{method}: {(errors < 0).sum()} missed, {(errors > 0).sum()} added": errors
            for method, errors in cells.items()
        }

    figure = page(10.2, 10.5, title)
    _down_each_scenario(figure, studies, panels, list(DIFFERENCES.values()), limits=(-1, 1))
    colour_legend(figure, DIFFERENCES)
    return figure


def _beside_data(
    title: str, cohort: Study, order: Order, panels: int, key_width: float = 0
) -> tuple[Figure, Sequence[Axes]]:
    """A row of panels, with the data drawn in the first."""
    width = (MATRIX_WIDTH + 0.3) * panels + key_width
    figure = page(width, MATRIX_HEIGHT + 1.4, f"{title}. {cohort.name}")
    row = figure.subplots(1, panels)
    binary_panel(row[0], order.apply(cohort.X), "Data")
    row[0].set_ylabel(f"{len(cohort.X)} samples, clustered")
    binary_legend(figure, cohort.X)
    return figure, row


def _label_clustered(panels: Sequence[Axes], study: Study, order: Order) -> None:
    for axes in panels:
        label_arms(axes, study.X.columns[order.columns], "Arm, clustered")


def _down_each_scenario(
    figure: Figure,
    studies: Sequence[Study],
    panels: Callable[[Study], Panels],
    colours: list[str],
    limits: tuple[int, int],
) -> None:
    """A column of panels for each study, in the order that clusters its truth."""
    for part, study in parts(figure, {study.name: study for study in studies}, stacked=False):
        order, matrices = Order.clustering(study.truth.Z), panels(study)
        column = part.subplots(len(matrices))
        for axes, (name, matrix) in zip(column, matrices.items(), strict=True):
            draw_heatmap(axes, order.apply(matrix), colours, limits)
            axes.set(title=name, ylabel=f"{len(matrix)} samples, clustered")
        _label_clustered(column[-1:], study, order)
