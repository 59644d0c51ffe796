"""A clustered matrix beside what the methods rebuild of it."""

from collections.abc import Callable, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bbmf.base.prose import counted
from bbmf.paper.figures.panels import (
    BINARY,
    MATRIX_HEIGHT,
    PAGE_WIDTH,
    Order,
    binary_legend,
    label_arms,
    panel,
)
from bbmf.paper.figures.parts import lettered, page, parts
from bbmf.paper.published import METHODS
from bbmf.paper.study import Study
from bbmf.plots.style import colour_legend

Panels = dict[str, Any]

DIFFERENCES = {"−1: a true 1 is missed": "red", "0: correct": "cyan", "+1: a 1 is added": "black"}


@lettered
def motivation(title: str, cohort: Study) -> Figure:
    """BMF's product passes 1 where its factors overlap, so its scale goes on from black to red."""
    figure = page(8.6, 11, f"{title}. {cohort.name}")
    data, asso, bmf = figure.subplots(3)
    binary = {"Data": cohort.X, "Asso": cohort.estimate("Asso").Z}
    _clustered([data, asso], binary, cohort, cohort.X)
    graded = {"BMF": cohort.graded_reconstruction()}
    _clustered([bmf], graded, cohort, cohort.X, colours=[*BINARY.values(), "red"])
    figure.colorbar(bmf.collections[0], label="BMF's product WH", extend="max", ticks=[0, 1, 2])
    binary_legend(figure, cohort.X)
    return figure


@lettered
def of_cohort(title: str, cohort: Study) -> Figure:
    figure = page(PAGE_WIDTH, MATRIX_HEIGHT + 1.6, f"{title}. {cohort.name}")
    _clustered(figure.subplots(1, 2), {"Data": cohort.X, "BBMF": cohort.fit.Z}, cohort, cohort.X)
    binary_legend(figure, cohort.X)
    return figure


@lettered
def of_truth(title: str, *studies: Study) -> Figure:
    def panels(study: Study) -> Panels:
        return {"Truth": study.truth.Z} | {method: study.estimate(method).Z for method in METHODS}

    figure = page(PAGE_WIDTH, 14, title)
    _down_each_scenario(figure, studies, panels)
    binary_legend(figure)
    return figure


@lettered
def differences(title: str, *studies: Study) -> Figure:
    def panels(study: Study) -> Panels:
        cells = {method: study.difference(method) for method in METHODS}
        return {
            f"{method}: {(errors < 0).sum()} missed, {(errors > 0).sum()} added": errors
            for method, errors in cells.items()
        }

    figure = page(PAGE_WIDTH, 11.5, title)
    _down_each_scenario(figure, studies, panels, colours=list(DIFFERENCES.values()), lowest=-1)
    colour_legend(figure, DIFFERENCES)
    return figure


def _down_each_scenario(
    figure: Figure, studies: Sequence[Study], panels: Callable[[Study], Panels], **scale: Any
) -> None:
    for part, study in parts(figure, {study.name: study for study in studies}, stacked=False):
        matrices = panels(study)
        _clustered(part.subplots(len(matrices)), matrices, study, study.truth.Z, **scale)


def _clustered(
    places: Sequence[Axes], matrices: Panels, study: Study, reference: Any, **scale: Any
) -> None:
    """Draw each matrix in the order that clusters `reference`."""
    order = Order.clustering(reference)
    for axes, (name, matrix) in zip(places, matrices.items(), strict=True):
        panel(axes, order.apply(matrix), name, **scale)
        axes.set_ylabel(f"{counted(len(matrix), 'sample')}, clustered")
        label_arms(axes, study.X.columns[order.columns], "Arm, clustered")
