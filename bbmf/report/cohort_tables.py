"""The tables of a cohort's page."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from bbmf.base.prose import p_value, percent, ratio
from bbmf.posterior.fit import Fit, filled_factors
from bbmf.report.tables import Format, Table, chance, make_column, make_table, set_column

if TYPE_CHECKING:
    from bbmf.analysis.associations import Associations

_TESTED = {"low": "Low", "high": "High", "p": "p", "q": "q"}
_FORMATS: dict[str, Format] = dict.fromkeys(["Odds ratio", "Hazard ratio", "Low", "High"], ratio)
_FORMATS |= {"p": p_value, "q": p_value, "In group": percent, "In others": percent}


def patient_table(fit: Fit, qc: pd.DataFrame, associations: Associations | None) -> Table:
    """A row for each sample. `P(F1)` and the others are the columns of W_probability."""
    factors = filled_factors(fit).to_numpy()
    fitted = fit.X.notna().any(axis=1)
    carried = [
        factors[row].tolist() if is_fitted else None
        for row, is_fitted in zip(fit.W[factors].to_numpy() == 1, fitted, strict=True)
    ]
    columns = [
        make_column("Sample", fit.X.index.to_series().astype(str)),
        set_column("Factors", carried),
        make_column("Events", fit.X.sum(axis=1).where(fitted)),
        make_column("Unexplained", (fit.X * (fit.Z != 1)).sum(axis=1).where(fitted)),
    ]
    if associations:
        tracks = associations.tracks.items()
        columns += [make_column(name, track, "{:.6g}".format) for name, track in tracks]
    columns += [make_column(f"P({name})", fit.W_probability[name], chance) for name in factors]
    warnings = qc["warnings"].reindex(fit.X.index).replace("", None)
    if warnings.notna().any():
        columns.append(make_column("Warnings", warnings))
    return Table("patients", columns)


def diagnostics_table(fit: Fit) -> Table:
    found = fit.summary["diagnostics"]
    frame = pd.DataFrame(
        {"R-hat": found["rhat"], "Effective draws": found["ess_bulk"]}, dtype=float
    )
    frame.insert(0, "Quantity", [str(name).replace("_", " ") for name in frame.index])
    return make_table("diagnostics", frame, {"Effective draws": "{:,.0f}".format})


def association_tables(associations: Associations) -> list[Table]:
    titles = {"factor": "Factor", "column": "Annotation", "contrast": "Comparison"}
    titles |= {"odds_ratio": "Odds ratio", **_TESTED, "level_share": "In group"}
    titles |= {"other_share": "In others", "level_samples": "Group size", "samples": "Samples"}
    tables = [_tests("associations", associations.effects, titles)]
    if associations.hazards is not None:
        titles = {"factor": "Factor", "hazard_ratio": "Hazard ratio", **_TESTED}
        titles |= {"samples": "Samples", "events": "Events"}
        tables.append(_tests("hazards", associations.hazards, titles))
    unmatched = [(name, "no row in the annotations") for name in associations.not_annotated]
    unmatched += [(name, "not in the cohort") for name in associations.not_in_cohort]
    return [
        *tables,
        make_table("unmatched", pd.DataFrame(unmatched, columns=["Sample", "Problem"])),
    ]


def _tests(name: str, tests: pd.DataFrame, titles: dict[str, str]) -> Table:
    return make_table(name, tests[list(titles)].rename(columns=titles), _FORMATS)
