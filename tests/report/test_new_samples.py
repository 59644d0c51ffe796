"""The pages of `bbmf assign` and `bbmf compare`, in Chromium."""

import re
from dataclasses import replace
from xml.etree import ElementTree

import pytest

import bbmf
from bbmf import plots
from bbmf.calling.binarization import binarize
from bbmf.dataset.calling_settings import CallingSettings
from bbmf.plots import cohort_pair
from bbmf.report import assignment_page
from bbmf.report.assignment_page import assignment_report
from bbmf.report.outputs import FIT_FIGURES
from bbmf.report.replication_page import replication_report
from tests.report import known_cohorts
from tests.report.browsing import printed, rows_of, saved_by, search, spills_sideways

pytestmark = pytest.mark.slow


def assigned_page(run, cohort, folder):
    assignment = bbmf.assign(run.fit, cohort.matrix)
    assignment_report(folder / "report.html", run.fit, assignment, cohort)
    return folder / "report.html"


def test_a_sample_shows_its_genome_its_factors_and_what_they_leave_out(opened, tmp_path):
    run = known_cohorts.awkward()
    with opened(assigned_page(run, run.cohort, tmp_path), width=380) as page:
        assert "For research only" in page.locator("header").inner_text()
        assert set(page.locator(".sample h3").all_text_contents()) == set(run.fit.X.index)
        assert not spills_sideways(page)
        search(page, "patients", "S1")
        card = page.locator(".sample:visible")
        calls = card.locator(".odds dd:not(.bar)").all_text_contents()
        assert calls == ["0.00", "no", "1.00", "carrier"]
        events = card.locator(".events dd").all_text_contents()
        assert events == ["1q gain, 8q gain, 16q loss", "6q gain"]
        assert saved_by(page, card.get_by_text("Save PNG")).read_bytes().startswith(b"\x89PNG")
        drawing = ElementTree.parse(saved_by(page, card.get_by_text("Save SVG"))).getroot()
        assert {"22", "S1"} <= set(drawing.itertext())
        sheet = printed(page)
        assert "For research only" in sheet
        assert "This tumour carries F2 (typically gain of 1q and 8q; loss of 16q)." in sheet
        assert "6q gain" in sheet and "Gain, unexplained" in sheet
        assert re.findall(r"\bS\d+\b", sheet) == ["S1"]
        search(page, "patients", "16q loss")
        assert page.locator(".sample:visible").count() == run.fit.X["16q_loss"].sum()


def test_a_sample_that_quality_control_warns_of_is_flagged_in_the_table(reader, tmp_path):
    run = known_cohorts.gains_only()
    qc = run.cohort.qc.assign(warnings=["low purity; poorly covered"] + [""] * 59)
    page = reader(assigned_page(run, replace(run.cohort, qc=qc), tmp_path))
    assert page.locator("#patients td.set").first.text_content() == "low purity, poorly covered"


def test_losses_are_shown_beside_a_fit_of_gains(reader, tmp_path):
    run = known_cohorts.gains_only()
    card = reader(assigned_page(run, run.cohort, tmp_path)).locator("[data-row='2']")
    assert "Not in the fit\n9p loss, 10p loss, 10q loss" in card.locator(".events").inner_text()


@pytest.mark.parametrize("name", ["no_factors", "every_kind", "rank_twenty"])
def test_any_fits_page_says_how_many_samples_it_draws(opened, tmp_path, monkeypatch, name):
    monkeypatch.setattr(assignment_page, "MOST_DRAWN", 1)
    run = getattr(known_cohorts, name)()
    with opened(assigned_page(run, run.cohort, tmp_path)) as page:
        assert page.locator(".sample").count() == 10
        assert "Only 10 samples are drawn" in page.locator("#samples").inner_text()


@pytest.mark.parametrize("samples", [1, 20])
def test_every_figure_of_a_fit_takes_an_assignment(samples):
    fit = known_cohorts.gains_only().fit
    assignment = bbmf.assign(fit, fit.X[:samples])
    figures = {name: getattr(plots, name)(assignment) for name in (*FIT_FIGURES, "rank_curves")}
    assert figures["oncoprint"].axes[-1].get_xlabel().startswith(f"{samples} sample")


def test_a_comparison_sets_the_cohorts_side_by_side(opened, tmp_path):
    run = known_cohorts.awkward()
    result = bbmf.compare(run.fit, run.fit)
    replication_report(tmp_path, result, run.cohort, run.associations)
    with opened(tmp_path / "report.html", width=380) as page:
        assert rows_of(page, "replication")["Replicates"].tolist() == ["yes", "yes"]
        assert rows_of(page, "matches")["Match"].tolist() == ["F1", "F2"]
        assert "in both cohorts for 60 samples" in page.locator("header").inner_text()
        assert not spills_sideways(page)
        assert "Features measured" in printed(page)
        before, _, _ = page.locator("main").inner_text().lower().partition("burden")
        assert before.endswith("number of events, which we call its ")


def test_a_comparison_marks_tentative_factors_and_lists_no_thresholds_for_calls(reader, tmp_path):
    run = known_cohorts.awkward()
    run.cohort.calls.dropna(axis=1).to_csv(tmp_path / "calls.tsv", sep="\t")
    cohort = binarize([tmp_path / "calls.tsv"], CallingSettings(events="both"))
    factors, summary = run.fit.factors.assign(reliable=False), run.fit.summary | cohort.provenance
    result = bbmf.compare(run.fit, replace(run.fit, factors=factors, summary=summary))
    replication_report(tmp_path, result, cohort)
    page = reader(tmp_path / "report.html")
    assert page.locator("#matches td").get_by_text("(tentative)").count() == 2
    assert re.search(r"A gain lies above\s+2.2\s+already called", page.inner_text("#cohorts"))
    labels = cohort_pair.matched_factors(result).axes[0].get_yticklabels()
    assert [label.get_text() for label in labels[:2]] == ["First: F1", "New: F1, tentative"]
