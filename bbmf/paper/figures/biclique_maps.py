"""Each factor as a graph that joins every one of its samples to every one of its arms."""

import math
from collections.abc import Sequence
from itertools import product

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from bbmf.base.prose import counted
from bbmf.paper.bicliques import Biclique
from bbmf.paper.figures.parts import page
from bbmf.paper.study import Study
from bbmf.plots.heatmap import evenly_spaced
from bbmf.plots.style import DISTINCT, MUTED, colour_legend, literal, styled

PER_ROW = 4
MOST_NODES = 48
SAMPLE, ARM = DISTINCT[:2]


@styled
def graphs(title: str, study: Study) -> Figure:
    bicliques = study.bicliques()
    rows = math.ceil(len(bicliques) / PER_ROW)
    figure = page(11, 1 + 5.6 * rows, f"{title}. {study.name}")
    grid = figure.add_gridspec(rows, min(PER_ROW, len(bicliques)), wspace=0.08)
    for index, biclique in enumerate(bicliques):
        _graph(figure.add_subplot(grid[index]), f"C{index + 1}", biclique)
    colour_legend(figure, {"Sample": SAMPLE, "Arm": ARM})
    return figure


def _graph(axes: Axes, name: str, biclique: Biclique) -> None:
    axes.set(xlim=(-1.1, 1.4), ylim=(1.02, -0.02))
    axes.set_axis_off()
    if not biclique.samples:
        axes.set_title(f"{name}: empty\n")
        return
    sides = {"sample": biclique.samples, "arm": biclique.features}
    sizes = [counted(len(nodes), kind) for kind, nodes in sides.items()]
    cut = [f"{MOST_NODES} {kind}s" for kind, nodes in sides.items() if len(nodes) > MOST_NODES]
    note = f"({' and '.join(cut)} drawn)" if cut else ""
    axes.set_title(f"{name}: {' × '.join(sizes)}\n{note}")
    samples = _nodes(axes, biclique.samples, x=0, colour=SAMPLE)
    arms = _nodes(axes, biclique.features, x=1, colour=ARM)
    edges = list(product(samples, arms))
    alpha = float(np.clip(5 / math.sqrt(len(edges)), 0.1, 0.8))
    axes.add_collection(LineCollection(edges, colors=MUTED, lw=0.4, alpha=alpha, zorder=0))


def _nodes(axes: Axes, names: Sequence[str], x: int, colour: str) -> list[tuple[float, float]]:
    """Draw one side of a graph, with its names on the outside, and return the nodes' places."""
    shown = [names[index] for index in evenly_spaced(len(names), MOST_NODES)]
    heights = (np.arange(len(shown)) + 0.5) / len(shown)
    axes.scatter([x] * len(shown), heights, s=22, c=colour, lw=0)
    offset, side, size = (0.07, "left", 7.5) if x else (-0.07, "right", 6.5)
    for name, y in zip(shown, heights, strict=True):
        axes.text(x + offset, y, literal(name, 16), ha=side, va="center", size=size)
    return [(x, y) for y in heights]
