"""The tables of a cohort's page."""

import numpy as np
import pandas as pd

from bbmf.atlas.presence import Presence
from bbmf.base.prose import percent
from bbmf.outcomes.associations import Associations
from bbmf.plots.loci import Loci
from bbmf.plots.manuscript import Manuscript
from bbmf.posterior.fit import Fit, explained, filled_factors
from bbmf.report.tables import (
    Format,
    Table,
    as_probability,
    call_columns,
    list_column,
    make_column,
    make_table,
    set_column,
)

MOST_COMMON, MOST_GENES = 8, 3


def patient_table(
    fit: Fit,
    qc: pd.DataFrame,
    associations: Associations | None,
    manuscript: Manuscript,
    presence: Presence | None = None,
) -> Table:
    """A row for each sample. `P(F1)` and the others are the columns of W_probability."""
    factors = filled_factors(fit).to_numpy()
    fitted = fit.X.notna().any(axis=1)
    columns = [
        make_column("Sample", fit.X.index.to_series().astype(str)),
        *call_columns(fit.carriers[factors], fitted, manuscript.factor),
        make_column("Events", fit.X.sum(axis=1).where(fitted)),
        make_column("Unexplained", (fit.X * ~explained(fit)).sum(axis=1).where(fitted)),
    ]
    if fit.dataset.patient_count < len(fit.dataset.rows):
        columns.append(make_column("Patient", fit.samples["patient"].replace("", None)))
    if presence and not presence.carriers.empty:
        columns.append(call_columns(presence.carriers, fitted)[0]._replace(title="Known patterns"))
    if fit.dataset.is_stratified:
        columns.append(make_column("Stratum", fit.samples["stratum"]))
    if associations:
        tracks = associations.tracks.items()
        columns += [make_column(name, track, _as_given) for name, track in tracks]
    columns += [
        make_column(f"P({manuscript.factor(name)})", fit.W_probability[name], as_probability)
        for name in factors
    ]
    warnings = qc["warnings"].reindex(fit.X.index).replace("", None)
    if warnings.notna().any():
        columns.append(make_column("Warnings", warnings))
    return Table("patients", columns)


def stratum_tables(fit: Fit, loci: Loci, manuscript: Manuscript) -> list[Table]:
    """A row for each stratum, and one for each factor in each."""
    if not fit.dataset.is_stratified:
        return []
    names, labels = fit.dataset.strata, {str(name): loci.label(name) for name in fit.X}
    rows = fit.strata.assign(factor=fit.strata["factor"].map(manuscript.factor))
    common = fit.stratum_events.query("merely_common")
    common = common.sort_values("outside_factors", ascending=False, kind="stable")
    holding = rows.query("holds == 'yes'").groupby("stratum")["factor"].agg(list)
    events = common["feature"].map(labels).groupby(common["stratum"]).agg(list)
    overview = [
        make_column("Stratum", names.to_series()),
        make_column("Samples", pd.Series(np.bincount(fit.dataset.stratum))),
        set_column("Factors that hold", [holding.get(name, []) for name in names]),
        list_column("Merely common", [events.get(name, []) for name in names], MOST_COMMON),
    ]
    titles = {"prevalence": "Estimated", "prevalence_low": "Low", "prevalence_high": "High"}
    formats: dict[str, Format] = dict.fromkeys(titles.values(), percent)
    detail = rows.drop(columns=["link_p", "excess"]).rename(columns=titles | {"link_z": "Links, z"})
    formats["Links, z"] = "{:.1f}".format
    return [Table("strata", overview), make_table("prevalences", detail, formats)]


def peak_tables(peaks: pd.DataFrame) -> list[Table]:
    if peaks.empty:
        return []
    shown = peaks.drop(columns=["kind", "band", "genes"]).reset_index().dropna(axis=1, how="all")
    table = make_table("peaks", shown, {"q": "{:.1g}".format})
    table.columns.append(list_column("Genes", peaks["genes"].str.split().tolist(), MOST_GENES))
    return [table]


def _as_given(value: float) -> str:
    return np.format_float_positional(value, 6, trim="-")


def diagnostics_table(fit: Fit) -> Table:
    found = fit.summary["diagnostics"]
    frame = pd.DataFrame(
        {"R-hat": found["rhat"], "Effective draws": found["ess_bulk"]}, dtype=float
    )
    frame.insert(0, "Quantity", [str(name).replace("_", " ") for name in frame.index])
    return make_table("diagnostics", frame, {"Effective draws": "{:,.0f}".format})
