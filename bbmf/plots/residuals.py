"""What the factors leave unexplained, and the noise rates that absorb it."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, PercentFormatter

from bbmf.base.prose import counted, plural
from bbmf.dataset.features import FOCAL_DEL
from bbmf.plots import canvas
from bbmf.plots.loci import Loci, arrange_to_name, kind_name, kind_title
from bbmf.plots.manuscript import PLAIN, Manuscript
from bbmf.plots.style import INK, MISSING, MUTED, RULE, literal, styled
from bbmf.plots.tiles import COLOURS, PALE_COLOURS
from bbmf.posterior.fit import Fit

MOST_PAIRS = 10
_RATES = {"p11": "Where a factor covers it", "p10": "Where none does"}
_DOWNWARD = {"loss", "loh", FOCAL_DEL}


@styled
def unexplained(fit: Fit, *, manuscript: Manuscript = PLAIN) -> Figure:
    """Events outside the factors, and two checks of the data against the model's predictions."""
    loci = arrange_to_name(fit)
    above = 2.6 + canvas.label_room(loci)
    below, layout = (5, (2, 1)) if manuscript.is_narrow else (3, (1, 2))
    title = "Events in and outside the factors"
    figure = canvas.fit_figure(fit, manuscript, title, above + below + 0.4)
    if not fit.X.any(axis=None):
        return canvas.say_instead(figure, f"No sample has any {loci.event}.")
    halves = figure.add_gridspec(2, height_ratios=[above, below])
    top, bottom = figure.add_subfigure(halves[0]), figure.add_subfigure(halves[1])
    _draw_frequencies(top.subplots(), fit, loci, 2 if manuscript.is_narrow else 4)
    pairs, counts = bottom.subplots(*layout)
    _draw_pairs(pairs, fit.pair_check, loci)
    _draw_counts(counts, fit.event_check, loci.event)
    bottom.legend(*counts.get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


@styled
def noise(fit: Fit, *, manuscript: Manuscript = PLAIN) -> Figure:
    """How often each feature is seen where a factor covers it (p11), and where none does."""
    loci = arrange_to_name(fit)
    height = 2.1 * len(loci.kinds) + canvas.label_room(loci) + 0.6
    figure = canvas.fit_figure(fit, manuscript, "Noise rates, with 95% intervals", height)
    panels = figure.subplots(len(loci.kinds), squeeze=False)[:, 0]
    positions = np.arange(len(loci.names))
    crowded = len(positions) > 3 * canvas.MOST_NAMED
    # Where no factor covers a feature, its p11 is only the prior's guess.
    rates = fit.noise.copy()
    rates.loc[~(fit.Z == 1).any().to_numpy(), ["p11", "p11_low", "p11_high"]] = np.nan
    for axes, kind in zip(panels, loci.kinds, strict=True):
        for rate, where in _RATES.items():
            mean, low, high = loci.spread(rates[[rate, f"{rate}_low", f"{rate}_high"]].T, kind)
            colour, marker = (COLOURS[kind], "o") if rate == "p11" else (MUTED, "s")
            faint = {"alpha": 0.08 if crowded else 0.45, "rasterized": crowded}
            axes.vlines(positions, low, high, colour, lw=1.2, **faint)
            dots = {"ms": 1 if crowded else 3, "rasterized": crowded}
            axes.plot(positions, mean, marker, color=colour, label=f"{where} ({rate})", **dots)
        canvas.rule_columns(axes, loci.chromosome_starts, "#eceef1")
        axes.set(xticks=[], xlim=(-0.5, len(positions) - 0.5), ylim=(-0.03, 1.03))
        axes.set_ylabel(f"Probability of\nthe {kind_name(kind)}")
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        above = {"loc": "lower right", "bbox_to_anchor": (1, 0.98), "borderaxespad": 0}
        axes.legend(
            ncols=1 if manuscript.is_narrow else 2, markerscale=3 if crowded else 1, **above
        )
    canvas.label_loci(panels[-1], loci)
    return figure


def _draw_frequencies(axes: Axes, fit: Fit, loci: Loci, key_columns: int) -> None:
    """Stacked bars for each locus, with losses and LOH pointing down if there is anything else."""
    X = fit.dataset.events
    # An amplified locus is gained too, and must count once.
    for name, given in loci.features.query("kind == 'amp' and given != ''")["given"].items():
        X[given] -= X[name].fillna(0)
    shares = pd.DataFrame([X.mean(), (X * fit.Z).mean()])
    edges = np.arange(len(loci.names) + 1) - 0.5
    reached = {1: np.zeros(len(loci.names)), -1: np.zeros(len(loci.names))}
    for kind in loci.kinds:
        way = -1 if kind in _DOWNWARD and {*loci.kinds} - _DOWNWARD else 1
        seen, covered = reached[way] + way * np.nan_to_num(loci.spread(shares, kind))
        for ends, colours, words in (
            (seen, PALE_COLOURS, "unexplained"),
            (covered, COLOURS, "in a factor"),
        ):
            label = f"{kind_title(kind)}, {words}"
            axes.stairs(
                ends, edges, baseline=reached[way], fill=True, color=colours[kind], label=label
            )
        reached[way] = seen
    if len(loci.names) <= 2 * canvas.MOST_NAMED:
        canvas.rule_columns(axes, range(len(edges)), width=1.5)
    canvas.label_loci(axes, loci)
    axes.yaxis.set_major_formatter(FuncFormatter(lambda share, _: f"{100 * abs(share):.3g}%"))
    axes.set_ylabel("Share of samples")
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=key_columns, borderaxespad=0)


def _draw_pairs(axes: Axes, checked: pd.DataFrame, loci: Loci) -> None:
    pairs = checked.head(MOST_PAIRS)
    axes.set_title(f"The worst {len(pairs)} of {counted(len(checked), 'pair')}", loc="left")
    rows = np.arange(len(pairs))
    axes.hlines(rows, pairs["low"], pairs["high"], MISSING, lw=6, capstyle="projecting")
    axes.plot(pairs["observed"], rows, "o", color=INK, ms=4, clip_on=False)
    features = {str(feature): feature for feature in loci.features.index}
    names = [
        " + ".join(literal(loci.label(features[str(name)]), 20) for name in pair)
        for pair in zip(pairs["feature_a"], pairs["feature_b"], strict=True)
    ]
    axes.set_yticks(rows, names)
    axes.set(ylim=(max(len(pairs), 1) - 0.5, -0.5), xlabel="Samples with both")
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.grid(axis="y", color=RULE, ls=":")


def _draw_counts(axes: Axes, counts: pd.DataFrame, event: str) -> None:
    axes.set_title(f"{plural(event).capitalize()} in a sample", loc="left")
    predicted = axes.fill_between(counts["events"], counts["low"], counts["high"], step="mid")
    predicted.set(color=MISSING, label="Predicted (95% range)")
    size = 3.5 if len(counts) < 100 else 1.5
    axes.plot(counts["events"], counts["observed"], "o", color=INK, ms=size, label="Observed")
    axes.set(xlabel="Number in the sample", ylabel="Samples")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(6, integer=True))
