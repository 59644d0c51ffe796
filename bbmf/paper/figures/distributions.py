"""A dot for each replicate, in a row for each method."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from bbmf.paper import published
from bbmf.paper.experiments import UNEQUAL_NOISE
from bbmf.paper.figures.method_styles import AXIS_LABELS, COLOURS, by_scenario, name_rows
from bbmf.paper.figures.parts import page, parts
from bbmf.paper.scores import LABELS
from bbmf.plots.style import INK, MUTED, styled

PUBLISHED = {"marker": "D", "mfc": "red", "mec": "white", "ms": 7, "ls": ""}
MEDIAN: dict[str, Any] = {"marker": "|", "c": INK, "ms": 13, "mew": 1.8, "ls": "", "zorder": 3}


@styled
def replicates(title: str, trials: pd.DataFrame) -> Figure:
    figure = page(12, 8, title)
    for part, rows in parts(figure, by_scenario(trials), stacked=True):
        row = part.subplots(1, 1 + len(LABELS), sharey=True)
        for axes, measure in zip(row, [*LABELS, "afas"], strict=True):
            _strips(axes, _by_method(rows, measure), AXIS_LABELS[measure])
        scenario = rows["scenario"].iloc[0]
        for method in published.METHODS:
            for axes, number in zip(row, published.TABLE_1[scenario, method], strict=False):
                axes.plot(number, list(COLOURS).index(method), **PUBLISHED)
    _strip_legend(figure, {"The paper's value": PUBLISHED})
    return figure


@styled
def unequal_noise(title: str, trials: pd.DataFrame) -> Figure:
    figure = page(9, 7.5, title)
    for part, rows in parts(figure, by_scenario(trials), stacked=True):
        row = part.subplots(1, len(UNEQUAL_NOISE), sharey=True)
        for axes, (condition, (lost, spurious)) in zip(row, UNEQUAL_NOISE.items(), strict=True):
            fits = rows[rows["condition"] == condition]
            _strips(axes, _by_method(fits, "error_rate"), AXIS_LABELS["error_rate"])
            axes.set_xlim(left=0)
            axes.set_title(f"{lost:.0%} of ones and {spurious:.0%} of zeros flipped")
    _strip_legend(figure, {})
    return figure


@styled
def surplus_rank(title: str, trials: pd.DataFrame) -> Figure:
    figure = page(9, 6.5, title)
    for part, rows in parts(figure, by_scenario(trials), stacked=True):
        fits = rows.dropna(subset="effective_rank")
        spike = (", " + fits["condition"]).where(fits["method"] == "BBMF", "")
        groups = fits.groupby(fits["method"] + spike)
        used, errors = part.subplots(1, 2, sharey=True)
        for axes, measure in ((used, "effective_rank"), (errors, "error_rate")):
            _strips(axes, dict(list(groups[measure])), AXIS_LABELS[measure])
        errors.set_xlim(left=0)
        rank = int(fits["rank"].max())
        used.set(xlim=(-0.3, rank + 0.3), xlabel=f"{used.get_xlabel()}, of {rank}")
        used.xaxis.set_major_locator(MaxNLocator(integer=True))
        used.axvline(fits["true_rank"].median(), c="red", ls="--", lw=1)
    _strip_legend(figure, {"Median true rank": {"c": "red", "ls": "--", "lw": 1}})
    return figure


def _by_method(trials: pd.DataFrame, measure: str) -> dict[str, pd.Series]:
    return {method: trials.loc[trials["method"] == method, measure].dropna() for method in COLOURS}


def _strips(axes: Axes, groups: Mapping[str, pd.Series], label: str) -> None:
    """A row of dots for each group, whose name starts with its method's, and its median."""
    for y, (name, values) in enumerate(groups.items()):
        spread = np.linspace(-0.28, 0.28, len(values))
        axes.scatter(values, y + spread, s=9, c=COLOURS[name.split(",")[0]], alpha=0.6, lw=0)
        axes.plot(values.median(), y, **MEDIAN)
    name_rows(axes, list(groups))
    axes.set_xlabel(label)
    axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))


def _strip_legend(figure: Figure, more: Mapping[str, dict]) -> None:
    dot = {"marker": "o", "c": MUTED, "ms": 3, "ls": ""}
    marks = {"One replicate": dot, "Median": MEDIAN, **more}
    handles = [Line2D([], [], **style) for style in marks.values()]
    figure.legend(handles, list(marks), loc="outside lower center", ncols=len(marks))
