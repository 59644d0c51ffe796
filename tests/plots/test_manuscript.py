import pytest

from bbmf import InputError
from bbmf.plots.manuscript import Manuscript
from bbmf.workflow import configuration
from tests.report import known_cohorts
from tests.report.known_cohorts import GROUP_COLUMN, NUMBER_COLUMN


@pytest.mark.parametrize(
    ("given", "cure"),
    [
        ({"factor_names": {1: "A"}}, "names for F1, F2"),
        ({"factor_names": {"F1": "F2"}}, "taken for another factor"),
        ({"factor_names": {"F1": "A", "F2": "A"}}, "'A' the label of two"),
        ({"factor_names": ["A"]}, "a label for each name"),
        ({"level_labels": {"sex": "f"}}, "level_labels.sex"),
        ({"level_labels": {"died": {1: True}}}, "quotes around words such as yes"),
        ({"axis_unit": "years"}, "the unit of your table's times"),
        ({"time_unit": "d"}, "days, weeks, months or years"),
        ({"follow_up": 0}, "above 0"),
        ({"follow_up": "5y"}, "above 0"),
        ({"width": 3.5}, "80 to 300 millimetres"),
        ({"width": "wide"}, "single, double"),
    ],
)
def test_a_bad_setting_is_refused_with_its_cure(given, cure):
    with pytest.raises(InputError, match=cure):
        Manuscript(**given)


def test_times_are_converted_and_labelled():
    manuscript = Manuscript(time_unit="months", axis_unit="years", column_labels={"os": "Survival"})
    assert 30 * manuscript.time_scale == pytest.approx(2.5)
    assert manuscript.time_label("os") == "Survival (years)"


def test_a_level_that_yaml_read_as_a_number_finds_its_label():
    assert Manuscript(level_labels={"iss": {1: "I"}}).level("iss", "1") == "I"


def test_relabelling_changes_names_and_no_number():
    found = known_cohorts.awkward().associations
    manuscript = Manuscript(
        column_labels={GROUP_COLUMN: "Site"}, level_labels={GROUP_COLUMN: {"=1+1": "Liver"}}
    )
    named = manuscript.relabel(found)
    was = found.effects.level == "=1+1"
    assert set(named.effects.column[was] + ": " + named.effects.contrast[was]) == {
        "Site: Liver vs the rest"
    }
    assert named.effects.q.equals(found.effects.q)
    assert (named.tracks.Site == "Liver").equals(found.tracks[GROUP_COLUMN] == "=1+1")


def test_a_label_may_not_be_another_columns_name():
    with pytest.raises(InputError, match="the label of two"):
        Manuscript(column_labels={GROUP_COLUMN: NUMBER_COLUMN}).relabel(
            known_cohorts.awkward().associations
        )


def test_the_config_is_checked_before_a_run_starts():
    with pytest.raises(InputError, match="Did you mean `follow_up`"):
        configuration.checked({"manuscript": {"followup": 5}})
    with pytest.raises(InputError, match=r"`manuscript\.width` is 'wide'"):
        configuration.checked({"manuscript": {"width": "wide"}})
