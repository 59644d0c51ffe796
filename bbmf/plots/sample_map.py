"""The oncoprint: every sample's events, under its factors and annotations."""

from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from bbmf.base.prose import counted
from bbmf.outcomes.associations import Associations
from bbmf.plots import canvas
from bbmf.plots.heatmap import label_cells
from bbmf.plots.loci import Loci, arrange_to_name
from bbmf.plots.manuscript import PLAIN, Manuscript
from bbmf.plots.style import MISSING, colour_legend, literal, smaller, styled
from bbmf.plots.tiles import Tiles, carrier_tiles, event_tiles, sample_order, track_tiles
from bbmf.posterior.fit import Fit, explained, filled_factors

MOST_NAMED_SAMPLES = 50
_INCHES_PER_ROW = 0.115


class Band(NamedTuple):
    """Some rows of the oncoprint. `tiles` is samples × `rows`, in the fit's order of samples."""

    role: str
    rows: list[str]
    tiles: Tiles


def bands(
    fit: Fit, loci: Loci, associations: Associations | None, manuscript: Manuscript
) -> list[Band]:
    """From top to bottom: a band for each annotation, one of factors and one of loci."""
    found = []
    if associations:
        tracks = manuscript.relabel(associations).tracks.reindex(fit.X.index)
        found = [
            Band("track", [name], tiles)
            for name, tiles in zip(tracks, track_tiles(tracks), strict=True)
        ]
    if factors := list(filled_factors(fit)):
        names = canvas.factor_labels(fit, manuscript)
        found.append(Band("factor", names, carrier_tiles(fit.carriers[factors])))
    return [*found, Band("locus", loci.names, event_tiles(loci, fit.X, explained(fit)))]


@styled
def oncoprint(
    fit: Fit, associations: Associations | None = None, *, manuscript: Manuscript = PLAIN
) -> Figure:
    """Samples in columns, sorted by factor. The result of `bbmf.associate` adds its tracks."""
    loci = arrange_to_name(fit)
    most = max(canvas.MOST_NAMED, loci.has_drivers * len(loci.names))
    stack = bands(fit, loci, associations, manuscript)
    order = sample_order(fit)
    named = len(order) <= MOST_NAMED_SAMPLES / (2 if manuscript.is_narrow else 1)
    heights = [_INCHES_PER_ROW * np.clip(len(band.rows), 1.2, most) for band in stack]
    margins = 0.9 + 0.06 * len(stack) + 1.2 * named
    figure = canvas.fit_figure(
        fit,
        manuscript,
        "Every sample, sorted by its factors",
        sum(heights) + margins,
        names_factors=True,
    )
    panels = figure.subplots(len(stack), squeeze=False, height_ratios=heights)[:, 0]
    figure.set_layout_engine("constrained", h_pad=0.025, hspace=0)
    for axes, band in zip(panels, stack, strict=True):
        canvas.draw_tiles(axes, band.tiles._replace(codes=band.tiles.codes[order]), transpose=True)
        label_cells(axes.yaxis, band.rows, most, size=smaller(2))
        if named:
            canvas.rule_columns(axes, range(1, len(order)))
    events = panels[-1]
    canvas.rule_rows(events, loci.chromosome_starts)
    if named:
        label_cells(
            events.xaxis, fit.X.index[order], MOST_NAMED_SAMPLES, rotation=90, size=smaller(2)
        )
    events.set(xlabel=counted(len(order), "sample"), ylabel=loci.noun.capitalize())
    key = colour_legend(figure, _joint_key(stack), columns=4)
    figure.set_figheight(figure.get_figheight() + key.get_window_extent().height / figure.dpi)
    return figure


def _joint_key(stack: list[Band]) -> dict[str, str]:
    key: dict[str, str] = {}
    for band in sorted(stack, key=lambda band: band.role == "track"):
        own = band.tiles.key
        if band.role == "track":
            own = {f"{literal(band.rows[0], 22)}: {literal(group)}": own[group] for group in own}
        key |= own
    # One entry stands for the missing values of all bands.
    missing = {"No value": MISSING} if MISSING in key.values() else {}
    return {label: colour for label, colour in key.items() if colour != MISSING} | missing
