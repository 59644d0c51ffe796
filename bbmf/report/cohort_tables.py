"""The tables of a cohort's page."""

import numpy as np
import pandas as pd

from bbmf.outcomes.associations import Associations
from bbmf.plots.manuscript import Manuscript
from bbmf.posterior.fit import Fit, filled_factors
from bbmf.report.tables import Table, as_probability, make_column, make_table, set_column


def patient_table(
    fit: Fit, qc: pd.DataFrame, associations: Associations | None, manuscript: Manuscript
) -> Table:
    """A row for each sample. `P(F1)` and the others are the columns of W_probability."""
    factors = filled_factors(fit).to_numpy()
    fitted = fit.X.notna().any(axis=1)
    carried = [
        list(map(manuscript.factor, factors[row])) if is_fitted else None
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
        columns += [make_column(name, track, _as_given) for name, track in tracks]
    columns += [
        make_column(f"P({manuscript.factor(name)})", fit.W_probability[name], as_probability)
        for name in factors
    ]
    warnings = qc["warnings"].reindex(fit.X.index).replace("", None)
    if warnings.notna().any():
        columns.append(make_column("Warnings", warnings))
    return Table("patients", columns)


def _as_given(value: float) -> str:
    return np.format_float_positional(value, 6, trim="-")


def diagnostics_table(fit: Fit) -> Table:
    found = fit.summary["diagnostics"]
    frame = pd.DataFrame(
        {"R-hat": found["rhat"], "Effective draws": found["ess_bulk"]}, dtype=float
    )
    frame.insert(0, "Quantity", [str(name).replace("_", " ") for name in frame.index])
    return make_table("diagnostics", frame, {"Effective draws": "{:,.0f}".format})
