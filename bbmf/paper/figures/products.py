"""A Boolean product, laid out as an equation."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, FigureBase

from bbmf.base.prose import counted
from bbmf.model.factors import factor_names
from bbmf.paper.figures.panels import (
    MATRIX_HEIGHT,
    PAGE_WIDTH,
    binary_legend,
    label_arms,
    label_middles,
    panel,
)
from bbmf.paper.figures.parts import lettered, page
from bbmf.paper.study import Study

# In inches.
SIGN_WIDTH, ARMS_WIDTH = 0.2, 5.1


@lettered
def simulation(title: str, study: Study) -> Figure:
    truth, arms = study.truth, study.X.columns
    flipped = np.mean(study.X.to_numpy() != truth.Z)
    figure = page(PAGE_WIDTH + 0.2, 2 * MATRIX_HEIGHT, f"{title}. {study.name}")
    above, below = figure.subfigures(2, height_ratios=[3, 4], squeeze=False).flat
    W, H = _terms(above, [_width(truth.W), "∘", 2 * ARMS_WIDTH - _width(truth.W)])
    _factors({"W": (W, truth.W), "H": (H, truth.H)}, arms)
    products = {"Truth": truth.Z, f"Data: {flipped:.0%} of cells flipped": study.X}
    row = _terms(below, ["=", ARMS_WIDTH, "→", ARMS_WIDTH])
    for axes, (name, matrix) in zip(row, products.items(), strict=True):
        panel(axes, matrix, name)
        label_arms(axes, arms)
    binary_legend(figure)
    return figure


@lettered
def fitted(title: str, study: Study) -> Figure:
    fit = study.fit
    figure = page(PAGE_WIDTH + 0.5 + _width(fit.W), MATRIX_HEIGHT + 1.6, f"{title}. {study.name}")
    W, H, Z = _terms(figure, [_width(fit.W), "∘", ARMS_WIDTH, "=", ARMS_WIDTH])
    _factors({"Ŵ": (W, fit.W), "Ĥ": (H, fit.H)}, fit.H.columns)
    panel(Z, fit.Z, "Ẑ")
    label_arms(Z, fit.H.columns)
    binary_legend(figure, fit.Z)
    return figure


def _width(W: Any) -> float:
    return float(np.clip(0.2 * W.shape[1], 0.8, 3))


def _terms(figure: FigureBase, layout: Sequence[float | str]) -> list[Axes]:
    """Write each sign of `layout`, and return axes for each of its widths."""
    widths = [SIGN_WIDTH if isinstance(each, str) else each for each in layout]
    row = list(zip(figure.subplots(1, len(layout), width_ratios=widths), layout, strict=True))
    for axes, sign in row:
        if isinstance(sign, str):
            axes.text(0.5, 0.5, sign, fontsize=20, ha="center", va="center")
            axes.set_axis_off()
    return [axes for axes, each in row if not isinstance(each, str)]


def _factors(terms: dict[str, tuple[Axes, Any]], arms: Sequence[str]) -> None:
    """Draw W and H, each under its name and on its axes."""
    for name, (axes, matrix) in terms.items():
        panel(axes, matrix, name)
    (left, W), (right, H) = terms.values()
    label_middles(left.xaxis, factor_names(len(H)), most=16, rotation=90)
    left.set(xlabel="Factor", ylabel=counted(len(W), "sample"))
    label_middles(right.yaxis, factor_names(len(H)), most=12)
    label_arms(right, arms)
    right.set_box_aspect(min(_width(W) / ARMS_WIDTH, 0.4))
