"""Every figure that has a target, drawn by how far it lies on the right side of it."""

import math

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from bbmf.plots.style import DISTINCT, MUTED, colour_legend, new_figure, styled
from benchmarks.measurement import Measurement, Target, rounded

COLOURS = {"met": DISTINCT[0], "missed": DISTINCT[5]}
WIDEST_MARGIN = 1_000


@styled
def targets(measurements: list[Measurement], title: str) -> Figure:
    rows = [(row, row.target) for row in measurements if row.target]
    figure = new_figure(12, 1.5 + 0.22 * len(rows), title)
    axes = figure.subplots()
    for height, (row, target) in enumerate(rows):
        if row.verdict in COLOURS:
            margin, colour = _margin(row.value, target), COLOURS[row.verdict]
            axes.plot([1, margin], [height] * 2, "o-", color=colour, markevery=[1])
    axes.axvline(1, color=MUTED, linewidth=1)
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter(FuncFormatter(lambda margin, _: f"{margin:g}"))
    axes.xaxis.set_minor_formatter("")
    axes.set_xlabel("Times better than the target")
    axes.set_ylim(len(rows) - 0.4, -0.6)
    axes.set_yticks(range(len(rows)), [f"{row.measure} ({row.case})" for row, _ in rows])
    axes.secondary_yaxis("right").set_yticks(range(len(rows)), [_result(row) for row, _ in rows])
    axes.grid()
    colour_legend(figure, {f"Target {verdict}": colour for verdict, colour in COLOURS.items()})
    return figure


def _margin(value: float, target: Target) -> float:
    good, bad = (value, target.limit) if target.is_floor else (target.limit, value)
    if good == bad:
        return 1.0
    return min(max(good / bad if bad else math.inf, 1 / WIDEST_MARGIN), WIDEST_MARGIN)


def _result(row: Measurement) -> str:
    value = "not measured" if math.isnan(row.value) else f"{rounded(row.value)} {row.unit}"
    return f"{value} (target {row.target})"
