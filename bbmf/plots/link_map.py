"""Which events go together, or apart, beyond burden."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from bbmf.model.thresholds import FALSE_DISCOVERY_RATE
from bbmf.plots import canvas
from bbmf.plots.heatmap import label_cells
from bbmf.plots.loci import Loci, arrange
from bbmf.plots.manuscript import PLAIN, Manuscript
from bbmf.plots.style import INK, legend_below, smaller, styled
from bbmf.posterior.fit import Fit

MOST_SHOWN = 44
_DEEPEST_Z = 8


@styled
def links(fit: Fit, *, manuscript: Manuscript = PLAIN) -> Figure:
    """The z of each clear link, with a dot on those that a factor holds."""
    loci, clear = arrange(fit), fit.links[fit.links["q"] <= FALSE_DISCOVERY_RATE]
    most = MOST_SHOWN // 2 if manuscript.is_narrow else MOST_SHOWN
    shown = _most_linked(clear, loci, most)
    side = float(np.clip(2 + 0.13 * len(shown), 3.4, 7.2))
    figure = canvas.fit_figure(fit, manuscript, "Links beyond burden", side, side + 1)
    if clear.empty:
        verdict = "was tested" if fit.links.empty else "is clearly linked"
        return canvas.say_instead(figure, f"No pair of events {verdict}.")
    if manuscript.inches:
        figure.set_figheight(min(manuscript.inches, figure.get_figheight()))
    ends = np.array([shown.index.get_indexer(clear[end]) for end in ("feature", "other")])
    is_shown = (ends >= 0).all(axis=0)
    rows, columns = np.hstack([ends[:, is_shown], ends[::-1, is_shown]])
    clear = pd.concat([clear[is_shown]] * 2)
    z = np.zeros((len(shown),) * 2)
    z[rows, columns] = clear["z"]

    axes, edges = figure.subplots(), np.arange(len(shown) + 1) - 0.5
    cells = axes.pcolormesh(edges, edges, z, cmap="BrBG", ec="white", lw=0.3)
    cells.set_clim(-_DEEPEST_Z, _DEEPEST_Z)
    is_held = (clear["factors"] != "").to_numpy()
    (dots,) = axes.plot(columns[is_held], rows[is_held], "o", color=INK, mec="white", mew=0.5, ms=4)
    axes.invert_yaxis()
    axes.spines[:].set_visible(False)
    label_cells(axes.xaxis, list(shown), most, rotation=90, size=smaller(2))
    label_cells(axes.yaxis, list(shown), most, size=smaller(2))
    bar = figure.colorbar(cells, shrink=min(1, 3 / side), label="z", extend="both")
    bar.set_ticks([-8, -4, 0, 4, 8], labels=["−8: apart", "−4", "unclear", "4", "8: together"])
    legend_below(figure, [dots], ["A factor holds both"], 1)
    return figure


def _most_linked(clear: pd.DataFrame, loci: Loci, most: int) -> pd.Series:
    """The labels of the features in the clearest links, by kind and then along the genome."""
    chosen = pd.unique(clear[["feature", "other"]].to_numpy().ravel())[:most]
    features = loci.features[loci.features.index.map(str).isin(chosen)]
    ordered = features.sort_values(["kind", "position"]).index
    return pd.Series(list(map(loci.label, ordered)), ordered.map(str), dtype=str)
