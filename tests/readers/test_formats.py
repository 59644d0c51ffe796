"""Each caller's file is recognised, and read as its caller means it."""

import logging

import pytest
from pandas.testing import assert_series_equal

from bbmf.calling.binarization import binarize
from bbmf.dataset.calling_settings import CHOICES
from bbmf.readers.formats import FORMATS
from tests.readers import callers
from tests.readers.callers import CALLERS, EXPECTED_CALLS, EXPECTED_COPIES, write


def said(cohort):
    return "\n".join(cohort.warnings)


@pytest.mark.parametrize(("name", "format", "writer"), CALLERS, ids=[row[0] for row in CALLERS])
def test_every_caller_gives_the_tumours_arms(called, name, format, writer):
    for cohort in called(writer(), name), called(writer(), name, format=format):
        assert cohort.qc["format"].to_dict() == {"P1": format}
        assert_series_equal(cohort.calls.loc["P1"], EXPECTED_CALLS, check_names=False)
        if format != "arm-calls":
            assert_series_equal(cohort.copy_number.loc["P1"], EXPECTED_COPIES, check_names=False)


def test_every_format_is_a_choice_and_has_an_example():
    assert {"auto", *FORMATS} == set(CHOICES["format"])
    assert set(FORMATS) == {"matrix", *(format for _, format, _ in CALLERS)}


def test_cnvkit_starts_are_zero_based(called):
    first_base_apart = [[1, 0, 1, 1], [1, 1, 2, 0]]
    cohort = called([["chromosome", "start", "end", "log2"], *first_base_apart], min_coverage=0)
    assert cohort.copy_number.at["P1", "1p"] == 3
    assert "overlap" not in said(cohort)


def test_a_vcf_gives_purity_and_ploidy_and_a_dot_is_missing(called):
    cohort = called(callers.as_text(callers.cnv_facets()).replace("TCN_EM=3", "TCN_EM=."))
    assert cohort.qc.loc["P1", ["purity", "ploidy"]].tolist() == [0.5, 2.1]
    assert cohort.calls["1q"].isna().all()


def test_another_callers_vcf_is_refused(refusal):
    text = callers.as_text(callers.cnv_facets()).replace("TCN_EM", "CN")
    assert "not from cnv_facets" in refusal(text)


def test_the_two_fits_of_facets_suite_are_one_sample(tmp_path):
    write(tmp_path / "P1_purity.cncf.txt", callers.facets_suite(["P1_purity"]))
    hisens = callers.facets_suite(["P1_hisens"])
    hisens[1][-2] = "5"
    write(tmp_path / "P1_hisens.cncf.txt", hisens)
    cohort = binarize([tmp_path])
    assert cohort.copy_number["1p"].to_dict() == {"P1": 2}
    assert "kept the _purity fit" in said(cohort)


def test_battenberg_needs_no_second_fraction(called):
    assert called([row[:-1] for row in callers.battenberg()]).copy_number.at["P1", "1q"] == 3


@pytest.mark.parametrize(("value", "is_warned"), [("-0.2", False), ("-3.7", True)])
def test_negative_copy_numbers_are_zero_and_large_ones_are_pointed_out(called, value, is_warned):
    rows = callers.purple()
    rows[1][3] = value
    cohort = called(rows)
    assert cohort.copy_number.at["P1", "1p"] == 0
    assert ("Negative copy numbers" in said(cohort)) == is_warned


def test_the_log_ratio_of_no_copies_is_minus_infinity(called):
    rows = callers.seg()
    rows[1][-1] = "-Inf"
    assert called(rows).copy_number.at["P1", "1p"] == 0


def test_a_count_of_probes_is_not_sequenzas_copy_number(called):
    rows = callers.seg()
    rows[0][4] = "cnt"
    assert called(rows).copy_number.at["P1", "1q"] == 3


def test_copy_numbers_in_a_seg_file_are_detected_aloud(called):
    cohort = called(callers.seg(value=float))
    assert cohort.copy_number.at["P1", "1q"] == 3
    assert "look like absolute copy numbers" in said(cohort)


def test_a_near_haploid_genome_of_whole_numbers_is_no_log_ratio(called):
    cohort = called(callers.seg(value=lambda copies: max(copies - 1, 1)))
    assert cohort.copy_number.loc["P1", ["1p", "1q"]].tolist() == [1, 2]


def test_high_log_ratios_beside_negative_ones_are_log_ratios(called):
    header, one_p, one_q, *_ = callers.seg()
    cohort = called([header, [*one_p[:-1], 2], [*one_q[:3], 200_000_000, 9, -1]])
    assert cohort.copy_number.loc["P1", ["1p", "1q"]].tolist() == [8, 1]


def test_a_forced_scale_wins_and_is_questioned(called):
    cohort = called(callers.seg(value=float), scale="log2")
    assert cohort.copy_number.at["P1", "1q"] == 16
    assert "but --scale says log2" in said(cohort)


@pytest.mark.parametrize(
    ("rows", "cure"),
    [
        (callers.seg(value=lambda copies: copies / 2), "use --scale ratio"),
        (callers.seg() + callers.seg(["P2"], value=float)[1:], "separate files"),
        ([["ID", "chrom", "start", "end", "n", "copy_number"], *callers.seg()[1:]], "--scale log2"),
    ],
    ids=["plain ratios", "both scales", "log ratios under another name"],
)
def test_an_unclear_scale_is_asked_for_and_no_wrong_one_is_offered(refusal, rows, cure):
    assert cure in refusal(rows) and "--scale absolute" not in refusal(rows)


def test_arm_values_around_zero_need_their_scale(called, refusal):
    rows = [["sample", "1p", "1q", "2p"], ["P1", 0.1, 1, -0.3]]
    assert "--scale log2" in refusal(rows)
    assert called(rows, scale="log2").copy_number.at["P1", "1q"] == 4
    assert called(rows, format="gistic").copy_number.at["P1", "1q"] == 3


def test_columns_can_be_named_and_those_taken_are_said(called, refusal, caplog):
    rows = [["Tumör", "K", "von", "bis", "n", "Kopien"], *callers.seg(value=float)[1:]]
    assert "--columns" in refusal(rows)
    with caplog.at_level(logging.INFO):
        cohort = called(rows, columns="sample=Tumör,chromosome=K,start=von,end=bis,value=Kopien")
    assert cohort.copy_number.at["P1", "1q"] == 3
    assert "'bis' as end, 'Kopien' as copy number" in caplog.text


def test_a_seg_files_first_column_is_the_sample_under_any_name(called):
    header, *rows = callers.seg(["A", "B"])
    cohort = called([["Array", *header[1:]], *rows])
    assert list(cohort.matrix.index) == ["A", "B"]
    assert "Took 'Array' as the sample" in said(cohort)


def test_calls_in_words_are_read_and_no_call_is_missing(called):
    cohort = called([["ID", "1p", "1q", "2p", "2q"], ["P1", "AMP", "DEL", "NEUTRAL", "NC"]])
    assert cohort.calls.loc["P1", "1p":"2q"].fillna(9).tolist() == [1, -1, 0, 9]
