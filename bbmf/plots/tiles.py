"""The coloured cells of each heatmap, shared by the figures and by the report's live copies."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.colors import LinearSegmentedColormap, to_hex, to_rgb

from bbmf.plots.loci import Loci, by_factor, kind_name, kind_title
from bbmf.plots.style import BLANK, MISSING
from bbmf.posterior.fit import Fit

# Each kind of event, and two pairs that one locus can have, deep and pale. The tests hold these
# apart, and GROUPS too, as readers with each kind of colour blindness would see them.
_DEEP_AND_PALE = {
    "gain": ("#c22e2a", "#f2b3a8"),
    "loh": ("#c2b700", "#fff172"),
    "gain loh": ("#e6660f", "#f0cf7f"),
    "loss": ("#1f63ad", "#94c6f7"),
    "amp": ("#510d2e", "#a36082"),
    "event": ("#0f7a53", "#56aca7"),
    "focal_amp": ("#f30086", "#e792ce"),
    "focal_del": ("#18246d", "#9e9ee7"),
    "mut": ("#3d3d24", "#aa9e79"),
    "gain loss": ("#a851f7", "#a851f7"),  # only in Z: each of two factors holds one
}
COLOURS = {kinds: deep for kinds, (deep, _) in _DEEP_AND_PALE.items()}
PALE_COLOURS = {kinds: pale for kinds, (_, pale) in _DEEP_AND_PALE.items()}
CARRIER, UNDETERMINED = "#3d3168", "#b8b1d4"
# Paul Tol's muted scheme, and then each time the colour that is farthest from all before it.
GROUPS = (
    *("#44aa99", "#ddcc77", "#882255", "#88ccee", "#117733", "#cc6677", "#999933", "#aa4499"),
    *("#8976eb", "#004eb1", "#760000", "#62ebb1", "#d89d76", "#c49dff", "#622727", "#6289c4"),
    *("#4e7600", "#d84e4e", "#899dc4", "#b13b62", "#ebc44e", "#9d6289", "#622789", "#9deb9d"),
)
MOST_GROUPS = 8
SHADES = 11
ABSENT, UNMEASURED = 0, 1


class Tiles(NamedTuple):
    """Cell [i,j] has the colour `palette[codes[i,j]]`. `key` maps a legend's labels to colours."""

    codes: np.ndarray
    palette: list[str]
    key: dict[str, str]


def sample_order(fit: Fit) -> np.ndarray:
    """Samples by the factors that they carry, then by those undetermined, then by their events."""
    calls = [fit.carriers == 1, fit.carriers.isna().add_prefix("undetermined ")]
    return by_factor(pd.concat(calls, axis=1).astype(float), then=fit.X.sum(axis=1))


def event_tiles(loci: Loci, events: pd.DataFrame, explained: pd.DataFrame | None = None) -> Tiles:
    """The rows of a 0/1 table × loci. Events that are 0 in `explained` are pale.

    Of a locus's events, the last in COLOURS is drawn: an amplification hides the gain it implies.
    """
    codes = np.full((len(events), len(loci.names)), UNMEASURED, np.uint8)
    palette = [BLANK, MISSING]
    key = {}
    calls = {kind: loci.spread(events, kind) for kind in loci.kinds}
    codes[np.any([call == 0 for call in calls.values()], axis=0)] = ABSENT
    for entry, colour in COLOURS.items():
        kinds, name = entry.split(), _name(entry)
        if not calls.keys() >= set(kinds):
            continue
        seen = np.all([calls[kind] == 1 for kind in kinds], axis=0)
        if len(kinds) > 1 and not seen.any():
            continue
        codes[seen] = len(palette)
        palette.append(colour)
        if explained is None:
            key[name] = colour
            continue
        outside = np.any([loci.spread(explained, kind) != 1 for kind in kinds], axis=0)
        codes[seen & outside] = len(palette)
        palette.append(PALE_COLOURS[entry])
        key |= {f"{name}, in a factor": colour, f"{name}, unexplained": PALE_COLOURS[entry]}
    key[f"No {loci.event}"] = BLANK
    return _keyed(codes, palette, key, "Not measured")


def shares_shown(fit: Fit, group: str) -> pd.DataFrame:
    """Factors × features: the share of its `carriers`, or of the `others`, that show each."""
    shares = fit.frequencies[f"called_{group}"].to_numpy().reshape(fit.H.shape)
    return pd.DataFrame(shares, fit.H.index, fit.H.columns)


