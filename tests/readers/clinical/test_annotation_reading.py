import gzip

import numpy as np
import pandas as pd
import pytest

import bbmf
from bbmf.base.errors import InputError
from bbmf.dataset.samples import sample_table
from bbmf.outcomes.associations import load_associations
from bbmf.readers.clinical.annotations import check_headings, read_annotations
from bbmf.readers.clinical.settings import AnnotationSettings
from bbmf.report.outputs import association_files
from tests.report.known_fits import AWKWARD, annotations_of, fit_with_draws

SAMPLES = ["002", "NA", "1E5"]
CLEAN = "sample\tpurity\tstage\n002\t0.5\tII\nNA\t0.75\tI\n1E5\tNA\tII\n"
SURVIVAL = {"survival_time": "t", "survival_event": "e"}


@pytest.fixture
def read(tmp_path):
    def read_text(content, samples=SAMPLES, **options):
        path = tmp_path / "clinical.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_annotations(
            AnnotationSettings(annotations=path, **options), sample_table(pd.Index(samples))
        )

    return read_text


def one_column(cells):
    return "sample\tx\n" + "".join(f"{s}\t{cell}\n" for s, cell in zip(SAMPLES, cells, strict=True))


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.replace("\t", ","),
        CLEAN.replace("\t", ";").replace(".", ","),
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
        gzip.compress(CLEAN.encode()),
        "#Identifier\t#Purity\t#Stage\n#STRING\tNUMBER\tSTRING\n" + CLEAN,
        '"purity" "stage"\n"002" 0.5 "II"\n"NA" 0.75 "I"\n"1E5" NA "II"\n',
        "purity\tstage\ttumour code\n[Not Available]\tII\t1E5\n0.75\t I \tNA\n.5\tII\t002\n",
        CLEAN + "002\t0.5\tII\n",
    ],
    ids=[
        "tabs",
        "commas",
        "semicolons",
        "utf-16",
        "gzip",
        "cbioportal",
        "R",
        "names-last",
        "repeated-row",
    ],
)
def test_every_way_of_saving_gives_the_same_values(read, content):
    values = read(content).values
    assert list(values.index) == SAMPLES
    assert list(values) == ["purity", "stage"]
    np.testing.assert_equal(values["purity"].to_numpy(), [0.5, 0.75, np.nan])
    assert values["stage"].tolist() == ["II", "I", "II"]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["61", "7", "1e2"], [61, 7, 100]),
        (["45%", "5%", "100%"], [45, 5, 100]),
        (["1", "2.0", "3"], ["1", "2", "3"]),
        (["1", "2", "3a"], ["1", "2", "3a"]),
        (["Male", "male", "Male"], ["Male"] * 3),
        (["61", ">89", "70"], [61, 90, 70]),
        (["61", "90+", "70"], [61, 90, 70]),
        (["0.61", "< 0.05", "7"], [0.61, 0.05, 7]),
        (["0", "1", "3+"], ["0", "1", "3+"]),
        (["AA", "Aa", "aa"], ["AA", "Aa", "aa"]),
        (["None", "drug", "None"], ["None", "drug", "None"]),
        (["+", "-", "−"], ["+", "-", "-"]),
        (["++", "+", "-"], ["++", "+", "-"]),
        (["t(4;14)", "-", "-"], ["t(4;14)", "-", "-"]),
    ],
)
def test_a_column_is_read_as_numbers_or_groups(read, cells, expected):
    assert read(one_column(cells)).values["x"].tolist() == expected


@pytest.mark.parametrize("cells", [["61", "sixty", "70"], ["610", "1,234", "70"]])
def test_a_doubtful_number_stops_a_named_column_and_is_noted_in_any_other(read, cells):
    with pytest.raises(InputError, match=f"clinical.txt, line 3: x is '{cells[1]}'"):
        read(one_column(cells), annotation_columns=["x"])
    unnamed = read(one_column(cells))
    assert unnamed.compared == []
    assert f": “x” ('{cells[1]}' on line 3)." in unnamed.notes.log()[0]


def test_samples_without_a_partner_are_listed_both_ways(read):
    found = read(CLEAN + "stranger\t0.1\tI\n", samples=["002", "NA", "1E5", "orphan"])
    assert (found.not_annotated, found.not_in_cohort) == (["orphan"], ["stranger"])
    assert found.values.loc["orphan"].isna().all()
    assert "orphan" in found.warnings[0] and "stranger" in found.warnings[1]


