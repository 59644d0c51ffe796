"""Factors against annotations and survival."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator, PercentFormatter
from matplotlib.transforms import ScaledTranslation

from bbmf.base.prose import listed, p_value, ratio_with_interval
from bbmf.model.thresholds import FALSE_DISCOVERY_RATE
from bbmf.outcomes.associations import Associations, ranked
from bbmf.outcomes.groups import OTHER
from bbmf.plots import canvas
from bbmf.plots.manuscript import PLAIN, Manuscript
from bbmf.plots.style import DISTINCT, FONT_SIZE, MUTED, RULE, literal, new_figure, smaller, styled
from bbmf.plots.tiles import CARRIER

MOST_EFFECTS = 24
_PANEL_HEIGHT, _GROUPS_HEIGHT = 2.6, 3.2
_SIDES = {1: ("Carriers", CARRIER), 0: ("Non-carriers", "#c77700"), -1: ("Undetermined", "#8a94a0")}


@styled
def associations(result: Associations, *, manuscript: Manuscript = PLAIN) -> Figure:
    """A forest plot of each factor's strongest associations, from `bbmf.associate`."""
    result = manuscript.relabel(result)
    shown = _strongest(result)
    title = "Odds of carrying each factor, by annotation"
    row_height, gap = (0.3, "\n") if manuscript.is_narrow else (0.22, " ")
    figure = _figure(result, manuscript, title, 1.7 + row_height * len(shown))
    if shown.empty:
        return canvas.say_instead(figure, "No factor and annotation could be compared.")
    axes = figure.subplots()
    rows = np.arange(len(shown))
    found = (shown["q"] <= FALSE_DISCOVERY_RATE).to_numpy()
    axes.axvline(1, color=MUTED, lw=0.8)
    axes.hlines(rows, shown["low"], shown["high"], list(np.where(found, CARRIER, MUTED)), lw=1.2)
    ratios = shown["odds_ratio"].to_numpy()
    passed = f"q ≤ {FALSE_DISCOVERY_RATE}"
    axes.plot(ratios[found], rows[found], "o", color=CARRIER, ms=5, label=passed)
    axes.plot(ratios[~found], rows[~found], "o", color=MUTED, mfc="w", ms=5, label="May be chance")
    canvas.rule_rows(axes, rows[~shown["factor"].duplicated()][1:], RULE)
    longest = 13 if manuscript.inches else 20
    names = [
        f"{literal(manuscript.factor(row.factor, result.tentative), longest)} · "
        f"{literal(row.column, 22)}:{gap}{literal(row.contrast, 30)}"
        for row in shown.itertuples()
    ]
    intervals = map(ratio_with_interval, ratios, shown["low"], shown["high"])
    text_size = smaller(1 + manuscript.is_narrow)
    axes.set_yticks(rows, names, size=text_size)
    figures = axes.secondary_yaxis("right")
    figures.set_yticks(rows, [text.replace(" ", gap, 1) for text in intervals], size=text_size)
    for side in (axes, figures):
        side.tick_params(axis="y", length=0)
        side.spines[["left", "right"]].set_visible(False)
    axes.set(ylim=(len(rows) - 0.5, -0.5), xlabel="Odds ratio with 95% interval")
    _ratio_scale(axes, 30 if manuscript.is_narrow else 1000)
    scope = f"{len(shown)} of {len(result.effects):,} tests{_adjustment(result)}"
    figure.legend(loc="outside lower center", ncols=2, title=scope, title_fontsize=smaller(1))
    return figure


