"""Loss of heterozygosity, amplification, X, and the sample sheet's sex and time."""

import math

import pytest

from bbmf.base.errors import InputError
from bbmf.calling.binarization import binarize
from bbmf.calling.cohort import Cohort
from bbmf.calling.new_samples import binarize_like
from bbmf.dataset.calling_settings import CallingSettings
from tests.readers import callers
from tests.readers.callers import COPIES, write
from tests.readers.test_cases import CASES

MISSING = 9
HEADER = ["chrom", "start", "end", "total_cn", "minor_cn"]
P_END = 121_500_000
# The columns of each format, and its cells for a total and a minor copy number.
ALLELE_FORMATS = {
    "tcn.em lcn.em": lambda total, minor: (total, minor),
    "nMajor nMinor": lambda total, minor: (total - minor, minor),
    "CNt A B": lambda total, minor: (total, total - minor, minor),
    "log2 cn cn1 cn2": lambda total, minor: (0, total, total - minor, minor),
    "copyNumber minorAlleleCopyNumber": lambda total, minor: (total, minor + 0.04),
    "copyNumber actualBAF": lambda total, minor: (total, 1 - minor / total),
    "Copy_Number Major_Copy_Number Minor_Copy_Number": lambda t, m: (t, t - m, m),
    "nMaj1_A nMin1_A frac1_A nMaj2_A nMin2_A": lambda t, m: (t - m, m, 0.8, t - 1, 1),
    "seg.mean C M": lambda total, minor: (0, total, minor),
    "major_cn minor_cn": lambda total, minor: (total - minor, minor),
}


def row_of(cohort, *features, sample="P1"):
    return cohort.matrix.loc[sample, list(features)].fillna(MISSING).tolist()


@pytest.mark.parametrize("columns", ALLELE_FORMATS)
def test_every_format_with_alleles_gives_loh(called, columns):
    states = {1: (2, 0), 2: (2, 1), 3: (1, 0), 4: (3, 0)}
    rows = [[c, 1, 150_000_000, *ALLELE_FORMATS[columns](*state)] for c, state in states.items()]
    cohort = called([["chromosome", "start", "end", *columns.split()], *rows], events="loh")
    assert row_of(cohort, "1p_loh", "2p_loh", "3p_loh", "4p_loh") == [1, 0, MISSING, 1]


@pytest.mark.parametrize(
    "rows",
    [
        callers.as_text(callers.cnv_facets()).replace("TCN_EM=2;LCN_EM=.", "TCN_EM=2;LCN_EM=0"),
        callers.as_text(callers.dragen()).replace(":2:1:", ":2:0:"),
        callers.as_text(callers.dragen()).replace("MCN", "MCC").replace(":2:1:", ":2:2:"),
        callers.as_text(callers.long_arms()).replace("\t2\t1\t", "\t2\t0\t"),
    ],
    ids=["cnv_facets", "DRAGEN", "Canvas", "arms"],
)
def test_vcfs_and_long_tables_give_loh(called, rows):
    assert row_of(called(rows, events="loh"), "1p_loh", "13q_loh") == [1, MISSING]


@pytest.mark.parametrize(
    ("without", "unknown", "loh"),
    [(0.31, 0.4, 1), (0.3, 0.4, 0), (0.5, 0.5, 1), (0.49, 0.51, MISSING)],
)
def test_loh_is_over_half_of_the_bases_with_a_known_minor_allele(called, without, unknown, loh):
    first, second = round(without * P_END), round((without + unknown) * P_END)
    rows = [[1, 1, first, 2, 0], [1, first + 1, second, 2, "NA"], [1, second + 1, P_END + 9, 2, 1]]
    assert row_of(called([HEADER, *rows], events="gain,loh"), "1p_loh") == [loh]


@pytest.mark.parametrize(("fraction", "loh"), [(0.2, 0), (0.6, 1)])
def test_with_cell_fractions_loh_must_be_in_most_tumour_cells(called, fraction, loh):
    rows = [
        [*HEADER[:3], "tcn.em", "lcn.em", "cf.em", "purity"],
        [1, 1, P_END, 2, 0, fraction, 0.8],
    ]
    assert row_of(called(rows, events="loh", cell_fractions=True), "1p_loh") == [loh]


def test_what_no_file_can_tell_is_refused_and_what_some_cannot_is_missing(tmp_path, refusal):
    assert "needs the minor allele" in refusal(callers.seg(), events="loss,loh")
    assert "needs copy numbers" in refusal(callers.arm_calls(), events="gain,amp")
    paths = [write(tmp_path / "a", callers.ascat(["A"])), write(tmp_path / "b", callers.seg(["B"]))]
    cohort = binarize(paths, CallingSettings(events="loss,loh"))
    assert cohort.matrix["1p_loh"].fillna(MISSING).tolist() == [0, MISSING]
    assert any(text.endswith("are missing for: B.") for text in cohort.warnings)
    new = binarize_like(paths[1:], cohort.provenance["calling"], cohort.features)
    assert row_of(new, "13q_loss", "1p_loh", sample="B") == [1, MISSING]


