"""A clustered matrix beside what the methods rebuild of it."""

from collections.abc import Callable, Sequence
from typing import Any

from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.figure import Figure

from bbmf.paper.published import METHODS
from bbmf.paper.study import Study
from bbmf.plots.heatmap import draw_heatmap
from bbmf.plots.paper.panels import BINARY, Order, binary_legend, label_arms
from bbmf.plots.paper.parts import parts
from bbmf.plots.style import colour_legend, new_figure, styled

Panels = dict[str, Any]

GRADED = LinearSegmentedColormap.from_list("graded", list(BINARY.values()))
DIFFERENCES = {"−1: a true 1 is missed": "red", "0: correct": "cyan", "+1: a 1 is added": "black"}
CLUSTERED_ARMS = "Arm, clustered"


@styled
def motivation(title: str, cohort: Study) -> Figure:
    graded = cohort.graded_reconstruction()
    figure = _beside_data(title, cohort, {"Asso": cohort.estimate("Asso").Z, "BMF": graded})
    scale = ScalarMappable(Normalize(0, 1), GRADED)
    extend = "max" if graded.max() > 1 else "neither"
    figure.colorbar(scale, ax=figure.axes[-1], label="BMF's value", shrink=0.6, extend=extend)
    return figure


@styled
def of_cohort(title: str, cohort: Study) -> Figure:
    return _beside_data(title, cohort, {"BBMF": cohort.fit.Z})


@styled
def of_truth(title: str, *studies: Study) -> Figure:
    def panels(study: Study) -> Panels:
        return {"Truth": study.truth.Z} | {method: study.estimate(method).Z for method in METHODS}

    figure = new_figure(9, 11, title)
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

    figure = new_figure(9, 9.5, title)
    _down_each_scenario(figure, studies, panels, list(DIFFERENCES.values()), limits=(-1, 1))
    colour_legend(figure, DIFFERENCES)
    return figure


def _beside_data(title: str, cohort: Study, reconstructions: Panels) -> Figure:
    panels = {"Data": cohort.X} | reconstructions
    figure = new_figure(4.3 * len(panels), 5.6, f"{title}. {cohort.name}")
    order = Order.clustering(cohort.X)
    row = figure.subplots(1, len(panels))
    for axes, (name, matrix) in zip(row, panels.items(), strict=True):
        draw_heatmap(axes, order.apply(matrix), GRADED)
        axes.set_title(name)
        label_arms(axes, cohort.X.columns[order.columns], CLUSTERED_ARMS)
    row[0].set_ylabel(f"{len(cohort.X)} samples, clustered")
    binary_legend(figure, cohort.X)
    return figure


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
        label_arms(column[-1], study.X.columns[order.columns], CLUSTERED_ARMS)
