"""A Boolean product, laid out as an equation."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from bbmf.paper.figures.panels import (
    MATRIX_HEIGHT,
    MATRIX_WIDTH,
    binary_legend,
    binary_panel,
    label_arms,
)
from bbmf.paper.figures.parts import page
from bbmf.paper.study import Study
from bbmf.plots.heatmap import label_cells
from bbmf.plots.style import styled
from bbmf.posterior.fit import factor_names


@styled
def simulation(title: str, study: Study) -> Figure:
    truth = study.truth
    flipped = np.mean(study.X.to_numpy() != truth.Z)
    terms = {"W": truth.W, "H": truth.H, "Truth": truth.Z}
    terms[f"Data: {flipped:.0%} of cells flipped"] = study.X
    return _equation(f"{title}. {study.name}", terms, "∘=→", study.X.columns)


@styled
def fitted(title: str, study: Study) -> Figure:
    fit = study.fit
    terms = {"Ŵ": fit.W, "Ĥ": fit.H, "Ẑ": fit.Z}
    return _equation(f"{title}. {study.name}", terms, "∘=", fit.H.columns)


def _equation(title: str, terms: dict[str, Any], signs: str, arms: Sequence[str]) -> Figure:
    """The first two terms are W and H, and the others are samples × arms."""
    matrices = list(terms.values())
    samples, rank = matrices[0].shape
    widths = [np.clip(0.18 * rank, 0.7, 3), *[0.2, MATRIX_WIDTH] * len(signs)]
    figure = page(sum(widths) + 0.4 * len(terms), MATRIX_HEIGHT + 1.4, title)
    row = figure.subplots(1, len(widths), width_ratios=widths)
    for axes, (name, matrix) in zip(row[::2], terms.items(), strict=True):
        binary_panel(axes, matrix, name)
    for axes, sign in zip(row[1::2], signs, strict=True):
        axes.text(0.5, 0.5, sign, fontsize=20, ha="center", va="center")
        axes.set_axis_off()
    for axes in row[2::2]:
        label_arms(axes, arms)
    W, H = row[0], row[2]
    label_cells(W.xaxis, factor_names(rank), most=16, rotation=90)
    W.set(xlabel="Factor", ylabel=f"{samples} samples")
    label_cells(H.yaxis, factor_names(rank), most=16)
    H.set_box_aspect(widths[0] / MATRIX_WIDTH)
    binary_legend(figure, matrices[-1])
    return figure
