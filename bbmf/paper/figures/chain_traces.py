"""What each chain did after burn-in: its traces, and its distribution of AFAS."""

import math

import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bbmf.paper.figures.parts import lettered, page, parts
from bbmf.paper.study import Study
from bbmf.plots.style import DISTINCT, INK, colour_legend

TRACES = {
    "log_likelihood": "Log likelihood",
    "log_posterior": "Log posterior",
    "log_prior_W": "Log prior of W",
    "log_prior_H": "Log prior of H",
}
MOST_POINTS = 1000
# AFAS takes few distinct values, so the bandwidth that suits more draws would draw spikes.
MOST_SMOOTHED = 4000


@lettered
def traces(title: str, study: Study) -> Figure:
    figure = page(9, 9, f"{title}. {study.name}")
    chains = study.fit.traces.groupby("chain")
    step = math.ceil(chains.size().max() / MOST_POINTS)
    column = figure.subplots(len(TRACES), sharex=True)
    for axes, (quantity, label) in zip(column, TRACES.items(), strict=True):
        for chain, kept in chains:
            shown = kept.iloc[::step]
            axes.plot(shown["sweep"], shown[quantity], c=_colour(chain), lw=0.5, alpha=0.7)
        axes.set(title=label, ylabel="Log density")
        axes.margins(x=0)
        axes.ticklabel_format(useOffset=False)
    column[-1].set_xlabel("Sweep" if step == 1 else f"Sweep (one in {step} is drawn)")
    column[-1].xaxis.set_major_formatter("{x:,.0f}")
    figure.align_ylabels()
    _chain_legend(figure, chains.ngroups)
    return figure


@lettered
def afas_by_chain(title: str, *studies: Study) -> Figure:
    figure = page(9, 8, title)
    for part, study in parts(figure, {study.name: study for study in studies}, stacked=True):
        densities, violins = part.subplots(1, 2)
        _afas_panels(densities, violins, study.fit.traces)
    _chain_legend(figure, studies[0].fit.traces["chain"].nunique())
    return figure


def _afas_panels(densities: Axes, violins: Axes, kept: pd.DataFrame) -> None:
    palette = {chain: _colour(chain) for chain in kept["chain"].unique()}
    by_chain = {"hue": "chain", "palette": palette, "legend": False}
    step = math.ceil(len(kept) / len(palette) / MOST_SMOOTHED)
    thinned = kept[kept.groupby("chain").cumcount() % step == 0]
    smoothing = {"common_norm": False, "clip": (0, 1), "warn_singular": False}
    sns.kdeplot(thinned, x="afas", ax=densities, **smoothing, **by_chain)
    for chain, values in thinned.groupby("chain")["afas"]:
        if values.nunique() == 1:  # has no density
            densities.axvline(values.iloc[0], c=palette[chain])
    box = {"inner": "box", "inner_kws": {"box_width": 9, "whis_width": 1, "color": INK}}
    shape = {"cut": 0, "saturation": 1, "linewidth": 0.8}
    sns.violinplot(thinned, x="chain", y="afas", ax=violins, **shape, **box, **by_chain)
    densities.set(title="Densities", xlabel="AFAS against the true H")
    violins.set(title="Violins and boxes", xlabel="Chain", ylabel="AFAS against the true H")


def _colour(chain: int) -> str:
    return DISTINCT[(chain - 1) % len(DISTINCT)]


def _chain_legend(figure: Figure, count: int) -> None:
    """Past the last colour they repeat, and a key would mislead."""
    if count <= len(DISTINCT):
        key = {f"Chain {chain}": _colour(chain) for chain in range(1, count + 1)}
        colour_legend(figure, key, columns=count)
