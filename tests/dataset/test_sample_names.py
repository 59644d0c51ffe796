import pandas as pd
import pytest

from bbmf.base.errors import InputError
from bbmf.dataset.sample_names import match_samples
from bbmf.dataset.samples import sample_table

ONE = "TCGA-AB-12C4"


def match(names, patients=None, **columns):
    index = pd.Index(names)
    samples = sample_table(index, pd.DataFrame({"patient": patients}, index))
    return match_samples(samples, pd.DataFrame(columns), "clinical.tsv")


def partners(*arguments, **columns):
    return match(*arguments, **columns).pairs["name"].to_dict()


@pytest.mark.parametrize(
    ("ours", "theirs", "expected"),
    [
        (["A-1", "2 b"], ["X2.b", "A.1"], {"A-1": "A.1", "2 b": "X2.b"}),
        (["A.1", "X007"], ["007", "A-1"], {"A.1": "A-1", "X007": "007"}),
        (["A-1", "A+1", "B"], ["A.1", "B"], {"B": "B"}),
        (["A.1", "B"], ["A-1", "A+1", "B"], {"B": "B"}),
        (["A-1", "A.1"], ["A.1"], {"A.1": "A.1"}),
        (["A-1", "B"], ["A+1", "B"], {"B": "B"}),
        (["XA", "B"], ["A", "B"], {"B": "B"}),
    ],
)
def test_names_that_r_rewrote_match_only_where_that_is_unambiguous(ours, theirs, expected):
    assert partners(ours, id=theirs) == expected


@pytest.mark.parametrize(
    ("ours", "theirs", "expected"),
    [
        ("-01A-11D-A123-01", [""], ""),
        ("-01A-11D-A123-01", ["", "-01", "-01B", "-01A", "-11A"], "-01A"),
        ("-01", ["-11A", "-01A-11R"], "-01A-11R"),
        ("", ["-11", "-06", "-01"], "-01"),
        ("-06", ["-01", ""], ""),
        ("-06", ["-01"], None),
        ("", ["-11"], None),
    ],
)
def test_barcodes_of_any_length_match_within_a_sample_or_to_its_patient(ours, theirs, expected):
    found = partners([ONE + ours, "other"], id=[*(ONE + end for end in theirs), "other"])
    assert found.get(ONE + ours) == (None if expected is None else ONE + expected)


def test_a_barcode_may_have_dots_and_small_letters():
    assert partners(["TCGA.AB.12C4.01A"], id=[ONE.lower()]) == {"TCGA.AB.12C4.01A": ONE.lower()}


def test_samples_share_their_patients_row_and_that_is_said():
    found = match(["a", "b", "c"], ["P-1", "P-1", "P-2"], age=["5", "6"], who=["P.2", "P.1"])
    assert found.pairs["name"].to_dict() == {"a": "P.1", "b": "P.1", "c": "P.2"}
    assert found.remarks() == [
        "Matched 3 samples to “who” by patient: a to P.1, b to P.1 and c to P.2."
    ]


def test_the_heading_tells_numbered_patients_from_numbered_samples():
    assert partners(["1", "2"], ["2", "1"], patient_id=["1", "2"]) == {"1": "2", "2": "1"}
    assert partners(["1", "2"], ["1", "1"], sample_id=["1"]) == {"1": "1"}


def test_a_column_of_samples_is_preferred_to_one_of_patients():
    found = match(["a", "b", "c"], ["P", "P", "P"], patient=["P", "P"], sample=["a", "b"])
    assert (found.column, found.remarks()) == ("sample", [])


def test_a_table_of_unknown_patients_is_refused_with_the_cure():
    with pytest.raises(InputError, match=r"clinical.tsv: .*'a'.*'P'.*`patient` in a sample sheet"):
        match(["a"], patient=["P"])
