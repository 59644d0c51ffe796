"""How the fit was reached: the chains' traces, and how well each rank predicts."""

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from bbmf.base.spacing import evenly_spaced
from bbmf.plots import canvas
from bbmf.plots.manuscript import PLAIN, Manuscript
from bbmf.plots.style import ACCENT, DISTINCT, MUTED, legend_below, styled
from bbmf.posterior.fit import Fit

MOST_POINTS = 400
QUANTITIES = {
    "log_likelihood": "Log likelihood",
    "covered_cells": "Cells that the factors cover",
    "p11": "Event rate in a factor (p11)",
    "p10": "Event rate outside the factors (p10)",
}
_HIDDEN = {"cells": "Hiding single cells", "chromosomes": "Hiding whole chromosomes"}


@styled
def traces(fit: Fit, *, manuscript: Manuscript = PLAIN) -> Figure:
    """Four quantities that do not depend on the factors' labels, for each chain after burn-in."""
    figure = canvas.fit_figure(
        fit, manuscript, "The chains after burn-in", 6.5 if manuscript.is_narrow else 4.6
    )
    if fit.traces.empty:
        return canvas.say_instead(figure, "No chain was run.")
    panels = figure.subplots(
        *((4, 1) if manuscript.is_narrow else (2, 2)), sharex=True, squeeze=False
    )
    for chain, kept in fit.traces.groupby("chain"):
        shown = kept.iloc[evenly_spaced(len(kept), MOST_POINTS)]
        line = {"lw": 0.6, "alpha": 0.8, "marker": "." if len(shown) < 20 else ""}
        for axes, quantity in zip(panels.flat, QUANTITIES, strict=True):
            axes.plot(shown["sweep"], shown[quantity], label=f"Chain {chain}", **line)
    for axes, title in zip(panels.flat, QUANTITIES.values(), strict=True):
        axes.set_title(title, loc="left")
        axes.ticklabel_format(style="plain", useOffset=False)
        axes.locator_params(nbins=5)
    for axes in panels[-1]:
        axes.set_xlabel("Sweep")
    lines = panels[0, 0].lines
    if len(lines) <= len(DISTINCT):
        key = legend_below(figure, lines, [line.get_label() for line in lines], len(lines))
        for sample in key.get_lines():
            sample.set_linewidth(2)
    return figure


@styled
def rank_curves(fit: Fit, *, manuscript: Manuscript = PLAIN) -> Figure:
    """The error in predicting hidden cells at each rank, for a fit with `rank="auto"`."""
    figure = canvas.fit_figure(fit, manuscript, "Prediction at each number of factors", 3.4)
    if fit.rank_curves is None:
        return canvas.say_instead(figure, "The rank was given, so no other rank was tried.")
    curves = fit.rank_curves.groupby("hidden", sort=False)
    panels = figure.subplots(1, curves.ngroups, squeeze=False)[0]
    rank = fit.summary["rank"]
    by = "refits and links" if rank_chosen_by(fit) == "recurrence" else "cross-validation"
    chosen = f"Chosen by {by}: {rank or 'no factors'}"
    for axes, (hidden, curve) in zip(panels, curves, strict=True):
        points = {"fmt": "o-", "ms": 3.5, "lw": 1, "color": ACCENT, "label": "± 1 standard error"}
        axes.errorbar(curve["rank"], curve["log_loss"], curve["standard_error"], **points)
        axes.axvline(rank, color=MUTED, ls="--", lw=0.8, label=chosen)
        axes.set_title(_HIDDEN[hidden], loc="left")
        axes.set(xlabel="Number of factors", ylabel="Log loss (lower is better)")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    handles, labels = panels[0].get_legend_handles_labels()
    legend_below(figure, handles, labels, 2)
    return figure


def rank_chosen_by(fit: Fit) -> str:
    """`user`, `cross-validation` or `recurrence`. Format 1 did not record it."""
    return fit.summary.get("rank_chosen_by") or (
        "user" if fit.rank_curves is None else "cross-validation"
    )
