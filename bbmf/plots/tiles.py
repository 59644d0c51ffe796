"""The coloured cells of each heatmap, shared by the figures and by the report's live copies."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.colors import LinearSegmentedColormap, to_hex

from bbmf.plots.loci import Loci, by_factor
from bbmf.plots.style import BLANK, MISSING

if TYPE_CHECKING:
    from bbmf.posterior.fit import Fit

COLOURS = {
    "gain": "#c22e2a",
    "loss": "#1f63ad",
    "loh": "#b8860b",
    "amp": "#5c0a2e",
    "event": "#1b6b62",
}
PALE_COLOURS = {
    "gain": "#f2b3a8",
    "loss": "#a9cbec",
    "loh": "#f0dc9a",
    "amp": "#cf9fb4",
    "event": "#a3d1ca",
}
BOTH = "#a878b5"
CARRIER = "#3d3168"
NUMBER = "#8a5300"
# Paul Tol's muted scheme, which is safe for colour-blind readers.
GROUPS = ("#44aa99", "#ddcc77", "#882255", "#88ccee", "#117733", "#cc6677", "#332288", "#999933")
SHADES = 11
ABSENT, UNMEASURED = 0, 1


class Tiles(NamedTuple):
    """Cell [i,j] has the colour `palette[codes[i,j]]`. `key` maps a legend's labels to colours."""

    codes: np.ndarray
    palette: list[str]
    key: dict[str, str]


def sample_order(fit: Fit) -> np.ndarray:
    """Samples by the factors that they carry, then by their number of events."""
    return by_factor(fit.W, then=fit.X.sum(axis=1))


def event_tiles(loci: Loci, events: pd.DataFrame, explained: pd.DataFrame | None = None) -> Tiles:
    """The rows of a 0/1 table × loci. Events that are 0 in `explained` are pale."""
    codes = np.full((len(events), len(loci.names)), UNMEASURED, np.uint8)
    palette = [BLANK, MISSING]
    key = {}
    for kind in loci.kinds:
        seen = loci.spread(events, kind)
        codes[(seen == 0) & (codes == UNMEASURED)] = ABSENT
        codes[seen == 1] = len(palette)
        palette.append(COLOURS[kind])
        if explained is None:
            key[kind.capitalize()] = COLOURS[kind]
            continue
        codes[(seen == 1) & (loci.spread(explained, kind) != 1)] = len(palette)
        palette.append(PALE_COLOURS[kind])
        key[f"{kind.capitalize()}, in a factor"] = COLOURS[kind]
        key[f"{kind.capitalize()}, unexplained"] = PALE_COLOURS[kind]
    # One factor of a sample may hold an arm's gain, and another its loss.
    both = (loci.spread(events, "gain") == 1) & (loci.spread(events, "loss") == 1)
    if both.any():
        codes[both] = len(palette)
        palette.append(BOTH)
        key["Gain and loss"] = BOTH
    key[f"No {loci.event}"] = BLANK
    return _keyed(codes, palette, key, "Not measured")


def chance_tiles(loci: Loci, chances: pd.DataFrame) -> Tiles:
    """The rows of a table of chances × loci, shaded by whichever kind of event is likelier."""
    layers = np.nan_to_num([loci.spread(chances, kind) for kind in loci.kinds], nan=-1)
    codes = _shade(np.where(layers.max(axis=0) < 0, np.nan, layers.max(axis=0)))
    codes += (SHADES * layers.argmax(axis=0) * (codes != UNMEASURED)).astype(np.uint8)
    palette = [BLANK, MISSING, *(shade for kind in loci.kinds for shade in _ramp(COLOURS[kind]))]
    key = {
        f"{kind.capitalize()}, {chance}%": _ramp(COLOURS[kind])[chance * (SHADES - 1) // 100]
        for kind in loci.kinds
        for chance in (100, 50)
    }
    return _keyed(codes, palette, {**key, "0%": BLANK}, "Not measured")


def carrier_tiles(chances: pd.DataFrame) -> Tiles:
    """Samples × factors, shaded by the chance of carrying each."""
    shades = _ramp(CARRIER)
    key = {"Carries the factor": CARRIER, "May carry it (50%)": shades[SHADES // 2]}
    return Tiles(_shade(chances.to_numpy()), [BLANK, MISSING, *shades], key)


def track_tiles(track: pd.Series) -> Tiles:
    """Samples × one annotation. Only the largest groups get a colour of their own."""
    if isinstance(track.dtype, pd.CategoricalDtype):
        largest = track.value_counts().index[: len(GROUPS)]
        levels = [level for level in track.cat.categories if level in largest]
        places = pd.Index(levels).get_indexer(track.astype(object))
        codes = np.select([track.isna(), places < 0], [UNMEASURED, ABSENT], places + 2)
        colours: Sequence[str] = GROUPS
        key = dict(zip(levels, GROUPS, strict=False))
        if others := track.nunique() - len(levels):
            key[f"{others} more"] = BLANK
    else:
        # A few extreme values must not wash out all the others.
        low, high = track.quantile([0.02, 0.98], interpolation="nearest")
        codes = _shade(((track - low) / (high - low or 1)).clip(0, 1).to_numpy())
        colours = _ramp(NUMBER)
        key = {f"≤ {low:.3g}": BLANK, f"≥ {high:.3g}": NUMBER}
    return _keyed(codes[:, None].astype(np.uint8), [BLANK, MISSING, *colours], key, "No value")


def _keyed(codes: np.ndarray, palette: list[str], key: dict[str, str], missing: str) -> Tiles:
    return Tiles(codes, palette, {**key, missing: MISSING} if (codes == UNMEASURED).any() else key)


def _shade(shares: np.ndarray) -> np.ndarray:
    """Codes into a palette of blank, missing and then a ramp, for values from 0 to 1."""
    steps = np.round(np.asarray(shares, float) * (SHADES - 1)) + 2
    return np.nan_to_num(steps, nan=UNMEASURED).astype(np.uint8)


def _ramp(colour: str) -> list[str]:
    ramp = LinearSegmentedColormap.from_list("", [BLANK, colour], SHADES)
    return [to_hex(ramp(step)) for step in range(SHADES)]
