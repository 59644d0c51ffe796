"""From segments to arms and calls. In hg19, 1p is 1 to 121,500,000 and 1q starts at 128,900,001."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

from bbmf.calling.binarization import binarize
from bbmf.calling.cohort import Cohort
from bbmf.dataset.calling_settings import CallingSettings
from bbmf.dataset.genome import ACROCENTRIC_ARMS, ARMS
from tests.readers import callers
from tests.readers.callers import COPIES, NAMES, write

HEADER = ["chrom", "start", "end", "total_cn"]
P_END, Q_START, LENGTH = 121_500_000, 128_900_001, 249_250_621


def genome(copies):
    return [HEADER, *callers.segments(copies)]


def split_1p(share, first, second):
    cut = round(P_END * share)
    return [HEADER, [1, 1, cut, first], [1, cut + 1, P_END, second]]


def test_an_arms_value_is_weighted_by_bases(called):
    cohort = called(split_1p(0.25, 4, 1))
    assert cohort.copy_number.at["P1", "1p"] == 1.75
    assert (cohort.share_gained.at["P1", "1p"], cohort.share_lost.at["P1", "1p"]) == (0.25, 0.75)


def test_a_segment_across_the_centromere_counts_for_both_arms(called):
    cohort = called([HEADER, [1, 1, P_END // 2, 1], [1, P_END // 2 + 1, LENGTH, 3]])
    assert cohort.copy_number.loc["P1", ["1p", "1q"]].tolist() == [2, 3]


def test_the_centromere_belongs_to_neither_arm(called):
    cohort = called([*genome(COPIES), [1, P_END + 1, Q_START - 1, 90]])
    assert cohort.copy_number.loc["P1", ["1p", "1q"]].tolist() == [2, 3]


def test_log_ratios_become_copy_numbers_before_they_are_averaged(called):
    rows = [["chrom", "start", "end", "log2ratio"], *split_1p(0.5, 1, -1)[1:]]
    assert called(rows).copy_number.at["P1", "1p"] == 2.5


@pytest.mark.parametrize(
    ("other", "extra_bases", "call"), [(3, 0, 0), (3, 1, 1), (1, 0, 0), (1, 1, -1)]
)
def test_a_threshold_itself_is_normal_and_one_base_more_is_not(called, other, extra_bases, call):
    assert called(split_1p(0.2 + extra_bases / P_END, other, 2)).calls.at["P1", "1p"] == call


def test_thresholds_can_be_set(called):
    cohort = called(genome(COPIES), gain=3.5, loss=0.5)
    assert cohort.calls.loc["P1", ["1q", "9p", "13q"]].tolist() == [0, 1, 0]


@pytest.mark.parametrize(
    ("share", "least", "value"), [(0.5, 0.5, 3), (0.49, 0.5, 0), (0.2, 0.1, 3)]
)
def test_an_arm_with_too_little_coverage_is_missing(called, share, least, value):
    cohort = called([*split_1p(share, 3, "NA"), [2, 1, 90_000_000, 2]], min_coverage=least)
    assert cohort.copy_number.fillna(0).at["P1", "1p"] == value
    assert cohort.share_covered.at["P1", "1p"] == share
    assert cohort.matrix["1q"].isna().all()


def test_acrocentric_arms_are_missing_or_follow_their_q_arms(called):
    assert called(genome(COPIES)).calls[list(ACROCENTRIC_ARMS)].isna().all(axis=None)
    cohort = called(genome(COPIES), acrocentric="follow-q")
    assert cohort.calls.loc["P1", list(ACROCENTRIC_ARMS)].tolist() == [-1, 0, 0, 0, 0]


def test_a_doubled_genome_is_called_against_its_median_arm(called):
    rows = genome(dict.fromkeys(COPIES, 4) | {"1p": 4.5, "1q": 4.6, "2p": 3.5, "2q": 3.4})
    assert called(rows).calls.sum().sum() == 39
    cohort = called(rows, baseline="ploidy")
    assert cohort.calls.loc["P1", "1p":"3p"].tolist() == [0, 1, 0, -1, 0]
    assert cohort.qc.at["P1", "baseline"] == 4
    assert called(rows, baseline="ploidy", gain=2.2).calls.at["P1", "1p"] == 1


@pytest.mark.parametrize(
    ("altered", "share", "call"), [(0.8, 0.8, 1), (0.79, 0.8, 0), (0.7, 0.7, 1)]
)
def test_the_share_rule_asks_how_much_of_the_arm_is_altered(called, altered, share, call):
    assert called(split_1p(altered, 9, 2), rule="share", share=share).calls.at["P1", "1p"] == call


def test_losses_can_be_the_events(called):
    row = called(genome(COPIES), events="loss").matrix.loc["P1"]
    assert list(row.index[row == 1]) == ["13q"]


def test_with_both_events_a_loss_is_missing_where_there_is_a_gain(called):
    row = called(genome(COPIES), events="both").matrix.loc["P1"]
    assert list(row.index) == [f"{arm}_{event}" for event in ("gain", "loss") for arm in ARMS]
    assert list(row.index[row == 1]) == ["1q_gain", "9p_gain", "9q_gain", "13q_loss"]
    assert np.isnan(row["1q_loss"]) and row["13q_gain"] == 0


@pytest.mark.parametrize(("purity", "copies"), [("0.8", 2.625), ("0.4", 3), ("NA", 3)])
def test_cell_fractions_give_the_mean_over_tumour_cells(called, purity, copies):
    text = callers.as_text(callers.cnv_facets()).replace("purity=0.5", f"purity={purity}")
    cohort = called(text, cell_fractions=True)
    assert cohort.copy_number.at["P1", "1q"] == copies
    assert ("purity missing" in cohort.qc.at["P1", "warnings"]) == (purity == "NA")


def test_facets_log_ratios_start_from_diplogr_whatever_the_ploidy(tmp_path, called):
    rows = callers.table(
        "chrom start end cnlr.median dipLogR",
        lambda _, c, s, e, n: (c, s, e, np.log2((0.5 * n + 1) / 2) - 0.3, -0.3),
    )
    assert called(rows).copy_number.at["P1", "1q"] == 2.5
    cohort = called([["file", "purity", "ploidy"], ["P1.tsv", 0.5, 3]], "sheet.tsv")
    assert cohort.copy_number.at["P1", "1q"] == 3


def test_an_option_that_changes_nothing_is_pointed_out(called):
    assert "--baseline cannot change" in called(callers.arm_calls(), baseline="ploidy").warnings[0]


def test_a_saved_cohort_loads_as_it_was(tmp_path, called):
    rows = callers.seg([*NAMES, "NA", 'a"b'], value=lambda copies: np.log2(copies / 2.1))
    cohort = called(rows, events="both")
    cohort.save(tmp_path / "out")
    loaded = Cohort.load(tmp_path / "out")
    for name in ("copy_number", "calls", "matrix", "share_covered"):
        assert_frame_equal(getattr(loaded, name), getattr(cohort, name), atol=1e-12, rtol=0)
    assert (loaded.warnings, loaded.provenance) == (cohort.warnings, cohort.provenance)
    assert_frame_equal(binarize([tmp_path / "out/matrix.tsv"]).matrix, cohort.matrix)
    assert_frame_equal(binarize([tmp_path / "out/copy_number.tsv"]).calls, cohort.calls)


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("properties") / "P1.tsv"


def measures(path, rows, **settings):
    cohort = binarize([write(path, rows)], CallingSettings(min_coverage=0, **settings))
    tables = ("copy_number", "calls", "share_gained", "share_lost", "share_covered")
    return list(cohort.calls.index), np.stack([getattr(cohort, name) for name in tables])


@st.composite
def cohorts(draw):
    """Rows of two samples, each of whose first two chromosomes is cut at random."""
    rows = []
    for name in ("b", "a"):
        for chromosome in (1, 2):
            cuts = sorted(draw(st.sets(st.integers(1, 120_000_000), min_size=1, max_size=5)))
            for low, high in zip([0, *cuts], cuts, strict=False):
                rows.append([name, chromosome, 2 * low + 1, 2 * high, draw(st.integers(0, 6))])
    return rows


@given(cohorts(), st.data(), st.sampled_from(["mean", "share"]))
def test_row_order_and_splitting_a_segment_change_nothing(scratch, rows, data, rule):
    (name, chromosome, start, end, copies), *others = data.draw(st.permutations(rows))
    cut = data.draw(st.integers(start, end - 1))
    halves = [name, chromosome, cut + 1, end, copies], [name, chromosome, start, cut, copies]
    before = measures(scratch, [["sample", *HEADER], *rows], rule=rule)
    after = measures(scratch, [["sample", *HEADER], halves[0], *others, halves[1]], rule=rule)
    np.testing.assert_equal(after, before)


@given(
    st.dictionaries(
        st.tuples(st.integers(1, 40), st.integers(0, 30)), st.integers(0, 9), min_size=1, max_size=8
    )
)
def test_where_segments_overlap_each_base_goes_to_the_shortest(scratch, segments):
    bases = np.full(100, np.nan)
    for start, extent in sorted(segments, key=lambda place: (-place[1], -place[0])):
        bases[start : start + extent + 1] = segments[start, extent]
    rows = [[1, start, start + extent, copies] for (start, extent), copies in segments.items()]
    _, (copy_number, *_) = measures(scratch, [HEADER, *rows])
    assert copy_number[0, 0] == pytest.approx(np.nanmean(bases))
