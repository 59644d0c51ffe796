"""The figures and the page that set two cohorts side by side."""

from pathlib import Path
from typing import Any

import pandas as pd

from bbmf.base.prose import counted, listed, p_value, percent
from bbmf.calling.cohort import Cohort
from bbmf.links.confirmation import TOO_FEW, answers
from bbmf.links.pairs import SHUFFLES
from bbmf.model.thresholds import LARGEST_P, LEAST_CORRELATION, LEAST_EXCESS
from bbmf.outcomes.associations import Associations
from bbmf.plots import cohort_pair, outcomes
from bbmf.plots.loci import arrange
from bbmf.plots.manuscript import PLAIN, Manuscript
from bbmf.plots.style import save_figure
from bbmf.posterior.fit import Fit, filled_factors, tentative_factors
from bbmf.replication.compare import PREVALENCE, Replication
from bbmf.replication.sentences import headline
from bbmf.report import outputs
from bbmf.report.outcome_tables import association_tables, survival_summary
from bbmf.report.page import write_page
from bbmf.report.tables import NO_VALUE, Table, list_column, make_column, make_table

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
    if associations:
        tables += association_tables(associations, result.assignment.carriers, manuscript)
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
        "survival": associations and survival_summary(associations, manuscript),
        "factors": list(table.index),
        "has_carriers": not table.empty,
        "presence": None,
        "loci": arrange(result.first),
        "manuscript": manuscript,
        "figures": figures,
        "captions": outputs.CAPTIONS,
    }
    write_page("replication.html", folder / "report.html", context, tables)


def _holds(fit: Fit, factor: str, most: int = MOST_NAMED) -> str:
    loci = arrange(fit)
    held = loci.features[(fit.H.loc[factor] == 1).to_numpy()].sort_values("position", kind="stable")
    entry, alike = fit.factors.loc[factor, ["atlas_entry", "atlas_similarity"]]
    known = f"in the atlas: {entry}" if alike else entry
    standing = "tentative; " * (factor in tentative_factors(fit))
    return f"{listed(map(loci.label, held.index), most)} ({standing}{known})"


def _why(row: Any, patients: int) -> str:
    """The reason of replication.tsv, in words that need no other."""
    usual = "in other tumours with as many events"
    reasons = {
        "linked beyond burden": f"Its events go together more often than {usual}.",
        "too weak a link beyond burden": f"Its events go together only slightly more than {usual}.",
        "no clear link beyond burden": f"Its events go together no more clearly than {usual}.",
        TOO_FEW: f"{counted(patients, 'patient')} would often miss a factor this rare or weak.",
    }
    said = reasons.get(row.reason) or f"{row.reason.removeprefix('not tested: ').capitalize()}."
    if row.shared_features < row.features and not row.replicates:
        said += f" The new cohort measured {row.shared_features} of its {row.features} events."
    return said


def _factor_tables(result: Replication, manuscript: Manuscript) -> list[Table]:
    table = result.table
    names = {"Factor": table.index.map(manuscript.factor)}
    verdicts = names | {
        "Holds": [_holds(result.first, name) for name in table.index],
        "Replicates": answers(table),
        "Why": [_why(row, result.assignment.dataset.patient_count) for row in table.itertuples()],
        "Links, z": table["link_z"],
        "Links, p": table["link_p"],
        "Excess": table["excess"],
        "Excess, p": table["p"],
    }
    matches = names | {
        "Match": table["match"].replace(
            {name: f"{name} (tentative)" for name in tentative_factors(result.second)}
        ),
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
    tables = [
        make_table(name, pd.DataFrame(columns, table.index), formats)
        for name, columns in (("replication", verdicts), ("matches", matches))
    ]
    whole = [_holds(result.first, name, result.first.H.shape[1]) for name in table.index]
    tables[0].columns[1] = tables[0].columns[1]._replace(values=whole)
    return tables


def _intervals(table: pd.DataFrame, prefix: str) -> list[str]:
    shares = table[[prefix + name for name in PREVALENCE]].to_numpy()
    return ["{} ({} to {})".format(*map(percent, row)) for row in shares]


def _cohort_table(result: Replication, cohort: Cohort) -> Table:
    columns = {"First cohort": _facts(result.first), "New cohort": _facts(result.second)}
    columns["New cohort"]["Read as"] = list(cohort.qc["format"].unique())
    properties = make_column("Property", pd.Series(list(columns["New cohort"])))
    values = [
        list_column(
            title, [[fact] if isinstance(fact, str) else fact for fact in facts.values()], 3
        )
        for title, facts in columns.items()
    ]
    return Table("cohorts", [properties, *values])


def _facts(fit: Fit) -> dict[str, str | list[str]]:
    summary = fit.summary
    calling = summary.get("calling") or {"format": "matrix"}
    instead = "not recorded" if calling["format"] == "matrix" else None
    instead = "already called" if summary.get("already_called") else instead
    return {
        "Files": list(summary.get("inputs") or [NO_VALUE]),
        "Subset": summary.get("where") or "all samples",
        "Strata": summary.get("strata") or "none",
        "Read as": "not recorded" if calling["format"] == "auto" else calling["format"],
        **{title: instead or str(calling[key]) for key, title in _CALLING_SHOWN.items()},
        "Samples": f"{summary['samples']:,}",
        "Features measured": f"{fit.X.notna().any().sum():,}",
        "Median events per sample": f"{fit.X.sum(axis=1).median():g}",
        "Model": summary["model"],
        "Rank asked for": str(summary["settings"]["rank"]),
        "Factors found": str(len(filled_factors(fit))),
        "Converged": "yes" if summary["converged"] else "no",
        "Seed": str(summary["seed"]),
    }
