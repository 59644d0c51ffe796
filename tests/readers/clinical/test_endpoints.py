import numpy as np
import pandas as pd
import pytest

from bbmf.base.errors import InputError
from bbmf.dataset.samples import sample_table
from bbmf.readers.clinical.annotations import read_annotations
from bbmf.readers.clinical.settings import AnnotationSettings


def read(time="t", event="e", options=None, **columns):
    table = pd.DataFrame(columns).rename(index="s{}".format)
    settings = AnnotationSettings(
        annotations=table, survival_time=time, survival_event=event, **options or {}
    )
    return read_annotations(settings, sample_table(table.index))


@pytest.mark.parametrize(
    "words",
    [
        ("1", "0"),
        ("1.0", "0.0"),
        ("2", "1"),
        ("TRUE", "FALSE"),
        ("Dead", "Alive"),
        ("1:DECEASED", "0:LIVING"),
        ("1:DEAD WITH TUMOR", "0:ALIVE OR DEAD TUMOR FREE"),
        ("Recurred/Progressed", "DiseaseFree"),
        ("Relapse", "No relapse"),
        ("Died", "Lost to follow-up"),
    ],
)
def test_the_usual_codings_of_a_status_are_understood(words):
    outcome = read(t=[3, 0, 2.5], e=[*words, ""]).outcomes["t"]
    np.testing.assert_equal(outcome.event.to_numpy(), [1, 0, np.nan])
    assert outcome.time[:2].tolist() == [3, 0]


@pytest.mark.parametrize("mark", ["NA", "<NA>", "NaN", "-Inf", "Inf", "NA_real_", "'--", "-"])
def test_a_missing_time_may_be_marked_as_r_or_the_gdc_does(mark):
    assert read(t=["3", mark], e=[1, 0]).outcomes["t"].time.isna().tolist() == [False, True]


@pytest.mark.parametrize(
    ("cells", "named", "expected"),
    [
        (["0.0", "1.0", "NA"], "0", [1, 0, np.nan]),
        (["1", "2", "0"], "1,2", [1, 1, 0]),
        (["DOD", "AWD", "DOC"], "dod, DOC", [1, 0, 1]),
        (["1:DECEASED", "0:LIVING", "1:DECEASED"], "deceased", [1, 0, 1]),
        (["+", "-", "-"], "+", [1, 0, 0]),
    ],
)
def test_the_user_can_name_the_values_that_mean_an_event(cells, named, expected):
    found = read(event=f"e={named}", t=[1, 2, 3], e=cells)
    np.testing.assert_equal(found.outcomes["t"].event.to_numpy(), expected)
    assert found.warnings == []


def test_headings_may_hold_commas_and_equals_signs():
    columns = {"time, days": [1, 2], "status (1=dead)": ["yes", "no"]}
    for event in ("status (1=dead)", "status (1=dead)=yes"):
        assert read("time, days", event, **columns).outcomes["time, days"].event.tolist() == [1, 0]


@pytest.mark.parametrize("time", ["relapse,visit", "visit,relapse"])
def test_events_take_their_time_from_one_column_and_the_rest_from_the_other(time):
    found = read(time, relapse=[5, None, 7], visit=[9, 8, None], e=[1, 0, 1])
    assert next(iter(found.outcomes.values())).time.tolist() == [5, 8, 7]


def test_endpoints_that_share_a_time_get_names_of_their_own():
    found = read(["t", "t"], ["e=1", "e=1,2"], t=[1, 2, 3], e=[0, 1, 2])
    assert {name: outcome.event.sum() for name, outcome in found.outcomes.items()} == {
        "t (e=1)": 1,
        "t (e=1,2)": 2,
    }


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"t": [1, 2, 3], "e": [0, 1, 2]}, "row 3: e is '2'.*--survival-event e=VALUE"),
        ({"t": [1, 2, 3], "e": ["Dead", "Relapse", "Alive"]}, "'Relapse', which may or may not"),
        ({"event": "e=dead", "t": [1, 2], "e": ["D", "A"]}, "no value 'dead'.*'A' and 'D'"),
        ({"t": range(10), "e": [1, None] * 5}, "e is empty in 5 rows that have a time"),
        ({"t": [None, 4] * 5, "e": [1, 0] * 5}, "t is empty in 5 of 5 rows with an event"),
        ({"time": ["a", "b"], "a": [1], "b": [1], "e": [1]}, "once for each endpoint"),
    ],
)
def test_an_endpoint_that_cannot_be_right_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        read(**arguments)


@pytest.mark.parametrize(
    ("arguments", "warning"),
    [
        ({"t": range(6), "e": 1}, "Nobody is censored"),
        ({"t": range(6), "e": 0}, "Nobody has an event"),
        ({"t": [None] * 6 + [4] * 34, "e": [0] * 20 + [1] * 20}, "empty in 6 of 20 censored rows"),
        ({"t": [None] * 12 + [4] * 28, "e": [0, 1] * 20}, None),
        ({"event": "alive", "t": [1, 2], "alive": ["Yes", "No"]}, "--survival-event alive=No"),
        ({"event": "censor", "t": [1, 2], "censor": ["Dead", "Alive"]}, None),
    ],
)
def test_an_odd_endpoint_is_warned_of(arguments, warning):
    warnings = read(**arguments).warnings
    assert [warning in text for text in warnings] == [True] * bool(warning)


@pytest.mark.parametrize(
    ("heading", "is_tested"),
    [
        *((name, False) for name in ["PFI.time", "DFS_MONTHS", "ttcpfs", "days_to_death", "pfs"]),
        *((name, False) for name in ["timeToRelapse", "Overall Survival (Months)", "futime"]),
        *((name, True) for name in ["age", "days_to_birth", "age_at_death_years", "dose", "TMB"]),
    ],
)
def test_another_endpoints_time_is_not_tested_as_a_number(heading, is_tested):
    found = read(t=[1, 2], e=[1, 0], **{heading: [30, 40]})
    assert (found.compared, len(found.notes.sentences())) == ([heading] * is_tested, 1 - is_tested)


def test_a_time_with_any_heading_is_known_by_repeating_the_endpoints():
    times = np.arange(40) + 20
    columns = {"t": times, "e": [1, 0] * 20, "x": np.where(times % 2, times, times - 5)}
    assert read(**columns).compared == []
    assert read(options={"annotation_columns": ["x", "t"]}, **columns).compared == ["x"]
