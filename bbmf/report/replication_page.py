"""The figures and the page that set two cohorts side by side."""

from pathlib import Path
from typing import Any

import pandas as pd

from bbmf.base.prose import listed, p_value, percent
from bbmf.calling.cohort import Cohort
from bbmf.links.confirmation import answers
from bbmf.links.pairs import SHUFFLES
from bbmf.model.thresholds import LARGEST_P, LEAST_CORRELATION, LEAST_EXCESS
from bbmf.outcomes.associations import Associations
from bbmf.plots import cohort_pair, outcomes
from bbmf.plots.loci import arrange
from bbmf.plots.manuscript import PLAIN, Manuscript
from bbmf.plots.style import save_figure
from bbmf.posterior.fit import Fit, filled_factors
from bbmf.replication.compare import PREVALENCE, Replication
from bbmf.replication.sentences import headline
from bbmf.report import outputs
from bbmf.report.outcome_tables import association_tables
from bbmf.report.page import write_page
from bbmf.report.tables import NO_VALUE, Table, make_table

MOST_NAMED = 16
_CALLING_SHOWN = {
    "build": "Genome build",
    "baseline": "Baseline",
    "gain": "A gain lies above",
    "loss": "A loss lies below",
    "rule": "Rule",
    "unlisted": "Unlisted bases",
}


def replication_report(
    folder: Path,
    result: Replication,
    cohort: Cohort,
    found: Associations | None = None,
    manuscript: Manuscript = PLAIN,
) -> None:
    """Write report.html and figures/. `cohort` is the new one, and `found` its associations."""
    figures = folder / "figures"
    drawings: list[tuple[Any, Any]] = [
        (cohort_pair.replication, result),
        (cohort_pair.matched_factors, result),
    ]
    if found:
        drawings.append((outcomes.associations, found))
        drawings += [(outcomes.survival, found)] if found.hazards is not None else []
    for draw, subject in drawings:
        save_figure(draw(subject, manuscript=manuscript), figures / draw.__name__)

    table, associations = result.table, found and manuscript.relabel(found)
    tables = [*_factor_tables(result, manuscript), _cohort_table(result, cohort)]
    tables += association_tables(associations, manuscript) if associations else []
    unmatched = table.index[table["match"].isna()]
    context = {
        "title": headline(table),
        "result": result,
        "replicating": [manuscript.factor(name) for name in table.index[table["replicates"]]],
        "only_in_first": {manuscript.factor(f): _holds(result.first, f) for f in unmatched},
        "only_in_second": {name: _holds(result.second, name) for name in result.only_in_second},
        "data_warnings": cohort.warnings,
        "test": {
            "shuffles": SHUFFLES,
            "p": LARGEST_P,
            "correlation": LEAST_CORRELATION,
            "excess": LEAST_EXCESS,
        },
        "associations": associations,
        "factors": list(table.index),
        "has_carriers": not table.empty,
        "presence": None,
        "loci": arrange(result.first),
        "manuscript": manuscript,
        "figures": figures,
        "captions": outputs.CAPTIONS,
    }
    write_page("replication.html", folder / "report.html", context, tables)


def _holds(fit: Fit, factor: str) -> str:
    loci = arrange(fit)
    held = loci.features[(fit.H.loc[factor] == 1).to_numpy()].sort_values("position", kind="stable")
    entry, alike = fit.factors.loc[factor, ["atlas_entry", "atlas_similarity"]]
    known = f"in the atlas: {entry}" if alike else entry
    return f"{listed(map(loci.label, held.index), MOST_NAMED)} ({known})"


def _factor_tables(result: Replication, manuscript: Manuscript) -> list[Table]:
    table = result.table
    names = {"Factor": table.index.map(manuscript.factor)}
    verdicts = names | {
        "Holds": [_holds(result.first, name) for name in table.index],
        "Replicates": answers(table),
        "Why": table["reason"],
        "Links, z": table["link_z"],
        "Links, p": table["link_p"],
        "Excess": table["excess"],
        "Excess, p": table["p"],
    }
    matches = names | {
        "Match": table["match"],
        "Similarity": table["similarity"],
        "Agreement": table["agreement"],
        "First cohort": _intervals(table, ""),
        "New cohort": _intervals(table, "new_"),
        "Features measured": [
            f"{row.shared_features} of {row.features}" for row in table.itertuples()
        ],
    }
    formats: dict[str, Any] = dict.fromkeys(["Excess", "Similarity", "Agreement"], "{:.2f}".format)
    formats |= {"Links, z": "{:.1f}".format, "Links, p": p_value, "Excess, p": p_value}
    return [
        make_table(name, pd.DataFrame(columns, table.index), formats)
        for name, columns in (("replication", verdicts), ("matches", matches))
    ]


def _intervals(table: pd.DataFrame, prefix: str) -> list[str]:
    shares = table[[prefix + name for name in PREVALENCE]].to_numpy()
    return ["{} ({} to {})".format(*map(percent, row)) for row in shares]


def _cohort_table(result: Replication, cohort: Cohort) -> Table:
    columns = {"First cohort": _facts(result.first), "New cohort": _facts(result.second)}
    columns["New cohort"]["Read as"] = listed(cohort.qc["format"].unique())
    return make_table("cohorts", pd.DataFrame(columns).reset_index(names="Property"))


def _facts(fit: Fit) -> dict[str, str]:
    summary = fit.summary
    calling = summary.get("calling") or {"format": "matrix"}
    is_called = calling["format"] != "matrix"
    return {
        "Files": listed(summary.get("inputs") or [NO_VALUE], 3),
        "Subset": listed(summary.get("where") or ["all samples"]),
        "Strata": listed(summary.get("strata") or ["none"]),
        "Read as": "not recorded" if calling["format"] == "auto" else calling["format"],
        **{
            title: str(calling[key]) if is_called else "not recorded"
            for key, title in _CALLING_SHOWN.items()
        },
        "Samples": f"{summary['samples']:,}",
        "Features measured": f"{fit.X.notna().any().sum():,}",
        "Median events per sample": f"{fit.X.sum(axis=1).median():g}",
        "Model": summary["model"],
        "Rank asked for": str(summary["settings"]["rank"]),
        "Factors found": str(len(filled_factors(fit))),
        "Converged": "yes" if summary["converged"] else "no",
        "Seed": str(summary["seed"]),
    }
