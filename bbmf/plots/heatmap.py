"""Order and draw matrices of any size."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize

from bbmf.base.spacing import evenly_spaced
from bbmf.plots.style import MISSING, RULE, literal

MOST_CLUSTERED = 2000
MOST_PIXELS = 1000


def cluster_order(matrix: Any) -> np.ndarray:
    """The rows in the order of complete linkage on cosine distance. Missing cells count as 0.

    An all-zero row is at distance 0 from another and 1 from any other row. Linkage needs every
    pair, so past `MOST_CLUSTERED` rows an even spread is clustered and the rest join their nearest.
    """
    from scipy.cluster.hierarchy import leaves_list, linkage
    from scipy.spatial.distance import squareform

    rows = np.nan_to_num(np.asarray(matrix, np.float32))
    if len(rows) < 2:
        return np.arange(len(rows))
    # One more column gives the all-zero rows a direction of their own.
    rows = np.column_stack([rows, ~rows.any(axis=1)])
    rows /= np.linalg.norm(rows, axis=1, keepdims=True)
    leaders = rows[evenly_spaced(len(rows), MOST_CLUSTERED)]
    # Rounding makes equal distances tie, however the processor summed them.
    distance = squareform(1 - leaders @ leaders.T, checks=False).round(5).clip(0)
    order = leaves_list(linkage(distance, "complete"))
    if len(leaders) == len(rows):
        return order
    ordered = leaders[order].T
    batches = np.array_split(rows, len(rows) // MOST_CLUSTERED)
    nearest = np.concatenate([(batch @ ordered).argmax(axis=1) for batch in batches])
    return np.argsort(nearest, kind="stable")


def draw_heatmap(
    axes: Axes, values: Any, colours: Any, limits: tuple[float, float] = (0, 1)
) -> ScalarMappable:
    """Draw cell [i,j] at x = j, y = i, without ticks, and return the scale for a colour bar.

    `colours` is a colour map, its name, or a list of colours spread evenly over `limits`. Missing
    cells are grey.
    """
    palette = ListedColormap(colours) if isinstance(colours, list | tuple) else colours
    scale = ScalarMappable(Normalize(*limits), palette)
    scale.set_cmap(scale.get_cmap().with_extremes(bad=MISSING))
    cells = np.asarray(values, np.float32)
    height, width = cells.shape
    if cells.size:
        picture = _blend(_blend(scale.to_rgba(cells, bytes=True), axis=0), axis=1)
        extent = (-0.5, width - 0.5, height - 0.5, -0.5)
        axes.imshow(picture, extent=extent, aspect="auto", interpolation="nearest")
    axes.set(xticks=[], yticks=[])
    axes.spines[:].set(visible=True, color=RULE)
    return scale


def label_cells(axis: Axis, names: Sequence[Any], most: int = 50, **text: Any) -> None:
    """Name the rows or columns of a heatmap: each of them, or every n-th if over `most`."""
    step = max(1, -(-len(names) // most))
    labels = [literal(name) for name in names[::step]]
    axis.set_ticks(range(0, len(names), step), labels, **text)
    axis.set_tick_params(length=0, pad=2)


def _blend(picture: np.ndarray, axis: int) -> np.ndarray:
    """Average neighbouring cells that must share a pixel, so that none is dropped."""
    length = picture.shape[axis]
    if length <= MOST_PIXELS:
        return picture
    edges = np.linspace(0, length, MOST_PIXELS + 1).astype(int)
    sums = np.add.reduceat(picture, edges[:-1], axis=axis, dtype=np.uint32)
    return (sums // np.expand_dims(np.diff(edges), (1 - axis, 2))).astype(np.uint8)
