"""The benchmark's two pictures."""

import math

from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, FuncFormatter

from bbmf.plots.style import DISTINCT, MUTED, colour_legend, new_figure, styled
from benchmarks.measurement import Measurement, Target

COLOURS = {"met": DISTINCT[0], "missed": DISTINCT[5]}
WIDEST_MARGIN = 1_000


@styled
def targets(rows: list[Measurement], title: str) -> Figure:
    """Each figure that has a target, drawn by how far it lies on the right side of it."""
    figure = new_figure(12, 1.5 + 0.22 * len(rows), title)
    axes = figure.subplots()
    for height, row in enumerate(rows):
        if row.target and row.verdict in COLOURS:
            margin, colour = _margin(row.value, row.target), COLOURS[row.verdict]
            axes.plot([1, margin], [height] * 2, "o-", color=colour, markevery=[1])
    axes.axvline(1, color=MUTED, linewidth=1)
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter(FuncFormatter(lambda margin, _: f"{margin:g}"))
    axes.xaxis.set_minor_formatter("")
    axes.set_xlabel("Times better than the target")
    axes.set_ylim(len(rows) - 0.4, -0.6)
    axes.set_yticks(range(len(rows)), [f"{row.measure} ({row.case})" for row in rows])
    axes.secondary_yaxis("right").set_yticks(range(len(rows)), [_result(row) for row in rows])
    axes.grid()
    colour_legend(figure, {f"Target {verdict}": colour for verdict, colour in COLOURS.items()})
    return figure


@styled
def sweeps(rows: list[Measurement], title: str) -> Figure:
    """A line for each matrix and a mark for each program. An arrow is a sweep that was stopped."""
    cases = list(dict.fromkeys(row.case for row in rows))
    programs = dict(zip(dict.fromkeys(row.measure for row in rows), DISTINCT, strict=False))
    figure = new_figure(9, 1.5 + 0.35 * len(cases), title)
    axes = figure.subplots(subplot_kw={"xscale": "log"})
    for row in rows:
        mark = ">" if row.at_least else "o"
        axes.plot(row.value / 1e6, cases.index(row.case), mark, color=programs[row.measure])
    axes.xaxis.set_major_formatter(EngFormatter("s"))
    axes.xaxis.set_minor_formatter("")
    axes.set_xlabel("Time per sweep")
    axes.set_ylim(len(cases) - 0.5, -0.5)
    axes.set_yticks(range(len(cases)), cases)
    axes.grid()
    measured = {row.measure for row in rows if not math.isnan(row.value)}
    legend = {
        name.removeprefix("sweep, ") + ("" if name in measured else ": not measured"): colour
        for name, colour in programs.items()
    }
    colour_legend(figure, legend)
    return figure


def _margin(value: float, target: Target) -> float:
    good, bad = (value, target.limit) if target.is_floor else (target.limit, value)
    if good == bad:
        return 1.0
    return min(max(good / bad if bad else math.inf, 1 / WIDEST_MARGIN), WIDEST_MARGIN)


def _result(row: Measurement) -> str:
    value = "not measured" if math.isnan(row.value) else f"{row.reading} {row.unit}"
    return f"{value} (target {row.target})"
