"""The annotations and survival of a cohort's page, in a browser."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import bbmf
from tests.report import known_cohorts
from tests.report.browsing import rows_of, search

HOSTILE = "<img src=x onerror=alert(1)>"


@pytest.mark.slow
def test_the_page_shows_every_model_of_every_endpoint_under_the_users_names(opened, tmp_path):
    run = known_cohorts.awkward()
    names = run.fit.X.index
    carried, order = run.fit.W["F1"].to_numpy() == 1, np.arange(len(names)) * 7 % len(names) + 1
    # Carriers have the second event either very early or very late.
    crossing = np.where(carried, np.where(order % 2, order / 1000, order + 1000), order)
    table = pd.DataFrame(
        {"os": order, HOSTILE: crossing, "event": 1},
        names.str.replace(r"\W", ".", regex=True),
    )
    survival = {"survival_time": ["os", HOSTILE], "survival_event": ["event", "event"]}
    found = bbmf.associate(run.fit, table, groups=True, **survival)
    # No combination is rare in this cohort, so one is renamed.
    found = replace(found, groups=found.groups.replace({"group": {"none": "other"}}))
    labels = {"factor_names": {"F1": "Trisomies"}, "column_labels": {"os": "Overall"}}
    html = known_cohorts.write_page(run._replace(associations=found), tmp_path, **labels)
    with opened(html) as page:
        for name in ("hazards", "joint_hazards", "concordance", "proportional_hazards"):
            assert set(rows_of(page, name)["Endpoint"]) == {"Overall", HOSTILE}
        assert "Trisomies" in set(rows_of(page, "joint_hazards")["Factor"])
        assert rows_of(page, "groups")["Group"].str.contains("Trisomies").any()
        both = run.fit.carriers.query("F1 == 1 and F2 == 1").index.intersection(
            found.groups["sample"]
        )
        for query in ("Trisomies F2", "F2+Trisomies"):
            for name in ("groups", "patients"):
                search(page, name, query)
                assert sorted(rows_of(page, name)["Sample"]) == sorted(both)
        search(page, "groups", "other")
        assert set(rows_of(page, "groups")["Group"]) == {"other"}
        assert rows_of(page, "matched")["Matched"][0] == "as R rewrites names"
        assert "Not for Trisomies" in page.locator("#survival").inner_text()
