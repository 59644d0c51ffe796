"""The 10,522 tumours of Taylor et al. (2018), with short chains."""

import pytest

import bbmf
from bbmf.calling.binarization import binarize
from bbmf.dataset.calling_settings import CallingSettings
from tests.report.browsing import point_at, rows_of, search
from tests.report.known_cohorts import Run, write_page

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("long fits")]


@pytest.fixture(scope="module")
def run(real_data):
    path = real_data / "cohorts/tcga_taylor2018_S2_armcalls.tsv.gz"
    cohort = binarize([path], CallingSettings(events="both"))
    fit = bbmf.fit(cohort.matrix, 20, chains=1, sweeps=1000, burn_in=800, refits=0)
    return Run(cohort, fit, bbmf.associate(fit, path, annotation_columns=["Type"]))


@pytest.mark.parametrize(
    ("tumour", "event"), [("GBM", "7p_gain"), ("GBM", "10q_loss"), ("TGCT", "12p_gain")]
)
def test_a_tumours_hallmark_is_in_a_factor_that_most_of_its_samples_carry(run, tumour, event):
    holders = run.fit.H.index[run.fit.H[event] == 1]
    found = run.associations.discoveries
    found = found[found.factor.isin(holders) & (found.level == tumour)]
    assert ((found.level_share > 0.5) & (found.low > 3)).any()


def test_the_page_is_small_and_finds_any_tumour(run, opened, tmp_path):
    html = write_page(run, tmp_path)
    # The figures, left out here, add about 3 MB.
    assert html.stat().st_size < 10e6
    with opened(html) as page:
        search(page, "patients", "TCGA-18-3407")
        page.get_by_text("1 of 10,522 samples").wait_for()
        assert rows_of(page, "patients")[["Sample", "Type"]].to_numpy().tolist() == [
            ["TCGA-18-3407-01", "LUSC"]
        ]
        assert point_at(page, "oncoprint", "3p", "TCGA-18-3407-01")["Call"] == "loss"
