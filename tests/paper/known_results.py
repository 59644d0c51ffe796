"""A folder of made-up results, and the reproduction's page for it."""

import html
import re

import pandas as pd
from matplotlib.image import imsave

from bbmf.base.files import write_table
from bbmf.paper import catalogue, published, reproduction_page
from bbmf.paper.claims import numbers, simulations
from bbmf.paper.experiments import METHODS
from bbmf.paper.paper_tables import CELLS, single_tables
from bbmf.paper.work_files import scenario_names
from bbmf.workflow import configuration

FIT = {"seed": 1, "rank": 4, "chains": 4, "sweeps": 100_000, "burn_in": 20_000, "converged": True}
CONFIG = configuration.read(configuration.DEFAULTS)
NAMES = scenario_names(synthetic=False)
MEDIANS = [0.04, 0.02, 0.07, 0.2, 0.06, 0.08]


def as_published(replicates=20):
    """Replicates that each give exactly the paper's numbers."""
    return pd.DataFrame(
        {"scenario": scenario, "method": method, "replicate": number, "data": NAMES[scenario]}
        | scores._asdict()
        | dict(zip(CELLS, published.TABLE_2[scenario, method], strict=True))
        | {"diagonality": scores.f1}
        for (scenario, method), scores in published.TABLE_1.items()
        for number in range(replicates)
    )


def write_results(folder, findings=()):
    """As published, but for BBMF's single data set of Scenario 1, where 71 cells are missed."""
    trials = as_published()
    single = trials[trials["replicate"] == 0].copy()
    single.loc[single["missed"] == 29, ["missed", "correct", "f1"]] = 71, 2918, 0.5
    tables = dict.fromkeys(catalogue.TABLES, pd.DataFrame({"value": [1]}))
    tables |= single_tables(dict(list(single.groupby("data"))))
    judged = numbers.published_numbers(tables["table1"], tables["table2"], trials)
    tables["paper_and_ours"] = pd.DataFrame([*simulations.rankings(trials), *findings, *judged])
    errors = {"measure": "error_rate", "replicates": 100, "scenario": 1}
    tables["replicate_summary"] = pd.DataFrame(errors | {"method": METHODS, "median": MEDIANS})
    for name, table in tables.items():
        write_table(table, folder / "tables" / f"{name}.tsv", index=False)
    (folder / "figures").mkdir(exist_ok=True)
    for name in catalogue.FIGURES:
        imsave(folder / "figures" / f"{name}.png", [[0, 1]])


def write_page(folder, synthetic=False, config=CONFIG, **changes):
    """`changes` are to the summaries of the fits, by data set."""
    fits = {name: FIT | changes.get(name, {}) for name in ("cohort", "scenario1", "scenario2")}
    reproduction_page.write_page(folder / "report.html", fits, config, synthetic)
    return folder / "report.html"


def words_of(page):
    """The text of a page's main part."""
    main = re.search("<main.*</main>", page.read_text(encoding="utf-8"), re.DOTALL)[0]
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", main)).split())