@styled
def survival(result: Associations, *, manuscript: Manuscript = PLAIN) -> Figure:
    """Kaplan–Meier curves of each factor's carriers and the others, from `bbmf.associate`.

    Each endpoint has its own rows, which end with the curves of the groups, if there are groups.
    """
    curves = _by_endpoint(result, result.curves)
    most = max((curve["factor"].nunique() for curve in curves.values()), default=0)
    columns = min(most, 2 if most == 4 or manuscript.is_narrow else 3) or 1
    grouped = _by_endpoint(result, result.group_curves)
    heights = []
    for endpoint in curves:
        heights += [_PANEL_HEIGHT] * -(-most // columns) + [_GROUPS_HEIGHT] * (endpoint in grouped)
    width = canvas.WIDTH if columns > 1 or grouped else 5.5
    figure = _figure(result, manuscript, "Survival by factor", 1.1 + sum(heights), width)
    if not curves:
        return canvas.say_instead(figure, "There is no factor with survival times to show.")
    grid = figure.add_gridspec(len(heights), columns, height_ratios=heights)
    hazards, rows = _by_endpoint(result, result.hazards), len(heights) // len(curves)
    names = {
        manuscript.factor(name) for table in curves.values() for name in table["factor"].unique()
    }
    gap = "\n" if max(map(len, names)) > len("F64") or manuscript.is_narrow else " "
    for number, (endpoint, table) in enumerate(curves.items()):
        for place, (factor, curve) in enumerate(table.groupby("factor", sort=False)):
            axes = figure.add_subplot(grid[number * rows * columns + place])
            sides = [(_SIDES[side][1], part) for side, part in curve.groupby(_side(curve))]
            _draw_curves(axes, sides[::-1], endpoint, manuscript)
            name = f"{literal(manuscript.factor(factor, result.tentative))}:{gap}"
            title = f"{name}{_hazard_text(hazards.get(endpoint), factor)}"
            axes.set_title(title, loc="left", size=smaller(1 + manuscript.is_narrow))
        if endpoint in grouped:
            axes = figure.add_subplot(grid[(number + 1) * rows - 1, :])
            _draw_groups(axes, grouped[endpoint], result.groups, endpoint, manuscript)
    figure.supylabel("Share without the event")
    drawn = set(_side(pd.concat(curves.values())))
    key = [
        Line2D([], [], color=own[1], label=own[0]) for side, own in _SIDES.items() if side in drawn
    ]
    adjustment = _adjustment(manuscript.relabel(result))
    below = f"Coloured numbers: samples still at risk\nHR: hazard ratio{adjustment}"
    figure.legend(
        handles=key, loc="outside lower center", ncols=3, title=below, title_fontsize=smaller(1)
    )
    return figure


def _figure(
    result: Associations,
    manuscript: Manuscript,
    title: str,
    height: float,
    width: float = canvas.WIDTH,
) -> Figure:
    return new_figure(
        width,
        height,
        title,
        synthetic=result.synthetic,
        tentative=result.tentative,
        manuscript=manuscript,
    )


def _side(curves: pd.DataFrame) -> pd.Series:
    return curves["carrier"].fillna(-1)


def _by_endpoint(result: Associations, table: pd.DataFrame | None) -> dict[str, pd.DataFrame]:
    if table is None or table.empty:
        return {}
    if "endpoint" in table:
        return dict([*table.groupby("endpoint", sort=False)])
    return {result.endpoints[0]: table}


def _strongest(result: Associations) -> pd.DataFrame:
    """Every factor's best test, then every factor's second best, and so on, grouped by factor."""
    effects = ranked(result)
    turns = effects.assign(turn=effects.groupby("factor").cumcount())
    chosen = turns.sort_values("turn", kind="stable").head(MOST_EFFECTS)
    # The atlas's entries have no number, and come last.
    numbers = pd.to_numeric(chosen["factor"].str[1:], errors="coerce")
    return chosen.assign(number=numbers).sort_values(["number", "factor"], kind="stable")


def _ratio_scale(axes: Axes, fine_below: float) -> None:
    """Ticks at 1, 2 and 5 if the axis spans a ratio of less than `fine_below`."""
    axes.set_xscale("log")
    low, high = axes.get_xlim()
    is_narrow = high / low < fine_below
    axes.xaxis.set_major_locator(
        LogLocator(subs=(1, 2, 5)) if is_narrow else LogLocator(numticks=6)
    )
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.xaxis.set_minor_locator(NullLocator())


def _adjustment(result: Associations) -> str:
    names = [literal(name, 16) for name in result.adjust]
    return f", adjusted for {listed(names, 2)}" if names else ""


def _hazard_text(hazards: pd.DataFrame | None, factor: str) -> str:
    if hazards is None or not (is_its := hazards["factor"] == factor).any():
        return "too few to compare"
    value, low, high, q = hazards.loc[is_its, ["hazard_ratio", "low", "high", "q"]].iloc[0]
    return f"HR {ratio_with_interval(value, low, high)}, q {p_value(q)}"


def _draw_groups(
    axes: Axes, curves: pd.DataFrame, groups: pd.DataFrame, endpoint: str, manuscript: Manuscript
) -> None:
    parts = dict([*curves.groupby("group", sort=False)])
    # A group keeps its colour in every endpoint.
    names = groups["group"].astype(str).value_counts().index.drop(OTHER, errors="ignore")
    colours = dict(zip(names, DISTINCT, strict=False)) | {OTHER: MUTED}
    _draw_curves(
        axes, [(colours[name], part) for name, part in parts.items()], endpoint, manuscript, 0
    )
    key = [
        Line2D([], [], color=colours[name], label=literal(manuscript.group(name), 40))
        for name in parts
    ]
    axes.legend(handles=key, loc="best", ncols=1 if manuscript.is_narrow else 2)
    axes.set_title("Groups: the common combinations of factors", loc="left", size=smaller(1))


def _draw_curves(
    axes: Axes,
    curves: list[tuple[str, pd.DataFrame]],
    endpoint: str,
    manuscript: Manuscript,
    band_opacity: float = 0.15,
) -> None:
    """Each curve in its colour, and below the axis a row of its numbers at risk."""
    curves = [(colour, c.assign(time=c["time"] * manuscript.time_scale)) for colour, c in curves]
    end = min(max(curve["time"].max() for _, curve in curves) or 1, manuscript.follow_up or np.inf)
    most = 4 if manuscript.is_narrow else 6
    ticks = [
        tick
        for tick in MaxNLocator(most, steps=[1, 2, 5, 10]).tick_values(0, end)
        if 0 <= tick <= end
    ]
    for place, (colour, curve) in enumerate(curves):
        if band_opacity:
            # The limits are missing once the curve reaches 0, but the band must reach that step.
            low, high = curve["low"].ffill(), curve["high"].ffill()
            band = axes.fill_between(curve["time"], low, high, step="post")
            band.set(color=colour, alpha=band_opacity, linewidth=0)
        axes.step(curve["time"], curve["survival"], where="post", color=colour, lw=1.2)
        censored = curve[curve["censored"] > 0]
        axes.plot(censored["time"], censored["survival"], "|", color=colour, ms=3, mew=0.4)
        at_risk = np.append(curve["at_risk"], 0)[np.searchsorted(curve["time"], ticks)]
        row = ScaledTranslation(
            0, (-0.47 - 0.13 * place) * smaller(0) / FONT_SIZE, axes.figure.dpi_scale_trans
        )
        below = axes.get_xaxis_transform() + row
        for tick, count in zip(ticks, at_risk, strict=True):
            axes.text(
                tick, 0, f"{count:,}", transform=below, color=colour, size=smaller(2), ha="center"
            )
    axes.set(
        xticks=ticks,
        yticks=[0, 0.5, 1],
        xlim=(-0.04 * end, end if end == manuscript.follow_up else 1.02 * end),
        ylim=(0, 1.03),
    )
    axes.set_xlabel(literal(manuscript.time_label(endpoint), 40), size=smaller(1), labelpad=1)
    axes.yaxis.set_major_formatter(PercentFormatter(1))
