"""What each chain did after burn-in: its traces, and its distribution of AFAS."""

import math

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.ndimage import gaussian_filter1d

from bbmf.paper.figures.parts import page, parts
from bbmf.paper.study import Study
from bbmf.plots.style import DISTINCT, INK, colour_legend, styled

TRACES = {
    "log_likelihood": "Log likelihood",
    "log_posterior": "Log posterior",
    "log_prior_W": "Log prior of W",
    "log_prior_H": "Log prior of H",
}
MOST_POINTS = 1000
BINS = 300
# AFAS takes few distinct values, so the usual bandwidth for so many draws would draw spikes.
BANDWIDTH_BINS = 6


@styled
def traces(title: str, study: Study) -> Figure:
    figure = page(9, 8, f"{title}. {study.name}")
    chains = study.fit.traces.groupby("chain")
    step = math.ceil(chains.size().max() / MOST_POINTS)
    column = figure.subplots(len(TRACES), sharex=True)
    for axes, (quantity, label) in zip(column, TRACES.items(), strict=True):
        for chain, kept in chains:
            shown = kept.iloc[::step]
            axes.plot(shown["sweep"], shown[quantity], c=_colour(chain), lw=0.5, alpha=0.7)
        axes.set_ylabel(label)
        axes.margins(x=0)
        axes.ticklabel_format(useOffset=False)
    column[-1].set_xlabel("Sweep" if step == 1 else f"Sweep (one in {step} is drawn)")
    column[-1].xaxis.set_major_formatter("{x:,.0f}")
    figure.align_ylabels()
    _chain_legend(figure, chains.ngroups)
    return figure


@styled
def afas_by_chain(title: str, *studies: Study) -> Figure:
    figure = page(9, 8, title)
    for part, study in parts(figure, {study.name: study for study in studies}, stacked=True):
        densities, violins = part.subplots(1, 2)
        _afas_panels(densities, violins, study.fit.traces)
    _chain_legend(figure, studies[0].fit.traces["chain"].nunique())
    return figure


def _afas_panels(densities: Axes, violins: Axes, kept: pd.DataFrame) -> None:
    low, high = kept["afas"].min(), kept["afas"].max()
    margin = max(0.08 * (high - low), 0.02)
    edges = np.linspace(low - margin, min(high + margin, 1), BINS + 1)
    afas = (edges[:-1] + edges[1:]) / 2
    for chain, values in kept.groupby("chain")["afas"]:
        heights = np.histogram(values, edges, density=True)[0]
        density = gaussian_filter1d(heights, BANDWIDTH_BINS)
        densities.plot(afas, density, c=_colour(chain), lw=1.2)
        half = np.where(density > density.max() / 1000, 0.42 * density / density.max(), np.nan)
        violins.fill_betweenx(afas, chain - half, chain + half, fc=_colour(chain), alpha=0.7)
        violins.boxplot(
            values,
            positions=[chain],
            widths=0.12,
            showfliers=False,
            patch_artist=True,
            boxprops={"facecolor": "white"},
            medianprops={"color": INK, "linewidth": 1.5},
            manage_ticks=False,
        )
    densities.set(xlabel="AFAS against the true H", ylabel="Density", ylim=(0, None))
    violins.set(xlabel="Chain", ylabel="AFAS against the true H")
    violins.locator_params(axis="x", integer=True, min_n_ticks=1)


def _colour(chain: int) -> str:
    return DISTINCT[(chain - 1) % len(DISTINCT)]


def _chain_legend(figure: Figure, count: int) -> None:
    """Past the last colour they repeat, and a key would mislead."""
    if count <= len(DISTINCT):
        key = {f"Chain {chain}": _colour(chain) for chain in range(1, count + 1)}
        colour_legend(figure, key, columns=count)
