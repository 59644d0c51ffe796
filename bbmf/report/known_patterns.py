"""What a page says of the atlas: each factor's closest entry, and the tests of the entries."""

from typing import NamedTuple

import pandas as pd

from bbmf.atlas import catalogue
from bbmf.atlas.arm_events import by_event, in_brief
from bbmf.atlas.cancers import NAMES
from bbmf.atlas.matching import closest_entries
from bbmf.atlas.presence import Presence
from bbmf.base.prose import listed, p_value, percent
from bbmf.posterior.fit import Fit
from bbmf.report.tables import Table, make_table

_RECORDS = {
    "replicated": "It replicated in a second cohort.",
    "failed": "It failed to replicate in a second cohort.",
    "not tested": "No second cohort could test it.",
}


class Known(NamedTuple):
    """`comparison` says how the factor and the entry differ, and `record` what the atlas knows."""

    entry: str
    similarity: float
    comparison: str
    record: str
    description: str


def known_factors(fit: Fit) -> dict[str, Known]:
    """For each factor that has an entry."""
    entries, held = catalogue.entries(), by_event(fit.H, fit.features)
    found = closest_entries(fit.H, fit.H_core, fit.features).query("similarity > 0")
    return {
        factor: Known(
            entry,
            alike,
            _comparison(held.loc[factor], entries.loc[entry]),
            _record(entries.loc[entry]),
            entries.loc[entry, "model_labelled_description"],
        )
        for factor, entry, alike in found.itertuples()
    }


def presence_table(found: Presence) -> Table:
    tests, entries = found.table, catalogue.entries().reindex(found.table.index)
    columns = {
        "Pattern": tests.index,
        "Events": [in_brief(names.split()) for names in tests["features"]],
        "Verdict": tests["verdict"],
        "q": tests["q"],
        "Chance": tests["chance"],
        "Carriers": tests["carriers"],
        "Seen in": entries["cancers"],
        "Second cohort": entries["replication"],
    }
    table = make_table("atlas", pd.DataFrame(columns), {"q": p_value, "Chance": percent})
    table.columns[1] = table.columns[1]._replace(kind="prose")
    table.columns[2] = table.columns[2]._replace(kind="verdict")
    return table


def _comparison(held: pd.Series, entry: pd.Series) -> str:
    own, unmeasured = set(held.index[held == 1]), set(held.index[held.isna()])
    core = set(entry["core"].split())
    whole = core | set(entry["periphery"].split())
    parts = {
        "Both have": own & whole,
        "Only this factor has": own - whole,
        "Only the entry's core has": core - own - unmeasured,
        "Not in this fit:": core & unmeasured,
    }
    return " ".join(f"{words} {in_brief(names)}." for words, names in parts.items() if names)


def _record(entry: pd.Series) -> str:
    rows = catalogue.by_cancer().set_index("entry").loc[[entry.name]]
    shares = [f"{NAMES[row.cancer][0]} ({percent(row.prevalence)})" for row in rows.itertuples()]
    companions = listed(filter(None, f"{entry['subtypes']}, {entry['mutations']}".split(", ")))
    goes_with = f", where it goes with {companions}" if companions else ""
    return f"The atlas has it in {listed(shares)}{goes_with}. {_RECORDS[entry['replication']]}"
