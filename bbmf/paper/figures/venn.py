"""Which bicliques share which hyperdiploid arms: a Venn diagram of four, else an UpSet plot."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Ellipse
from scipy.ndimage import distance_transform_edt, minimum_filter

from bbmf.paper.bicliques import overlaps
from bbmf.paper.figures.parts import page
from bbmf.paper.published import HYPERDIPLOID_ARMS
from bbmf.paper.study import Study
from bbmf.plots.style import DISTINCT, INK, RULE, styled

Regions = dict[tuple[bool, ...], list[str]]

# The diagram's units are inches, so that text can be fitted to its regions.
WIDTH, HEIGHT = 9.0, 7.2
# Each ellipse's centre and angle, and where its name goes.
ELLIPSES = (
    ((3.15, 3.1), -40, (0.4, 5.45)),
    ((4.05, 4.0), -40, (1.6, 6.5)),
    ((4.95, 4.0), 40, (7.4, 6.5)),
    ((5.85, 3.1), 40, (8.6, 5.45)),
)
DIAMETERS = (6.5, 4.05)
POINTS_PER_PIXEL = 2
# The room that a letter and a line take, in units of the font's size.
LETTER, LINE = 0.62, 1.25


@styled
def hyperdiploid_arms(title: str, cohort: Study) -> Figure:
    bicliques = cohort.bicliques()
    regions = overlaps(bicliques, HYPERDIPLOID_ARMS)
    outside = regions.pop((False,) * len(bicliques), [])
    names = [f"C{number}" for number in range(1, len(bicliques) + 1)]
    draw = _venn if len(names) == len(ELLIPSES) else _upset
    figure = draw(f"{title}. {cohort.name}", names, regions)
    note = ", ".join(_short_names(outside)) or "none"
    figure.supxlabel(f"Hyperdiploid arms in no biclique: {note}. “pq” is both arms.")
    return figure


def _venn(title: str, names: Sequence[str], regions: Regions) -> Figure:
    figure = page(WIDTH, HEIGHT, title)
    figure.set_layout_engine(None)
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, WIDTH), ylim=(0, HEIGHT))
    axes.set_axis_off()
    step = POINTS_PER_PIXEL / 72
    pixels = np.stack(np.meshgrid(np.arange(0, WIDTH, step), np.arange(0, HEIGHT, step)), axis=-1)
    inside = []
    for name, colour, (centre, angle, label) in zip(names, DISTINCT, ELLIPSES, strict=False):
        ellipse = Ellipse(centre, *DIAMETERS, angle=angle, fc=to_rgba(colour, 0.18), ec=colour)
        on_circle = ellipse.get_patch_transform().inverted().transform(pixels.reshape(-1, 2))
        inside.append(np.hypot(*on_circle.T).reshape(pixels.shape[:2]) < 1)
        axes.add_patch(ellipse)
        axes.text(*label, name, c=colour, size=14, weight="bold", ha="center", va="center")
    for held, arms in regions.items():
        region = (np.stack(inside, axis=-1) == held).all(axis=-1)
        _write_inside(axes, _short_names(arms), region, pixels)
    return figure


def _write_inside(axes: Axes, words: list[str], region: np.ndarray, pixels: np.ndarray) -> None:
    """Write `words` in the largest type that fits in `region`, as far from its edges as can be."""
    depth = distance_transform_edt(region)
    for size, lines in _settings(words):
        box = np.array([LINE * len(lines), LETTER * max(map(len, lines))]) * size
        clearance = minimum_filter(depth, np.ceil(box / POINTS_PER_PIXEL).astype(int))
        if clearance.any():
            break
    x, y = pixels[np.unravel_index((clearance + depth / 100).argmax(), depth.shape)]
    axes.text(x, y, "\n".join(lines), size=size, ha="center", va="center")


def _settings(words: list[str]) -> Iterator[tuple[int, list[str]]]:
    for size in range(11, 4, -1):
        for width in (2, 3, 1):
            yield size, [", ".join(words[at : at + width]) for at in range(0, len(words), width)]


def _upset(title: str, names: Sequence[str], regions: Regions) -> Figure:
    """A row for each set of bicliques that shares some arms, and a bar that counts them."""
    ordered = sorted(regions.items(), key=lambda region: -len(region[1]))
    widths = (0.4 + 0.32 * len(names), 7)
    figure = page(sum(widths) + 1, 2.2 + 0.32 * len(ordered), title)
    dots, bars = figure.subplots(1, 2, width_ratios=widths, sharey=True)
    for row, (held, arms) in enumerate(ordered):
        members = np.flatnonzero(held)
        dots.scatter(range(len(names)), [row] * len(names), s=60, c=RULE)
        dots.plot(members, [row] * len(members), "o-", c=INK, ms=8)
        bar = bars.barh(row, len(arms), color=DISTINCT[0], height=0.6)
        bars.bar_label(bar, [", ".join(_short_names(arms))], padding=4)
    dots.set_xticks(range(len(names)), names)
    dots.set(xlabel="Biclique", yticks=[], xlim=(-0.5, len(names) - 0.5))
    dots.set_ylim(max(len(ordered), 1) - 0.4, -0.6)
    dots.spines[:].set_visible(False)
    longest = max(map(len, regions.values()), default=1)
    bars.set(xlabel="Arms in exactly these bicliques", xlim=(0, 2.2 * longest))
    bars.set_xticks(range(0, longest + 1, 1 + longest // 9))
    bars.spines["bottom"].set_bounds(0, longest)
    return figure


def _short_names(arms: Sequence[str]) -> list[str]:
    """3p, 3q and 5q become 3pq and 5q."""
    sides: dict[str, str] = {}
    for arm in arms:
        sides[arm[:-1]] = sides.get(arm[:-1], "") + arm[-1]
    return [chromosome + letters for chromosome, letters in sides.items()]
