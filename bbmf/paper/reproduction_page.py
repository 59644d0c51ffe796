"""What the reproduction's page says."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from bbmf.base.files import read_table
from bbmf.paper import catalogue
from bbmf.paper.claims import verdicts
from bbmf.paper.exhibits import Exhibit, reproduction_report
from bbmf.paper.experiments import BASELINES
from bbmf.paper.work_files import display_name

PAPER = "Wagala, Samur and Parmigiani (2026)"
PAPER_SWEEPS = 100_000


def write_page(path: Path, fit: Mapping[str, Any], synthetic: bool) -> None:
    """Write the page at `path`, from the tables and figures in the folders beside it.

    `fit` is the summary of the cohort's fit.
    """
    results = path.parent
    tables = {
        name: read_table(results / "tables" / f"{name}.tsv", index=False)
        for name in catalogue.TABLES
    }
    exhibits = [
        Exhibit(
            item.label,
            _title(item, synthetic),
            item.caption(synthetic),
            results / "figures" / f"{item.name}.png" if item.draw else tables[item.name],
        )
        for item in catalogue.ITEMS
    ]
    errors = tables["replicate_summary"].query("measure == 'error_rate'")
    replicates = int(errors["replicates"].max())
    reproduction_report(
        path,
        exhibits,
        intro=[_tally(tables["paper_and_ours"]), *_median_errors(errors)],
        warnings=_warnings(synthetic, fit, replicates),
        facts=_facts(fit, replicates),
    )


def tables_note(synthetic: bool) -> str:
    """Markdown that explains each table, for whoever has the folder without the page."""
    items = [*catalogue.TABLES.values(), *catalogue.RAW_TABLES]
    lines = [f"- `{item.name}.tsv`: {item.heading}. {item.caption(synthetic)}\n" for item in items]
    return "# The reproduction's tables\n\n" + "".join(lines)


def _tally(findings: pd.DataFrame) -> str:
    papers = findings[findings["topic"] != verdicts.OUR_CHECK]
    numbers = papers["topic"].str.startswith("Table")
    claims = papers.loc[~numbers, "verdict"].value_counts()
    grades = (verdicts.HOLDS, verdicts.PARTLY_HOLDS, verdicts.FAILS, verdicts.NOT_TESTABLE)
    counts = ", ".join(f"“{grade}” {claims[grade]}" for grade in grades if grade in claims)
    tally = f"The verdicts on {claims.sum()} claims of {PAPER}: {counts}."
    judged = papers.loc[numbers & (papers["verdict"] != verdicts.NOT_TESTABLE), "verdict"]
    if judged.empty:
        return tally
    consistent = (judged == verdicts.CONSISTENT).sum()
    return f"{tally} Of its {len(judged)} numbers, {consistent} are consistent with our replicates."


def _median_errors(errors: pd.DataFrame) -> Iterator[str]:
    for data, rows in errors.groupby("data"):
        median = rows.set_index("method")["median"]
        best = median[list(BASELINES)].idxmin()
        yield (
            f"{data}: the median error rate is {median['BBMF']:.3f} for the paper's method and "
            f"{median['BBMF-adaptive']:.3f} for BBMF-adaptive. The best baseline is {best}, at "
            f"{median[best]:.3f}."
        )


def _title(item: catalogue.Item, synthetic: bool) -> str:
    """Several figures differ only in their data set."""
    if len(item.datasets) != 1:
        return item.title
    return f"{item.title}. {display_name(item.datasets[0], synthetic)}"


def _warnings(synthetic: bool, fit: Mapping[str, Any], replicates: int) -> list[str]:
    warnings, sweeps = [], fit["sweeps"]
    if synthetic:
        warnings.append(
            "The cohort is synthetic, because the paper's patients are not public. It tests the "
            "method and says nothing about myeloma. For real tumours, run with "
            "config/commpass.yaml or give your own files under the config key input."
        )
    if sweeps < PAPER_SWEEPS or replicates < verdicts.FEWEST_REPLICATES:
        warnings.append(
            f"This is a short run, of {sweeps:,} sweeps a chain and {replicates} replicates. "
            "Run the full reproduction before you rely on its numbers."
        )
    elif not fit["converged"]:
        warnings.append(
            "The cohort's chains did not converge, so another seed may give other factors in "
            "Figures 10 to 13 and other verdicts on them. cohort/report.html has the diagnostics."
        )
    return warnings


def _facts(fit: Mapping[str, Any], replicates: int) -> dict[str, str]:
    inputs = fit.get("inputs", {})
    checksums = {} if fit.get("synthetic") else {f"sha256 of {k}": v for k, v in inputs.items()}
    return {
        "Seed": str(fit["seed"]),
        "Rank": str(fit["rank"]),
        "Chains": f"{fit['chains']} of {fit['sweeps']:,} sweeps",
        "Burn-in": f"{fit['burn_in']:,} sweeps",
        "Replicates of each scenario": str(replicates),
        **checksums,
    }