@pytest.mark.parametrize(("baseline", "normal"), [("diploid", 2), ("ploidy", 4)])
def test_an_amplification_is_a_gain_of_at_least_one_and_a_half_copies(called, baseline, normal):
    copies = dict.fromkeys(COPIES, normal) | {"1p": normal + 1.5, "1q": normal + 1.49}
    rows = [HEADER[:4], *callers.segments(copies)]
    arms = "1p_amp", "1q_amp", "2p_amp"
    assert row_of(called(rows, events="amp", baseline=baseline), *arms) == [1, 0, MISSING]
    assert row_of(called(rows, events="amp", baseline=baseline, amp=1), *arms) == [1, 1, MISSING]


def test_a_list_of_events_has_one_spelling():
    assert CallingSettings(events="loss, GAIN").events == "both"
    assert CallingSettings(events=["amp", "both"]).kinds == ("gain", "loss", "amp")
    with pytest.raises(InputError, match="a list from gain,loss,loh,amp"):
        CallingSettings(events="gain,del")


@pytest.fixture
def sexed(tmp_path):
    """A cohort of normal autosomes. Each sample is a sex, and its X's value."""

    def call(samples, column="total_cn", normal=2, **settings):
        rows = [["sample", *HEADER[:3], column, "minor_cn"]]
        for name, (_, value) in samples.items():
            rows += [[name, *place[:3], normal, 1] for place in callers.segments()[:-1]]
            rows += [[name, "X", 1, 2_699_520, 9, 1], [name, "X", 2_699_521, 155_000_000, value, 0]]
        sheet = [["sample", "sex"], *([name, sex] for name, (sex, _) in samples.items())]
        inputs = [write(tmp_path / "all.tsv", rows), write(tmp_path / "sheet.tsv", sheet)]
        return binarize(inputs, CallingSettings(include_x=True, **settings))

    return call


def test_a_mans_x_has_half_the_baseline_and_no_loh(sexed):
    samples = {"a": ("M", 1), "b": ("female", 2), "c": ("M", 2), "d": ("F", 1), "e": ("NA", 1)}
    for rule in ("mean", "share"):
        cohort = sexed(samples, events="gain,loss,loh", rule=rule)
        assert cohort.calls["Xp"].fillna(MISSING).tolist() == [0, 0, 1, -1, MISSING]
    assert cohort.copy_number["Xp"].tolist()[:2] == [1, 2]  # without the pseudoautosomal region
    assert cohort.matrix["Xq_loh"].dropna().to_dict() == {"b": 1}
    assert cohort.qc["warnings"].str.contains("sex contradicted").tolist() == [0, 0, 1, 1, 0]
    assert cohort.features.loc["Xq_loss", ["chromosome", "arm"]].tolist() == ["X", "q"]
    doubled = sexed({"a": ("M", 2), "b": ("F", 4), "c": ("F", 2)}, normal=4, baseline="ploidy")
    assert doubled.calls["Xq"].tolist() == [0, 0, -1]


@pytest.mark.parametrize(
    ("mans", "womans"), [(2, 2), (1, 2), (1, 1)], ids=["female", "matched", "male"]
)
def test_ratios_of_x_are_called_alike_against_any_reference(sexed, mans, womans):
    men = {f"m{i}": ("M", math.log2(n / mans)) for i, n in enumerate([1, 1, 2])}
    women = {f"w{i}": ("F", math.log2(n / womans)) for i, n in enumerate([2, 2, 1])}
    cohort = sexed(men | women, column="log2ratio", normal=0)
    assert cohort.copy_number["Xq"].tolist() == [1, 1, 2, 2, 2, 1]


def test_a_caller_that_gives_every_man_two_copies_of_x_makes_no_gains(sexed):
    cohort = sexed({f"m{i}": ("M", 2) for i in range(6)} | {"w": ("F", 3)})
    assert cohort.matrix["Xq"].tolist() == [0] * 6 + [1]


@pytest.mark.parametrize("typical", [-1, -0.6, -0.3, 0])
def test_a_few_real_changes_of_x_are_called_wherever_the_typical_man_lies(sexed, typical):
    changes = [0.01 * k for k in range(-4, 4)] + [0.6, -0.6]
    men = {f"m{k}": ("M", typical + change) for k, change in enumerate(changes)}
    assert sexed(men, column="log2ratio", normal=0).calls["Xq"].tolist() == [0] * 8 + [1, -1]


