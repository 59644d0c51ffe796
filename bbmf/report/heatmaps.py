"""The data of the page's two live heatmaps: their cells, and what hovering over a cell says."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from bbmf.base.spacing import evenly_spaced
from bbmf.outcomes.associations import Associations
from bbmf.plots.canvas import factor_labels
from bbmf.plots.factor_map import TITLE
from bbmf.plots.loci import MOST_NAMED, Loci, kind_name, kind_title, telling_positions
from bbmf.plots.manuscript import Manuscript
from bbmf.plots.sample_map import Band, bands
from bbmf.plots.style import with_caveats
from bbmf.plots.tiles import Tiles, factor_tiles, sample_order, shares_shown
from bbmf.posterior.fit import Fit, explained, filled_factors, tentative_factors

# Past these, a browser slows down and the page outgrows an e-mail. The static figures show all.
MOST_SAMPLES = 15_000
MOST_LOCI = 100


def shown_loci(fit: Fit, loci: Loci) -> np.ndarray:
    return telling_positions(fit, loci, MOST_NAMED if loci.has_drivers else MOST_LOCI)


def genome_map(
    fit: Fit, loci: Loci, positions: np.ndarray, manuscript: Manuscript
) -> dict[str, Any]:
    """Factors × loci."""
    factors = filled_factors(fit)
    tables = {group: shares_shown(fit, group).loc[factors] for group in ("carriers", "others")}
    tiles, held = factor_tiles(loci, tables["carriers"], fit.H.loc[factors])
    tables["probabilities"] = fit.H_probability.loc[factors]
    return {
        **_cells([tiles._replace(codes=tiles.codes[:, positions])]),
        "title": _title(fit, f"{TITLE}. A dot: the factor holds it"),
        "key": list(tiles.key.items()),
        "factors": factor_labels(fit, manuscript),
        "held": [places.tolist() for places in held[:, positions].nonzero()],
        **{
            name: {
                kind_name(kind): _hundredths(loci.spread(table, kind)[:, positions])
                for kind in loci.kinds
            }
            for name, table in tables.items()
        },
    }


def oncoprint_map(
    fit: Fit,
    loci: Loci,
    positions: np.ndarray,
    copy_number: pd.DataFrame,
    associations: Associations | None,
    manuscript: Manuscript,
) -> dict[str, Any]:
    """Annotations, factors and loci × samples sorted by factor."""
    order = sample_order(fit)
    order = order[evenly_spaced(len(order), MOST_SAMPLES)]
    samples = fit.X.index[order]
    names = [loci.names[position] for position in positions]
    *upper, events = bands(fit, loci, associations, manuscript)
    chosen_events = events.tiles._replace(codes=events.tiles.codes[:, positions])
    stack = [*upper, Band(events.role, names, chosen_events)]
    tracks = (
        manuscript.relabel(associations).tracks.loc[samples] if associations else pd.DataFrame()
    )

    def by_kind(table: pd.DataFrame) -> dict[str, Any]:
        rows = table.iloc[order]
        return {
            kind_name(kind): _hundredths(loci.spread(rows, kind)[:, positions].T)
            for kind in loci.kinds
        }

    return {
        **_cells([band.tiles._replace(codes=band.tiles.codes[order].T) for band in stack]),
        "bands": [
            {"role": band.role, "rows": band.rows, "key": list(band.tiles.key.items())}
            for band in stack
        ],
        "heading": _title(fit, "Samples, sorted by their factors"),
        "samples": list(map(str, samples)),
        "patients": order.tolist(),
        "lookUp": _look_up(fit, loci, manuscript),
        "tracks": [
            track.astype(object).where(track.notna(), None).tolist() for _, track in tracks.items()
        ],
        "calls": by_kind(fit.dataset.events),
        "covered": by_kind(fit.Z_probability),
        "copyNumber": _hundredths(copy_number.reindex(index=samples, columns=names).T),
    }


def _title(fit: Fit, title: str) -> str:
    return with_caveats(title, bool(fit.summary.get("synthetic")), tentative_factors(fit))


def _look_up(fit: Fit, loci: Loci, manuscript: Manuscript) -> dict[str, Any]:
    """Every sample's calls, as a letter for each feature, and the lines that list them."""
    X, factors = fit.dataset.events, filled_factors(fit)
    letters = np.select([X.isna(), X == 0, explained(fit)], [b"?", b"0", b"F"], b"U")
    features = loci.features.assign(column=range(X.shape[1])).sort_values("position")
    features = features[features["position"] >= 0]
    lines = [
        (f"{kind_title(kind)}, {words}", state, features[features["kind"] == kind])
        for kind in loci.kinds
        for state, words in (("F", "in its factors"), ("U", "unexplained"))
    ]
    labelled = features.assign(locus=features.index.map(loci.label))
    lines.append(("Not measured", "?", labelled))
    return {
        "factors": list(map(manuscript.factor, factors)),
        "probabilities": _hundredths(fit.W_probability[factors].T),
        "calls": [row.tobytes().decode() for row in letters],
        "events": [
            {"heading": heading, "state": state, **rows[["locus", "column"]].to_dict("list")}
            for heading, state, rows in lines
        ],
    }


def _cells(stack: Sequence[Tiles]) -> dict[str, Any]:
    """The rows of several sets of tiles, as codes into one palette."""
    rows: list[list[int]] = []
    palette: list[str] = []
    for tiles in stack:
        rows += (tiles.codes.astype(int) + len(palette)).tolist()
        palette += tiles.palette
    return {"codes": rows, "palette": palette}


def _hundredths(values: Any) -> list[list[int] | None]:
    """Rows of whole numbers, which pack small, with −1 for missing and None for an empty row."""
    scaled = np.nan_to_num(np.round(np.asarray(values, float).clip(0) * 100), nan=-1).astype(int)
    return [row.tolist() if row.max() >= 0 else None for row in scaled]
