"""What the reproduction's page says."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from bbmf.base.files import read_table, write_text
from bbmf.base.prose import counted, listed
from bbmf.paper import catalogue, headlines
from bbmf.paper.claims import verdicts
from bbmf.paper.exhibits import Exhibit, Recipe, reproduction_report
from bbmf.paper.paper_tables import beside_published
from bbmf.paper.work_files import CONFIG, display_name, scenario_names

PAPER_SWEEPS = 100_000
OUR_CHECKS = (
    "The paper makes none of these claims. They are about our own model, baselines that it leaves "
    "out, and whether our chains are long enough."
)
Values = Mapping[str, Any]


def write_page(path: Path, fits: Mapping[str, Values], config: Values, synthetic: bool) -> None:
    """Write the page at `path` and the config beside it, from the tables and figures there.

    `fits` has the summary of each data set's fit.
    """
    results = path.parent
    tables = {
        name: read_table(results / "tables" / f"{name}.tsv", index=False)
        for name in catalogue.TABLES
    }
    tables["table1"]["data"] = tables["table1"]["scenario"].map(scenario_names(synthetic))
    tables |= {name: beside_published(name, tables[name]) for name in ("table1", "table2")}
    findings = tables["paper_and_ours"]
    said = headlines.paragraphs(findings)
    if synthetic:
        findings, said = _with_synthetic_caveat(findings, said)
    is_ours = findings["topic"] == verdicts.OUR_CHECK
    tables["paper_and_ours"] = findings[~is_ours]
    exhibits = [
        Exhibit(
            item.label,
            _title(item, synthetic),
            item.caption(synthetic),
            results / "figures" / f"{item.name}.png" if item.draw else tables[item.name],
        )
        for item in catalogue.ITEMS
    ]
    if is_ours.any():
        checks = findings[is_ours].drop(columns="topic")
        exhibits.insert(1, Exhibit("Not in the paper", "Our own checks", OUR_CHECKS, checks))
    errors = tables["replicate_summary"].query("measure == 'error_rate'")
    medians = headlines.median_errors(errors, config["simulation"]["sweeps"])
    settings = yaml.safe_dump(dict(config), sort_keys=False, default_flow_style=None)
    write_text(settings, results / CONFIG)
    reproduction_report(
        path,
        exhibits,
        intro=[headlines.main_claim(findings)],
        findings=said | {"Median error rates.": medians},
        warnings=list(_warnings(fits, config["simulation"], synthetic)),
        facts=_facts(fits["cohort"], config["simulation"]),
        recipe=Recipe(
            f"bbmf reproduce --out ../repeated -- --configfile {CONFIG}", CONFIG, settings
        ),
    )


def _with_synthetic_caveat(
    findings: pd.DataFrame, said: dict[str, str]
) -> tuple[pd.DataFrame, dict[str, str]]:
    """Say of each failure in Scenario 2 that its truth is not the paper's."""
    fails = findings["verdict"].isin([verdicts.FAILS, verdicts.INCONSISTENT])
    is_moot = fails & findings["data"].str.startswith("Scenario 2")
    ours = findings["ours"].mask(
        is_moot, findings["ours"] + ". A synthetic cohort cannot refute it"
    )
    heading = headlines.OPENINGS[verdicts.FAILS][0]
    if "Scenario 2" in said.get(heading, ""):
        caveat = (
            "Scenario 2 rests on a synthetic cohort here, which cannot refute a claim about it."
        )
        said = said | {heading: f"{said[heading]} {caveat}"}
    return findings.assign(ours=ours), said


def tables_note(synthetic: bool) -> str:
    """Markdown that explains each table, for whoever has the folder without the page."""
    items = [*catalogue.TABLES.values(), *catalogue.RAW_TABLES]
    lines = [f"- `{item.name}.tsv`: {item.heading}. {item.caption(synthetic)}\n" for item in items]
    return "# The reproduction's tables\n\n" + "".join(lines)


def _title(item: catalogue.Item, synthetic: bool) -> str:
    """Several figures differ only in their data set."""
    if len(item.datasets) != 1:
        return item.title
    return f"{item.title}. {display_name(item.datasets[0], synthetic)}"


def _warnings(fits: Mapping[str, Values], simulation: Values, synthetic: bool) -> Iterator[str]:
    sweeps, replicates = fits["cohort"]["sweeps"], simulation["replicates"]
    if synthetic:
        yield (
            "The cohort is synthetic, because the paper's patients are not public. It tests the "
            "method and says nothing about myeloma. For real tumours, run with "
            "config/commpass.yaml or give your own files under the config key input."
        )
    if sweeps < PAPER_SWEEPS or replicates < verdicts.FEWEST_REPLICATES:
        yield (
            f"This is a short run, of {sweeps:,} sweeps per chain and {replicates} replicates. "
            "Run the full reproduction before you rely on its numbers."
        )
    if not fits["cohort"]["converged"]:
        yield (
            "The cohort's chains did not converge, so another seed may change all that rests on "
            f"that fit: {_figures_of('cohort')}, the table of bicliques and the verdicts on the "
            "cohort. Scenario 2 takes its truth from it, so the same goes for Scenario 2 in "
            f"{_figures_of('scenario2', 'truth')}, in Tables 1 and 2, and in every experiment and "
            "verdict. cohort/report.html has the diagnostics."
        )
    for number in (1, 2):
        if not fits[dataset := f"scenario{number}"]["converged"]:
            yield (
                f"The chains on Scenario {number}'s single data set did not converge, so another "
                f"seed may change BBMF's part of it in {_figures_of(dataset)}, and in Tables 1 and "
                f"2. The replicates do not rest on it. {dataset}/fit/summary.json has the "
                "diagnostics."
            )


def _figures_of(dataset: str, *parts: str) -> str:
    """The figures that show a data set's fit, or any of these other parts."""
    numbers = [
        item.label.removeprefix("Figure ")
        for item in catalogue.FIGURES.values()
        if dataset in item.datasets and {"fit", *parts}.intersection(item.parts)
    ]
    return f"Figures {listed(numbers, most=len(numbers))}"


def _facts(fit: Values, simulation: Values) -> dict[str, str]:
    def chains(lengths: Values) -> str:
        return (
            f"{counted(fit['chains'], 'chain')} of {lengths['sweeps']:,} sweeps, "
            f"{lengths['burn_in']:,} of them burn-in"
        )

    inputs = fit.get("inputs", {})
    checksums = {} if fit.get("synthetic") else {f"sha256 of {k}": v for k, v in inputs.items()}
    return {
        "Seed": str(fit["seed"]),
        "Rank": str(fit["rank"]),
        "BBMF in the numbered figures and tables": chains(fit),
        "BBMF in the replicates and experiments": chains(simulation),
        "Replicates of each scenario": str(simulation["replicates"]),
        "Replicates in each experiment": str(simulation["experiment_replicates"]),
        **checksums,
    }