@pytest.mark.parametrize(
    ("sex", "values", "column"),
    [
        ("F", [0.65], "log2ratio"),
        ("M", [0], "log2ratio"),
        ("M", [2], "total_cn"),
        ("F", [4, 4], "total_cn"),
        ("F", [1, 1, 1, 1, 2], "total_cn"),
        ("M", [1, 1, 1, 2, 2, 2], "total_cn"),
    ],
)
def test_an_x_that_cannot_be_judged_is_missing(sexed, sex, values, column):
    samples = {f"s{k}": (sex, value) for k, value in enumerate(values)}
    cohort = sexed(samples, column, normal=2 * (column == "total_cn"))
    assert cohort.calls["Xq"].isna().all()
    assert "It is not clear where a normal X lies" in " ".join(cohort.warnings)


def test_an_x_that_the_caller_calls_normal_is_no_gain(tmp_path):
    folder = CASES / "ichor_male_x"
    inputs = [folder / f"ichor/P{number}.seg.txt" for number in range(6)]
    cohort = binarize([*inputs, folder / "sex.tsv"], CallingSettings(include_x=True))
    assert cohort.calls["Xq"].fillna(MISSING).tolist() == [0] * 4 + [MISSING] * 2


@pytest.mark.parametrize(("typical", "call"), [(0, 1), (1, -1)])
def test_a_new_sample_takes_the_cohorts_reference_for_x(sexed, tmp_path, typical, call):
    women = {f"w{k}": ("F", typical + k / 100) for k in range(5)} | {"z": ("F", 0.65)}
    cohort = sexed(women, column="log2ratio", normal=0, events="both")
    sexed({"z": ("F", 0.65)}, column="log2ratio", normal=0)
    inputs = [tmp_path / "all.tsv", tmp_path / "sheet.tsv"]
    alone = binarize_like(inputs, cohort.provenance["calling"], cohort.features)
    assert alone.calls.loc["z", "Xq"] == cohort.calls.loc["z", "Xq"] == call


def test_matrices_with_their_own_references_for_x_keep_their_settings_together(sexed, tmp_path):
    for sex, copies in {"F": 2, "M": 1}.items():
        sexed({f"{sex}{k}": (sex, copies) for k in range(3)}).save(tmp_path / sex)
    both = binarize([tmp_path / sex / "matrix.tsv" for sex in "FM"], CallingSettings())
    calling = both.provenance["calling"]
    assert calling["include_x"]
    assert "x_reference" not in calling


def test_a_sex_that_was_not_reported_is_unknown(sexed):
    cohort = sexed({"a": ("Not Reported", 2), "b": ("[Not Available]", 2), "c": ("F", 2)})
    assert cohort.calls["Xq"].notna().tolist() == [False, False, True]


def test_x_needs_a_sex_that_can_be_read(sexed, refusal):
    assert "column 'sex'" in refusal(callers.ascat(), include_x=True)
    with pytest.raises(InputError, match=r"line 2: sex is '1'. Give female or male"):
        sexed({"a": (1, 1)})


@pytest.fixture
def timed(tmp_path):
    """One patient's samples at these times."""

    def call(*times):
        names = [f"S{number}" for number in range(len(times))]
        write(tmp_path / "all.tsv", callers.ascat(names))
        rows = [[name, "all.tsv", "P", time] for name, time in zip(names, times, strict=True)]
        return binarize([write(tmp_path / "s.tsv", [["sample", "file", "patient", "time"], *rows])])

    return call


@pytest.mark.parametrize(
    ("cells", "times"),
    [
        (["Diagnosis", "relapse", "relapse", "second relapse", "Relapse 3"], [0, 1, 1, 2, 3]),
        (["metastasis", "primary"], [1, 0]),
        (["Recurrent Tumor", "Primary solid Tumor"], [1, 0]),
        ([14.5, -2], [14.5, -2]),
        (["T10", "T2"], [10, 2]),
        (["1970-02-01", "1970-01-03"], [31, 2]),
    ],
)
def test_times_become_numbers_and_such_samples_are_not_told_to_go(tmp_path, timed, cells, times):
    timed(*cells).save(tmp_path / "out")
    cohort = Cohort.load(tmp_path / "out")
    assert cohort.dataset.samples["time"].tolist() == times
    assert "same patient" not in " ".join(cohort.qc["warnings"])
    assert binarize([tmp_path / "out/matrix.tsv"]).dataset.samples["time"].tolist() == times


def test_a_sample_without_a_time_is_still_a_repeat_of_its_patient(timed):
    assert timed(0, "NA").qc["warnings"].str.contains("same patient").all()


@pytest.mark.parametrize(
    "cells",
    [("primary", "ascites"), ("diagnosis", 12), ("relapse", "metastasis"), ("day 9", "week 1")],
)
def test_an_order_that_cannot_be_told_is_refused(timed, cells):
    with pytest.raises(InputError, match=f"line 3: time is '{cells[1]}'.*as a number"):
        timed(*cells)
