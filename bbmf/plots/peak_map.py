"""The focal peaks along the genome."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bbmf.dataset.features import PEAK_KINDS
from bbmf.dataset.genome import AUTOSOMES, X, chromosome_name, chromosome_of
from bbmf.dataset.peaks import recorded_peaks
from bbmf.plots import canvas
from bbmf.plots.loci import kind_title
from bbmf.plots.manuscript import PLAIN, Manuscript
from bbmf.plots.style import BLANK, MUTED, literal, smaller, styled
from bbmf.plots.tiles import COLOURS
from bbmf.posterior.fit import Fit

HEIGHT = 7.5
MOST_NAMED = 50
_SMALLEST_Q, _Q_TICKS = 1e-300, [0, 2, 5, 10, 30, 100]


@styled
def peaks(fit: Fit, *, manuscript: Manuscript = PLAIN) -> Figure:
    """Amplifications and deletions down the genome, by their q or else by how many have them."""
    calling = fit.summary.get("calling") or {}
    figure = canvas.fit_figure(fit, manuscript, "Focal peaks", HEIGHT)
    if not (found := recorded_peaks(calling)):
        return canvas.say_instead(figure, "The fit has no focal peaks.")
    table = pd.DataFrame(found).assign(share=fit.X[[peak.name for peak in found]].mean().to_numpy())
    numbers = [*AUTOSOMES, *[X] * (X in set(table["chromosome"]))]
    edges = np.cumsum([0, *(chromosome_of(calling["build"], n).length for n in numbers)])
    table["place"] = edges[table["chromosome"] - 1] + (table["start"] + table["end"]) / 2
    has_q = table["q"].notna().all()
    table["size"] = -np.log10(table["q"].clip(_SMALLEST_Q)) if has_q else 100 * table["share"]
    for axes, (kind, feature_kind) in zip(figure.subplots(1, 2), PEAK_KINDS.items(), strict=True):
        own, colour = table[table["kind"] == kind], COLOURS[feature_kind]
        _draw_chromosomes(axes, numbers, edges)
        axes.hlines(own["place"], 0, own["size"], colour, lw=1.4)
        axes.set_title(f"{kind_title(feature_kind)}s", loc="left", color=colour)
        if has_q:
            axes.set_xscale("symlog", linthresh=2, linscale=0.3)
            axes.set_xticks(_Q_TICKS, list(map(str, _Q_TICKS)))
        axes.set_xlim(0, 1.1 * max(table["size"].max(), 2))
        axes.set_xlabel("−log10 q" if has_q else "Samples with it, %")
        _name_peaks(axes, own.nlargest(MOST_NAMED, "size").sort_values("place"), edges[-1])
    return figure


def _draw_chromosomes(axes: Axes, numbers: list[int], edges: np.ndarray) -> None:
    for start, end in zip(edges[:-1:2], edges[1::2], strict=False):
        axes.axhspan(start, end, color=BLANK, lw=0)
    names = [chromosome_name(str(number)) for number in numbers]
    axes.set_yticks((edges[:-1] + edges[1:]) / 2, names, size=smaller(2))
    axes.set_ylim(edges[-1], 0)
    axes.tick_params(axis="y", length=0)


def _name_peaks(axes: Axes, shown: pd.DataFrame, genome: float) -> None:
    """Each as near its peak as the others allow, with a line between the two."""
    from scipy.optimize import isotonic_regression

    if shown.empty:
        return
    gap = genome / (MOST_NAMED + 2)
    steps = gap * np.arange(len(shown))
    heights = isotonic_regression(shown["place"] - steps).x.clip(0, genome - steps[-1]) + steps
    line = {"arrowstyle": "-", "color": MUTED, "lw": 0.4, "relpos": (0, 0.5), "shrinkB": 0}
    beside = axes.get_yaxis_transform()
    for peak, height in zip(shown.itertuples(), heights, strict=True):
        name = literal(peak.locus.replace("_", " "), 22)
        axes.annotate(
            name,
            (1, peak.place),
            (1.12, height),
            beside,
            arrowprops=line,
            va="center",
            size=smaller(2),
        )
