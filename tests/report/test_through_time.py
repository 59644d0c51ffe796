from dataclasses import replace

import pytest

from bbmf.plots.manuscript import PLAIN
from bbmf.report.through_time import describe_times
from tests.report.browsing import rows_of, search
from tests.report.known_cohorts import five_samples, write_page
from tests.report.paired_cohort import relapses

pytestmark = pytest.mark.slow


def test_the_page_lists_what_became_of_each_patients_factors(opened, tmp_path):
    run = relapses()
    lasting, new = (run.fit.H[arm].idxmax() for arm in ("7p_gain", "8q_gain"))
    times = describe_times(run.fit, PLAIN)
    assert times["lasting"] == [f"{lasting} (kept in 12 of 12)"]
    assert times["too_few"] == [new]
    columns = {column.title: column.values for column in times["tables"][1].columns}
    assert columns["Persisted"] == [[lasting]] * 12 + [[]] * 18
    assert columns["Appeared"] == [[new], [], []] * 10
    with opened(write_page(run, tmp_path)) as page:
        assert "follows 30 patients through 30 steps" in page.locator("#times").inner_text()
        assert rows_of(page, "changes")["Patient"][0].startswith("<b>00")
        rates = rows_of(page, "transitions").set_index("Factor")
        assert list(rates.loc[new, ["Kept", "Kept, 95% interval"]]) == ["–", "too few"]
        for query, samples in (("S3", ["S3"]), ("<b>01", ["S2", "S3"])):
            for name in ("changes", "patients"):
                search(page, name, query)
            assert list(rows_of(page, "changes")["Patient"]) == ["<b>01"]
            assert list(rows_of(page, "patients")["Sample"]) == samples
        assert "fitted jointly" in page.locator("#methods-text").inner_text()


def test_a_tentative_factor_is_never_said_to_last():
    fit = relapses().fit
    times = describe_times(replace(fit, factors=fit.factors.assign(reliable=False)), PLAIN)
    assert (times["lasting"], times["tentative"]) == ([], ["F1", "F2"])


def test_a_cohort_without_times_has_no_such_section():
    assert describe_times(five_samples().fit, PLAIN) is None
