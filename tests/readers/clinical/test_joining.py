import pandas as pd
import polars as pl
import pytest

from bbmf.base.errors import InputError
from bbmf.dataset.samples import sample_table
from bbmf.readers.clinical.annotations import read_annotations
from bbmf.readers.clinical.settings import AnnotationSettings

NAMES = pd.Index(["s1", "s2", "s3"])
COHORT = sample_table(NAMES, pd.DataFrame({"patient": ["p1", "p1", "p2"]}, NAMES))


@pytest.fixture
def read(tmp_path):
    def read_texts(*texts, **options):
        paths = [tmp_path / f"{name}.csv" for name in ("first", "second")]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text.replace(" ", "\n"))
        return read_annotations(AnnotationSettings(annotations=paths, **options), COHORT)

    return read_texts


def test_one_table_may_name_samples_and_another_patients(read):
    found = read("sample,site s3,lung s1,liver", "patient,age p1,61.5 p2,70")
    assert found.values["site"].astype(object).fillna("").tolist() == ["liver", "", "lung"]
    assert found.values["age"].tolist() == [61.5, 61.5, 70]
    assert (found.compared, found.not_annotated) == (["site", "age"], [])


def test_a_column_of_both_tables_is_filled_from_both(read):
    found = read("sample,age s1,50 s2,NA", "sample,age s1,50.0 s2,60 s3,70")
    assert found.values["age"].tolist() == [50, 60, 70]


def test_tables_that_disagree_are_refused(read):
    with pytest.raises(InputError, match=r"first.csv, line 3: age is '55', but '60' .*second.csv"):
        read("sample,age s1,50 s2,55", "sample,age s2,60")


def test_a_bad_cell_is_placed_in_the_file_that_holds_it(read):
    with pytest.raises(InputError, match=r"second.csv, line 2: age is 'old'"):
        read("sample,age s1,50 s2,55", "sample,age s3,old", annotation_columns=["age"])


def test_any_librarys_frame_is_read():
    table = pl.DataFrame({"sample": ["s3", "s1", "s2"], "age": [70, 50, 60]})
    found = read_annotations(AnnotationSettings(annotations=table), COHORT)
    assert found.values["age"].tolist() == [50, 60, 70]