def test_row_numbers_are_not_mistaken_for_numbered_samples(read):
    found = read(",sample,age\n1,3,30\n2,2,20\n3,9,90\n", samples=["1", "2", "3"])
    np.testing.assert_equal(found.values["age"].to_numpy(), [np.nan, 20, 30])


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("id\tage\nA\t50\n", {}, "no column holds the cohort's sample names, such as '002'.*'A'"),
        (CLEAN, {"adjust": ["grade"]}, "no column 'grade'. Choose from 'sample', 'purity'"),
        (CLEAN + "002\t0.6\tII\n", {}, "line 5: '002' has other values on line 2"),
        ("sample\tx\tx\n002\t1\t2\n", {}, "two columns are named 'x'"),
        ("id\tt\te\n002\t-3\t1\nNA\t4\t3\n", SURVIVAL, "(?s)line 2: t is '-3'.*line 3: e is '3'"),
        ("id\tt\te\n002\tNA\t1\n", SURVIVAL, "t has no value"),
        (CLEAN, {"survival_time": "purity"}, "Give both"),
    ],
)
def test_a_bad_table_is_refused_with_its_place_and_cure(read, content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, **options)


def test_the_check_needs_no_samples_to_find_a_wrong_column(tmp_path):
    (tmp_path / "clinical.tsv").write_text(CLEAN)
    check_headings(AnnotationSettings(annotations=tmp_path / "clinical.tsv", adjust=["Stage"]))
    with pytest.raises(InputError, match="no column 'age'"):
        check_headings(AnnotationSettings(annotations=tmp_path / "clinical.tsv", adjust=["age"]))


def test_saved_associations_load_unchanged(tmp_path):
    fit = fit_with_draws((np.arange(60) % 4 == 0)[:, None])
    options = SURVIVAL | {"groups": True}
    columns = {"NA": AWKWARD * 10, "007": ["1", "2", "3"] * 20, "age": [np.nan, *range(59)]}
    table = annotations_of(fit, **columns, t=range(60), e=1)
    result = bbmf.associate(fit, table, **options)
    result.save(tmp_path)
    loaded = load_associations(tmp_path)
    promised = association_files(AnnotationSettings(annotations=table, **options))
    assert sorted(path.name for path in tmp_path.iterdir()) == sorted(promised)
    for name in ("effects", "hazards", "curves", "tracks", "concordance", "group_curves"):
        pd.testing.assert_frame_equal(
            getattr(loaded, name), getattr(result, name), check_dtype=False
        )


@pytest.mark.parametrize("cells", [["I", "II", "-"], ["0.5", "0.5", "-"]])
def test_a_dash_among_other_values_is_missing(read, cells):
    assert read(one_column(cells)).values["x"].isna().tolist() == [False, False, True]


def test_adjusting_for_plus_and_minus_keeps_every_sample():
    fit = fit_with_draws((np.arange(60) % 3 == 0)[:, None])
    table = annotations_of(fit, ER=["+", "-"] * 30, age=np.arange(60) + 20)
    effects = bbmf.associate(fit, table, adjust=["ER"]).effects.set_index("column")
    assert effects.samples.tolist() == [60, 60]
    assert effects.contrast["ER"] == "+ vs -"


def test_adjusting_for_a_column_with_many_gaps_is_warned_of(read):
    assert "“purity” has no value in 1 of 3 rows" in read(CLEAN, adjust=["purity"]).warnings[0]


def test_a_wide_table_gets_one_note_for_each_reason(caplog):
    fit = fit_with_draws((np.arange(30) % 2)[:, None])
    kinds = {"empty": "[Not Available]", "same": "x", "free": [f"t{n}" for n in range(30)]}
    columns = {f"{kind}{n}": cells for kind, cells in kinds.items() for n in range(20)}
    notes = bbmf.associate(fit, annotations_of(fit, **columns)).notes
    assert [note.count("“") for note in notes] == [20, 20, 20]
    assert [line.endswith("and 12 more.") for line in caplog.messages] == [True] * 3
    assert "“same0”" in notes[2] and "adjusted" not in notes[2]


def test_rows_repeated_for_each_treatment_give_the_columns_that_agree(read):
    names = [f"s{number}" for number in range(8)]
    rows = [f"{name}\t{name[1]}.5\t{kind}\n" for name in names for kind in ("drug", "rays")]
    table = "case\tsize\ttreatment\n" + "".join(rows)
    found = read(table, names)
    assert found.values.to_dict("list") == {"size": [number + 0.5 for number in range(8)]}
    assert found.notes.log()[0].endswith(": “treatment”.")
    with pytest.raises(InputError, match="line 3: 's0' has other values on line 2"):
        read(table, names, adjust=["treatment"])
