"""The page's tables of annotations and survival."""

import pandas as pd

from bbmf.base.prose import listed, p_value, percent, ratio
from bbmf.outcomes.associations import Associations
from bbmf.outcomes.groups import OTHER, UNDETERMINED
from bbmf.plots.manuscript import Manuscript
from bbmf.report.tables import Format, Table, call_columns, make_table

MOST_LETTERS = 32
_SIZE = {"samples": "Samples", "events": "Events"}
_TESTED = {"low": "Low", "high": "High", "p": "p", "q": "q"}
_HAZARDS = {"factor": "Factor", "hazard_ratio": "Hazard ratio", **_TESTED, **_SIZE}
_CORE = {"core_events": "Plain events", "having": "Samples with them"}
_TITLES = {
    "core_odds": {
        "factor": "Factor",
        "column": "Annotation",
        "contrast": "Comparison",
        "factor_odds_ratio": "Its ratio",
        **_CORE,
        "odds_ratio": "Odds ratio",
        "low": "Low",
        "high": "High",
    },
    "within_groups": {
        "factor": "Factor",
        "column": "Annotation",
        "groups": "Groups",
        "holds": "Holds",
        "link_z": "Links, z",
        "excess": "Excess",
    },
    "hazards": _HAZARDS,
    "core_hazards": {
        "factor": "Factor",
        "factor_hazard_ratio": "Its ratio",
        **_CORE,
        "hazard_ratio": "Hazard ratio",
        "low": "Low",
        "high": "High",
        "p": "p",
    },
    "joint_hazards": _HAZARDS,
    "added_value": _HAZARDS | {"features": "Own features"},
    "concordance": {"model": "Model", "c_index": "C-index", "low": "From", "high": "To", **_SIZE},
    "proportional_hazards": {"factor": "Factor", "p": "p", "q": "q"},
}
_FORMATS: dict[str, Format] = dict.fromkeys(
    ["Odds ratio", "Hazard ratio", "Its ratio", "Low", "High"], ratio
)
_FORMATS |= {"Links, z": "{:.1f}".format, "Excess": "{:.2f}".format}
_FORMATS |= {"p": p_value, "q": p_value, "In group": percent, "In others": percent}


def association_tables(
    associations: Associations, carriers: pd.DataFrame, manuscript: Manuscript
) -> list[Table]:
    titles = {"factor": "Factor", "column": "Annotation", "contrast": "Comparison"}
    titles |= {"odds_ratio": "Odds ratio", **_TESTED, "level_share": "In group"}
    titles |= {"other_share": "In others", "level_samples": "Group size", "samples": "Samples"}
    tables = [_tests("associations", associations.effects, titles, manuscript)]
    for name, titles in _TITLES.items():
        if (tests := getattr(associations, name)) is not None:
            tables.append(_tests(name, tests, titles, manuscript))
    if associations.groups is not None:
        tables.append(_groups(associations.groups, carriers, manuscript))
    matched = pd.DataFrame(associations.matched, columns=["Sample", "Annotated as", "Matched"])
    unmatched = [(name, "no row in the annotations") for name in associations.not_annotated]
    unmatched += [(name, "not in the cohort") for name in associations.not_in_cohort]
    return [
        *tables,
        make_table("matched", matched),
        make_table("unmatched", pd.DataFrame(unmatched, columns=["Sample", "Problem"])),
    ]


def _groups(groups: pd.DataFrame, carriers: pd.DataFrame, manuscript: Manuscript) -> Table:
    """A search for factors goes by the calls, so that it finds their carriers in `other` too."""
    names = groups["group"].astype(str).map(manuscript.group)
    *others, group = make_table("", groups.drop(columns="group").assign(group=names)).columns
    calls = carriers.rename(index=str).loc[groups["sample"].astype(str)]
    factors, _ = call_columns(calls, names.notna(), manuscript.factor)
    return Table("groups", [*others, group._replace(searched=[OTHER, UNDETERMINED]), factors])


def survival_summary(associations: Associations, manuscript: Manuscript) -> list[str]:
    """A sentence for each endpoint, on the factors that go with it."""
    sentences = []
    for endpoint in associations.endpoints:
        found = associations.survival_discoveries
        found = found[found["endpoint"] == endpoint] if "endpoint" in found else found
        results = [
            f"{'worse' if row.hazard_ratio > 1 else 'better'} with "
            f"{'the tentative ' * (row.factor in associations.tentative)}"
            f"{manuscript.factor(row.factor)} (hazard ratio {ratio(row.hazard_ratio)})"
            for row in found.itertuples()
        ]
        outlook = listed(results, 12) if results else "not clearly tied to any factor"
        sentences.append(f"Survival by “{manuscript.column(endpoint)}” is {outlook}.")
    return sentences


def _tests(name: str, tests: pd.DataFrame, titles: dict[str, str], manuscript: Manuscript) -> Table:
    if "factor" in tests:
        tests = tests.assign(factor=tests["factor"].map(manuscript.factor))
    if "core_events" in tests:
        counts = tests["core_events"].map(lambda names: f"all {names.count(' + ') + 1} of its core")
        is_long = tests["core_events"].map(len) > MOST_LETTERS
        tests = tests.assign(
            core_events=tests["core_events"].mask(is_long & (tests["term"] == "all"), counts)
        )
    if "endpoint" in tests:
        tests = tests.assign(endpoint=tests["endpoint"].map(manuscript.column))
        titles = {"endpoint": "Endpoint", **titles}
    return make_table(name, tests[list(titles)].rename(columns=titles), _FORMATS)
