"""Codes for missing values, dates, and delayed entry. The cases are synthetic."""

import numpy as np
import pandas as pd
import pytest
from statsmodels.duration.hazard_regression import PHReg

import bbmf
from bbmf.outcomes.cox import regress
from bbmf.outcomes.curves import factor_curves
from bbmf.readers.clinical.codes import is_code
from bbmf.readers.clinical.columns import UnusableColumn
from bbmf.readers.clinical.dates import as_moment
from bbmf.readers.formats.matrix import read_dataset
from tests.readers.test_cases import CASES

AGES, DAYS = list(range(30, 90, 3)), list(range(10, 4000, 37))


@pytest.mark.parametrize(
    ("others", "codes", "are_codes"),
    [
        (AGES, [999], True),
        (AGES, ["999.0", -99, -1], True),
        (AGES, [99], False),
        (DAYS, [999], False),
        (DAYS, [999] * 6, True),
        (DAYS, [9999], True),
        ([1, 2, 3, 4] * 3, [99], True),
        ([0, 1] * 5, [-1], False),
        ([0, 1] * 5, [-9], True),
        ([-12.5, -3, 0, 4, 9.5, 14], [-9], False),
    ],
)
def test_a_code_is_told_by_how_it_stands_out(others, codes, are_codes):
    found = is_code(pd.Series([*others, *codes]).astype(str))
    assert found.tolist() == [False] * len(others) + [are_codes] * len(codes)


@pytest.mark.parametrize(
    "cells",
    [
        ["2020-02-28", "2020-03-01"],
        ["2020-02-28 00:00:00", "2020-03-01T08:30"],
        ["28.02.2020", "01.03.2020"],
        ["2/28/2020", "3/1/2020"],
        ["28FEB2020", "01MAR2020"],
        ["28-Feb-2020", "01-Mar-2020"],
        ["20200228", "20200301"],
        ["43889", "43891"],
    ],
)
def test_dates_are_days_as_a_spreadsheet_counts_them(cells):
    assert as_moment(pd.Series(cells)).tolist() == [43889, 43891]


@pytest.mark.parametrize("cells", [["01/02/2020", "03/04/2020"], ["2020-02-30", "2020-03-01"]])
def test_a_doubtful_date_is_refused(cells):
    with pytest.raises(UnusableColumn, match="Write every date as"):
        as_moment(pd.Series(cells))


@pytest.mark.parametrize("cells", [["41,582", "43,238"], ["345", "1,656"]])
def test_a_moment_whose_comma_may_mark_thousands_is_refused(cells):
    with pytest.raises(UnusableColumn, match="may mark thousands"):
        as_moment(pd.Series(cells))


@pytest.fixture(scope="module")
def fit():
    X = read_dataset(CASES / "age_999/matrix.tsv").X
    return bbmf.fit(X, rank=2, sweeps=600, chains=1, refits=0)


@pytest.mark.parametrize(
    ("age", "days", "is_refused"),
    [
        ("55,2", "1.656", True),
        ("55.2", "1.656", False),
        ("55,2", "1656", False),
        ("55,2", "16.56", False),
        ("1,234", "1.656", False),
    ],
)
def test_a_point_may_mark_thousands_only_beside_decimal_commas(fit, age, days, is_refused):
    cells = {"age": age, "days": [days, "987"] * 150, "died": [0, 1, 1] * 100}
    table, options = pd.DataFrame(cells, fit.W.index), {"survival_event": "died"}
    if is_refused:
        with pytest.raises(bbmf.InputError, match=r"row 1: days is '1\.656'.*may mark thousands"):
            bbmf.associate(fit, table, survival_time="days", **options)
    else:
        found = bbmf.associate(fit, table, survival_time="days", **options)
        assert found.hazards["events"].tolist() == [200, 200]


def test_ages_of_999_are_missing_with_a_warning(fit):
    found = bbmf.associate(fit, CASES / "age_999/clinical.tsv")
    first = found.effects.set_index("factor").loc["F1"]
    assert (first["samples"], first["odds_ratio"]) == (288, pytest.approx(2.47, abs=0.1))
    assert "999 was read as missing" in found.warnings[0]


@pytest.mark.parametrize(
    ("case", "columns", "ratio"),
    [
        ("cnsr_flag", {"time": "AVAL", "event": "CNSR=0"}, 2.8),
        ("start_stop_times", {"time": "exit", "event": "died", "entry": "entry"}, 2.21),
        ("start_stop_times", {"time": "date_last", "event": "died", "start": "date_dx"}, 2.81),
    ],
)
def test_a_case_gives_its_hazard_ratio(fit, case, columns, ratio):
    options = {f"survival_{part}": name for part, name in columns.items()}
    found = bbmf.associate(fit, CASES / case / "clinical.tsv", **options)
    assert found.hazards["hazard_ratio"][0] == pytest.approx(ratio, abs=0.1)
    assert len(found.concordance) and len(found.proportional_hazards)


@pytest.mark.parametrize("times", ["entry,exit", "date_dx,date_last", "exit,entry"])
def test_a_start_and_an_end_are_not_read_as_event_and_follow_up(fit, times):
    with pytest.raises(bbmf.InputError, match=r"--survival-time (exit|date_last) --survival-entry"):
        path = CASES / "start_stop_times/clinical.tsv"
        bbmf.associate(fit, path, survival_time=times, survival_event="died")


def test_an_end_before_its_start_is_refused(fit):
    options = {"survival_time": "entry", "survival_event": "died", "survival_start": "exit"}
    with pytest.raises(bbmf.InputError, match="exit lies after the end of follow-up"):
        bbmf.associate(fit, CASES / "start_stop_times/clinical.tsv", **options)


def test_delayed_entry_gives_the_curve_worked_by_hand():
    outcome = pd.DataFrame(
        {"entry": [0, 0, 1, 3, 2.5], "time": [2, 3, 3, 5, 6], "event": [1, 0, 1, 1, 0]}
    )
    curve = factor_curves(pd.DataFrame({"F1": [1.0] * 5}), outcome).set_index("time")
    assert curve.loc[[0, 2, 3, 5], "at_risk"].tolist() == [2, 3, 3, 2]
    assert curve.loc[[0, 2, 3, 5], "survival"].tolist() == pytest.approx([1, 2 / 3, 4 / 9, 2 / 9])


def test_delayed_entry_gives_the_cox_model_of_statsmodels():
    random = np.random.default_rng(1)
    x, entry = random.random(3000) < 0.5, random.random(3000)
    time = random.exponential(np.where(x, 0.5, 1.5))
    outcome = pd.DataFrame({"entry": entry, "time": time, "event": 1, "stratum": 0})[time > entry]
    x = 1.0 * x[time > entry]
    theirs = PHReg(outcome["time"], x[:, None], entry=outcome["entry"]).fit().params[0]
    assert regress(outcome, np.empty((len(x), 0)), x).coefficients[0] == pytest.approx(
        theirs, abs=0.005
    )
