"""What cannot be right is refused, what is odd is flagged, and what is harmless is tolerated."""

import os

import pytest

from bbmf.calling import measuring
from bbmf.calling.binarization import binarize
from bbmf.dataset.calling_settings import CallingSettings
from bbmf.readers.formats.matrix import read_dataset
from bbmf.tables import bounds
from tests.readers import callers
from tests.readers.callers import COPIES, EXPECTED_CALLS, write

HEADER = ["chrom", "start", "end", "total_cn"]


def genome(**changes):
    return [HEADER, *callers.segments(COPIES | {arm[1:]: n for arm, n in changes.items()})]


def said(cohort):
    return "\n".join(cohort.warnings)


def test_an_arm_of_hundreds_of_copies_is_refused_and_one_of_none_or_dozens_flagged(called, refusal):
    assert "300 copies of 2p" in refusal(genome(_2p=300))
    for rows in genome(_2p=30), callers.seg(value=lambda copies: -20 * (copies == 1)):
        assert "odd copies" in called(rows).qc.at["P1", "warnings"]


def test_an_amplicon_of_hundreds_of_copies_is_no_fault(called):
    cohort = called([HEADER, [2, 16_000_000, 16_100_000, 300]], min_coverage=0)
    assert cohort.copy_number.at["P1", "2p"] == 300


@pytest.mark.parametrize("placeholder", [-1, -999, 999, 99999, -(2**31), 2**31 - 1])
def test_a_placeholder_is_missing(called, placeholder):
    arms = callers.arm_values()
    arms[1][3] = placeholder
    for rows in genome(_2p=placeholder), arms:
        cohort = called(rows)
        assert cohort.calls["2p"].isna().all() and "stand for a missing value" in said(cohort)


@pytest.mark.parametrize("shift", [0.7, -1.5])
def test_log_ratios_that_alter_nearly_every_arm_are_flagged(called, shift):
    rows = callers.seg(value=lambda copies: float(callers.log2(copies)) + shift)
    assert "off centre" in called(rows).qc.at["P1", "warnings"]
    assert "off centre" not in called(callers.seg()).qc.at["P1", "warnings"]


def test_small_gains_alone_are_not_allele_fractions(called):
    assert called(callers.seg(value=lambda n: 0.3 * (n > 2))).qc.at["P1", "gains"] == 3


def test_normals_are_told_by_their_names(called):
    names = ["P1_normal", "P2-N", "P2-T", "P3N", "abnormal", "P4_tumor_vs_normal"]
    warnings = called(callers.ascat(names)).qc["warnings"]
    assert list(warnings.index[warnings.str.contains("normal tissue")]) == ["P1_normal", "P2-N"]


def test_an_unknown_baseline_makes_calls_missing_until_a_ploidy_is_given(tmp_path, called, refusal):
    genes = [[8, 128_700_000, 128_800_000, 12], [9, 21_900_000, 22_000_000, 0]]
    bed = write(tmp_path / "genes.bed", [[*gene[:3], f"G{gene[0]}"] for gene in genes])
    panel = [["sample", *HEADER], *(["panel", *gene] for gene in genes)]
    whole = [["whole", *row] for row in genome()[1:]]
    for rule in ("mean", "share"):
        cohort = called(panel + whole, regions=bed, baseline="ploidy", rule=rule)
        assert cohort.calls.fillna(9).to_numpy().tolist() == [[9, 9], [0, 1]]
    assert "finds no baseline" in refusal(panel, regions=bed, baseline="ploidy")
    cohort = called([["file", "ploidy"], ["P1.tsv", 3.9]], "s.tsv", regions=bed, baseline="ploidy")
    assert cohort.calls.loc["panel"].tolist() == [1, -1]


def test_unlisted_bases_become_normal_but_a_row_without_a_value_stays_missing(called):
    rows = [HEADER, [1, 1, 60_750_000, 4], [2, 1, 243_000_000, "NA"], [3, 1, 198_022_430, 1]]
    values = called(rows, unlisted="normal").copy_number.loc["P1"].fillna(9)
    assert values[["1p", "1q", "2p", "3p", "3q", "13p", "13q"]].tolist() == [3, 2, 9, 1, 1, 9, 2]


def test_positions_may_be_midpoints_but_not_megabases(called, refusal):
    rows = [HEADER, [1, 0.5, 60_750_000.5, 4], [1, 60_750_000.5, 121_500_000.5, 2]]
    cohort = called(rows)
    assert cohort.copy_number.at["P1", "1p"] == 3 and "overlap" not in said(cohort)
    assert "megabases" in refusal([HEADER, [1, 0.5, 121.5, 4]], unlisted="normal")


def test_a_row_of_totals_does_not_become_a_sample(refusal):
    assert "line 42: chrom is ''" in refusal([*callers.seg(), ["Total", "", "", "", 36000, ""]])


def test_a_few_unusable_rows_are_skipped_and_counted(called):
    cohort = called([*genome(), [1, 900, 5, 7], [1, "NA", 5, 7], ["", 1, 5, 7]])
    assert cohort.calls.loc["P1"].equals(EXPECTED_CALLS)
    assert "3 in P1.tsv (lines 42, 43 and 44)" in said(cohort)


@pytest.mark.parametrize("size", [50_000, 1_000_000])
@pytest.mark.parametrize(("build", "other"), [("hg19", "hg38"), ("hg38", "hg19")])
def test_last_bins_may_overhang_and_the_wrong_build_is_still_caught(
    called, refusal, size, build, other
):
    ends = {arm.chromosome: arm.end for arm in CallingSettings(build=build).arms}
    rows = [HEADER, *([number, 1, -(-end // size) * size, 2] for number, end in ends.items())]
    assert (called(rows, build=build).share_covered == 1).all(axis=None)
    assert f"use --build {build}" in refusal(rows, build=other)


def test_too_many_cells_for_both_events_are_refused_before_any_calling(
    monkeypatch, called, refusal
):
    monkeypatch.setattr(bounds, "MAX_CELLS", 4 * 44)
    rows = [["sample", *HEADER], *([name, 1, 1, 200_000_000, 2] for name in "abcd")]
    assert called(rows).matrix.size == 4 * 44
    monkeypatch.delattr(measuring, "Overlay")
    assert "4 by 88 is over the limit" in refusal(rows, events="both")


@pytest.mark.parametrize("rows", [callers.matrix(), callers.facets()], ids=["matrix", "segments"])
def test_a_files_name_need_not_be_utf8(tmp_path, rows):
    try:
        path = write(tmp_path / os.fsdecode(b"caf\xe9.tsv"), callers.as_text(rows)[:-1])
    except OSError:
        pytest.skip("this file system takes only UTF-8 names")
    binarize([path]).save(tmp_path / "out")
    for matrix in [tmp_path / "out/matrix.tsv", *[path] * (rows == callers.matrix())]:
        assert list(read_dataset(matrix).provenance["inputs"]) == [r"caf\xe9.tsv"]