def factor_tiles(loci: Loci, shares: pd.DataFrame, H: pd.DataFrame) -> tuple[Tiles, np.ndarray]:
    """Factors × loci, shaded by `shares`, and whether the factor holds the event that is drawn.

    That is the one it holds or else the commonest. An amplification is drawn over its gain if most
    carriers show it.
    """
    found = {kind: np.nan_to_num(loci.spread(shares, kind), nan=-1) for kind in loci.kinds}
    held = {kind: loci.spread(H, kind) == 1 for kind in loci.kinds}
    if (both := np.logical_and(held.get("gain", False), held.get("loh", False))).any():
        found["gain loh"] = np.where(both, np.minimum(found["gain"], found["loh"]), -1)
        held["gain loh"] = both
    layers, holds = np.array(list(found.values())), np.array(list(held.values()))
    precedence = np.array([{"gain loh": 1, "amp": 2}.get(kinds, 0) for kinds in found])
    drawn = (layers + holds * (2 + precedence[:, None, None] * (layers > 0.5))).argmax(axis=0)
    share = np.take_along_axis(layers, drawn[None], axis=0)[0]
    codes = _shade(np.where(share < 0, np.nan, share))
    codes += (SHADES * drawn * (codes != UNMEASURED)).astype(np.uint8)
    palette = [BLANK, MISSING, *(shade for kind in found for shade in _ramp(COLOURS[kind]))]
    key = {
        f"{_name(kind)}, {percent}%": _ramp(COLOURS[kind])[percent * (SHADES - 1) // 100]
        for kind in found
        for percent in (100, 50)
    }
    return _keyed(codes, palette, {**key, "0%": BLANK}, "Not measured"), holds.max(axis=0)


def carrier_tiles(calls: pd.DataFrame) -> Tiles:
    """Samples × factors, from 1, 0 and NaN."""
    codes = np.select([calls == 1, calls == 0], [2, ABSENT], UNMEASURED).astype(np.uint8)
    key = {"Carries the factor": CARRIER, "Undetermined": UNDETERMINED}
    return Tiles(codes, [BLANK, UNDETERMINED, CARRIER], key)


def track_tiles(tracks: pd.DataFrame) -> list[Tiles]:
    """Samples × each annotation in turn. No two share a colour, and a number needs only one."""
    wanted = [
        max(1, min(track.nunique(), MOST_GROUPS)) if track.dtype == "category" else 1
        for _, track in tracks.items()
    ]
    while sum(wanted) > len(GROUPS):
        wanted[np.argmax(wanted)] -= 1
    unused, tiles = list(GROUPS), []
    for (_, track), count in zip(tracks.items(), wanted, strict=True):
        darkest = min(unused, key=lambda colour: sum(to_rgb(colour)))
        colours = unused[:count] if track.dtype == "category" else [darkest]
        unused = [colour for colour in unused if colour not in colours]
        tiles.append(_track(track, colours))
    return tiles


def _track(track: pd.Series, colours: list[str]) -> Tiles:
    """Only the largest groups get a colour of their own."""
    if isinstance(track.dtype, pd.CategoricalDtype):
        largest = track.value_counts().loc[lambda sizes: sizes > 0].index[: len(colours)]
        levels = [level for level in track.cat.categories if level in largest]
        places = pd.Index(levels).get_indexer(track.astype(object))
        codes = np.select([track.isna(), places < 0], [UNMEASURED, ABSENT], places + 2)
        key = dict(zip(levels, colours, strict=False))
        if others := track.nunique() - len(levels):
            key[f"{others} more"] = BLANK
    else:
        # A few extreme values must not wash out all the others.
        low, high = track.quantile([0.02, 0.98], interpolation="nearest")
        codes = _shade(((track - low) / (high - low or 1)).clip(0, 1).to_numpy())
        colours = _ramp(colours[0], palest=_ramp(colours[0])[1])
        key = {f"≤ {_number(low)}": colours[0], f"≥ {_number(high)}": colours[-1]}
    return _keyed(codes[:, None].astype(np.uint8), [BLANK, MISSING, *colours], key, "No value")


def _name(entry: str) -> str:
    first, *others = entry.split()
    return " and ".join([kind_title(first), *map(kind_name, others)])


def _number(value: float) -> str:
    """Three significant digits or a whole number, never in scientific notation."""
    if abs(value) >= 100:
        return f"{value:,.0f}"
    return np.format_float_positional(value + 0.0, 3, fractional=False, trim="-")


def _keyed(codes: np.ndarray, palette: list[str], key: dict[str, str], missing: str) -> Tiles:
    return Tiles(codes, palette, {**key, missing: MISSING} if (codes == UNMEASURED).any() else key)


def _shade(shares: np.ndarray) -> np.ndarray:
    """Codes into a palette of blank, missing and then a ramp, for values from 0 to 1."""
    steps = np.round(np.asarray(shares, float) * (SHADES - 1)) + 2
    return np.nan_to_num(steps, nan=UNMEASURED).astype(np.uint8)


def _ramp(colour: str, palest: str = BLANK) -> list[str]:
    ramp = LinearSegmentedColormap.from_list("", [palest, colour], SHADES)
    return [to_hex(ramp(step)) for step in range(SHADES)]
