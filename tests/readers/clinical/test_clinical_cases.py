"""Synthetic tables with the traits of real downloads. Each has 60 samples and 29 deaths."""

from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import bbmf
from bbmf.base.errors import InputError
from bbmf.calling.binarization import binarize
from bbmf.dataset.samples import sample_table
from bbmf.readers.clinical.annotations import read_annotations
from bbmf.readers.clinical.settings import AnnotationSettings
from bbmf.workflow import configuration, preflight

CASES = Path(__file__).with_name("cases")


@pytest.fixture(scope="module")
def fit():
    cohort = binarize([CASES / "sheet.tsv"])
    fitted = bbmf.fit(cohort.matrix, 2, model="adaptive", chains=2, sweeps=400, threads=1)
    return replace(fitted, samples=cohort.dataset.samples)


@pytest.mark.parametrize(
    ("case", "time", "event", "said"),
    [
        ("clinical_by_patient", "OS_MONTHS", "OS_STATUS", "60 samples to “PATIENT_ID” by patient"),
        ("status_1_2", "OS_MONTHS", "OS_STATUS", "1 is censored and 2 is an event"),
        ("censorship_column", "months", "censorship=0", ""),
        ("time_only_for_deaths", "days_to_death,days_to_last_follow_up", "vital_status", ""),
    ],
)
def test_each_table_gives_the_planted_hazard_ratio(fit, case, time, event, said):
    result = bbmf.associate(fit, CASES / f"{case}.tsv", survival_time=time, survival_event=event)
    found = result.hazards.set_index("factor").loc[fit.H["7p"].idxmax()]
    assert (found.samples, found.events) == (60, 29)
    assert found.hazard_ratio == pytest.approx(8, rel=0.25)
    assert [said in text for text in result.remarks + result.warnings] == [True] * bool(said)


def check_before_sampling(case, time, event, cohort="sheet.tsv"):
    files = {"input": str(CASES / cohort), "annotations": str(CASES / f"{case}.tsv")}
    survival = {"survival_time": time, "survival_event": event}
    preflight.check_inputs(configuration.checked(files | survival))


def test_times_for_deaths_alone_are_refused_before_sampling():
    cure = "empty in 31 of 31 censored rows.*--survival-time EVENT_TIME,LAST_FOLLOW_UP"
    with pytest.raises(InputError, match=cure):
        check_before_sampling("time_only_for_deaths", "days_to_death", "vital_status")


def test_a_column_of_censoring_is_warned_of_before_sampling(caplog):
    check_before_sampling("censorship_column", "months", "censorship")
    assert "If it means censored, give --survival-event censorship=0." in caplog.text


def test_patients_pass_the_check_only_with_the_sheet_that_names_them():
    check_before_sampling("clinical_by_patient", "OS_MONTHS", "OS_STATUS")
    with pytest.raises(InputError, match="`patient` in a sample sheet"):
        check_before_sampling("clinical_by_patient", "OS_MONTHS", "OS_STATUS", "matrix.tsv")


def test_a_heading_may_hold_a_line_break():
    settings = AnnotationSettings(annotations=CASES / "wrapped_header.csv", adjust=["Age (years)"])
    values = read_annotations(
        settings, sample_table(pd.Index(["PT-00-01", "PT-01-01", "PT-02-01"]))
    ).values
    assert values.to_numpy().tolist() == [[61, "II"], [58, "I"], [70, "III"]]
