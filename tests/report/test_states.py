"""The pages in states that no example of the docs shows."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import bbmf
from bbmf.report.replication_page import replication_report
from tests.report import known_cohorts
from tests.report.browsing import download, labels, point_at, rows_of, search
from tests.report.paired_cohort import three_times
from tests.report.test_new_samples import assigned_page

pytestmark = pytest.mark.slow


def test_a_page_of_tentative_factors_says_so_first_and_marks_each(opened, tmp_path):
    run = known_cohorts.only_tentative()
    with opened(known_cohorts.write_page(run, tmp_path)) as page:
        assert "None. No factor has a core" in page.inner_text("#reliability")
        assert page.locator("#factors .badge").all_text_contents() == ["tentative"] * 2
        assert "a star marks a tentative factor" in page.inner_text("#factors")
        assert labels(page, "genome", "y") == ["F1*", "F2*"]
        assert point_at(page, "oncoprint", "F2*", "=1+1")["Carries F2"] == "yes"
        assert "worse with the tentative F2" in page.inner_text("#survival-result")


def test_a_factor_that_vanishes_at_the_third_time_is_listed_at_that_step(opened, tmp_path):
    run = three_times()
    fleeting = run.fit.H["7p_gain"].idxmax()
    with opened(known_cohorts.write_page(run, tmp_path)) as page:
        assert "follows 20 patients through 40 steps" in page.inner_text("#times")
        counts = rows_of(page, "transitions").set_index("Factor").loc[fleeting]
        assert list(counts[["Persisted", "Vanished", "Appeared"]]) == ["10", "10", "0"]
        search(page, "changes", "S7")
        steps = rows_of(page, "changes")[["From time", "To time", "Persisted", "Vanished"]]
        assert steps.to_numpy().tolist() == [
            ["0", "1", fleeting, "none"],
            ["1", "2", "none", fleeting],
        ]


def test_factors_that_a_small_cohort_cannot_test_are_not_said_to_fail(opened, tmp_path):
    run = known_cohorts.awkward()
    # Five tumours that carry neither factor.
    result = bbmf.compare(run.fit, run.fit.X[1:30:6].rename(index="new {}".format))
    files = {f"tumour_{number}.seg": "" for number in range(5)}
    second = replace(result.second, summary=result.second.summary | {"inputs": files})
    replication_report(tmp_path, replace(result, second=second), run.cohort)
    with opened(tmp_path / "report.html") as page:
        assert page.inner_text("h1") == "No factor could be tested in the new cohort"
        verdicts = rows_of(page, "replication")
        assert list(verdicts["Replicates"]) == ["not tested"] * 2
        assert verdicts["Why"].str.startswith("5 patients would often miss").all()
        assert rows_of(page, "cohorts")["New cohort"][0].endswith("and 2 more")
        saved = pd.read_csv(download(page, "cohorts"))["New cohort"][0]
        assert all(name in saved for name in files)


def test_a_comparison_of_fits_without_factors_makes_no_claim(opened, tmp_path):
    run = known_cohorts.gains_only()
    empty = bbmf.fit(0 * run.fit.X, 1, chains=2, sweeps=100, refits=0, threads=1)
    replication_report(tmp_path, bbmf.compare(empty, empty), run.cohort)
    with opened(tmp_path / "report.html") as page:
        assert page.inner_text("h1") == "The first fit has no factors to replicate"
        assert page.locator("#replication").count() == 0


def test_of_over_a_thousand_new_samples_all_are_listed_and_the_flagged_are_drawn(opened, tmp_path):
    run, names = known_cohorts.awkward(), [f"N{number}" for number in range(1100)]
    cohort = known_cohorts.called(names, np.ones((1100, 2)), events="both")
    cohort.matrix.loc["N1099"] = np.where(cohort.matrix.columns.str.endswith("gain"), 1, np.nan)
    with opened(assigned_page(run, cohort, tmp_path)) as page:
        drawn = page.locator(".sample h3").all_text_contents()
        assert 1000 < len(drawn) < 1100 and drawn[0] == "N1099"
        assert f"Only {len(drawn):,} samples are drawn" in page.inner_text("#samples > p >> nth=2")
        assert list(pd.read_csv(download(page, "patients"))["Sample"]) == list(cohort.matrix.index)
        undrawn = next(name for name in names if name not in drawn)
        search(page, "patients", undrawn)
        assert list(rows_of(page, "patients")["Factors"]) == ["F1 F2"]
        assert page.locator(".sample:visible").count() == 0
