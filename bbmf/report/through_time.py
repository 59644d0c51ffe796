"""The page's section on patients who were sampled at several times."""

from typing import Any

import pandas as pd

from bbmf.plots import tiles
from bbmf.plots.manuscript import Manuscript
from bbmf.plots.style import DISTINCT, RULE
from bbmf.posterior.fit import Fit, filled_factors
from bbmf.posterior.transitions import UNDETERMINED, changes
from bbmf.report.tables import Table, as_probability, make_column, make_table, set_column

FEWEST_STEPS = 5
COLOURS = {"persisted": DISTINCT[0], "vanished": DISTINCT[4], "appeared": DISTINCT[1]}
COLOURS |= {"absent": RULE, UNDETERMINED: tiles.UNDETERMINED}


def describe_times(fit: Fit, manuscript: Manuscript) -> dict[str, Any] | None:
    """What the template needs, or None if there is no factor to follow through time."""
    factors = filled_factors(fit)
    if fit.transitions.empty or factors.empty:
        return None
    names = list(map(manuscript.factor, factors))
    rates = fit.transitions.set_index("factor").loc[factors].set_axis(names)
    calls = fit.carriers[factors].iloc[fit.dataset.rows]
    changed = changes(fit.dataset.fitted_samples, calls).set_axis(names, axis=1)
    rates = rates.assign(**{change: (changed == change).sum() for change in COLOURS})
    # Steps that began with the factor, and steps that began without it.
    steps = {
        "kept": rates["persisted"] + rates["vanished"],
        "acquired": rates["appeared"] + rates["absent"],
    }
    for rate, count in steps.items():  # with fewer, a rate is mostly its prior
        rates.loc[count < FEWEST_STEPS, [rate, f"{rate}_low", f"{rate}_high"]] = float("nan")
    is_reliable = fit.factors.loc[factors, "reliable"].to_numpy()
    lasting = rates[(rates["kept_low"] > rates["acquired_high"]) & is_reliable]
    return {
        "patients": changed.index.unique("patient").size,
        "steps": len(changed),
        "counts": list(zip(names, rates.to_dict("records"), strict=True)),
        "colours": COLOURS,
        "lasting": [
            f"{name} (kept in {lasting.at[name, 'persisted']} of {steps['kept'][name]})"
            for name in lasting.index
        ],
        "too_few": rates.index[rates["kept"].isna()].tolist(),
        "fewest": FEWEST_STEPS,
        "tentative": rates.index[~is_reliable].tolist(),
        "tables": [_rate_table(rates), _patient_table(changed, fit.dataset.fitted_samples)],
    }


def _rate_table(rates: pd.DataFrame) -> Table:
    columns = [make_column("Factor", rates.index.to_series())]
    for rate in ("kept", "acquired"):
        bounds = zip(rates[f"{rate}_low"], rates[f"{rate}_high"], strict=True)
        intervals = pd.Series([f"{low:.2f} to {high:.2f}" for low, high in bounds])
        intervals = intervals.where(rates[rate].notna().to_numpy(), "too few")
        columns.append(make_column(rate.capitalize(), rates[rate], as_probability))
        columns.append(make_column(f"{rate.capitalize()}, 95% interval", intervals))
    counts = make_table("", rates[list(COLOURS)]).columns
    return Table("transitions", columns + counts)


def _patient_table(changed: pd.DataFrame, samples: pd.DataFrame) -> Table:
    steps = changed.index.to_frame()
    columns = [make_column("Patient", steps["patient"])]
    columns += [make_column(f"{end.capitalize()} time", steps[end]) for end in ("from", "to")]
    for change in filter("absent".__ne__, COLOURS):
        members = [changed.columns[row].tolist() for row in changed.to_numpy() == change]
        columns.append(set_column(change.capitalize(), members))
    names = samples.index.to_series().astype(str).groupby(samples["patient"]).agg(", ".join)
    return Table("changes", [*columns, make_column("Samples", steps["patient"].map(names))])
