"""The synthetic files in cases/, each with a trait of a real caller or of a public bug report.

Unless a test says otherwise, TUM_A gains 1q and 8 and loses 13q, and TUM_B gains 7 and loses 10.
"""

from pathlib import Path

import pytest

from bbmf.base.errors import InputError
from bbmf.calling.binarization import binarize
from bbmf.dataset.calling_settings import CallingSettings
from bbmf.dataset.genome import ACROCENTRIC_ARMS

CASES = Path(__file__).with_name("cases")
A = {"TUM_A": {"1q": 1, "8p": 1, "8q": 1, "13q": -1}}
B = {"TUM_B": {"7p": 1, "7q": 1, "10p": -1, "10q": -1}}
MISSING = 9


S1 = {"S1": "1q_gain 8q_gain 13q_loss"}
S2 = {"S2": "7p_gain 7q_gain 10p_loss 10q_loss"}
WITH_LOH = {"S1": f"{S1['S1']} 17p_loh", "S2": f"{S2['S2']} 9p_loh"}
P0, P1 = "1p_gain 1q_gain 22q_loss", "2p_gain 2q_gain 21q_loss"
UNLISTED, LOH = {"unlisted": "normal"}, {"events": "gain,loss,loh"}


def read(case, **settings):
    return binarize([CASES / name for name in case.split()], CallingSettings(**settings))


def events(cohort):
    """Each sample's, once every arm but the acrocentric ones is known to be called."""
    assert cohort.calls.drop(columns=list(ACROCENTRIC_ARMS)).notna().all(axis=None)
    matrix = cohort.matrix.loc[:, ~cohort.features["locus"].isin(ACROCENTRIC_ARMS)]
    return {name: " ".join(row.index[row == 1]) for name, row in matrix.iterrows()}


def abnormal(cohort):
    calls = cohort.calls.drop(columns=list(ACROCENTRIC_ARMS)).fillna(MISSING)
    return {name: row[row != 0].to_dict() for name, row in calls.iterrows()}


@pytest.mark.parametrize(
    ("case", "settings", "expected", "warning"),
    [
        ("purecn_fitted_column", {}, A, None),
        ("gistic_folder", {}, A | B, "broad_significance_results.txt"),
        ("altered_segments_only", {"unlisted": "normal"}, A | B, None),
        ("cnvkit_nan_cn", {}, {"TUM_A": A["TUM_A"] | {"7p": MISSING, "7q": MISSING}}, "line 9"),
        ("cnvkit_binned_cn/sheet_cns.tsv", {}, {"LO1": {"1q": 1, "13q": -1}}, None),
        ("cnvkit_binned_cn/sheet_call.tsv", {}, {"LO1": {}}, "purity was not used"),
        ("cbioportal_armlevel", {}, A | {"TUM_B": B["TUM_B"] | {"3p": MISSING}}, None),
        ("cbioportal_not_called", {}, A | B, "'Not Called' as normal"),
        ("linear_ratio_seg", {"scale": "ratio"}, A | B, None),
        ("last_bin_past_end", {"build": "hg38"}, A, "Clipped"),
        ("one_reversed_row", {}, A, "1 in TUM_A.cns (line 25)"),
        ("headerless_seg", {}, A | B, "No header"),
        ("ichor_cna_seg", {}, A, None),
        ("long_arm_table", {}, A, None),
        ("dragen_vcf", {}, A, None),
    ],
)
def test_a_case_gives_its_calls(case, settings, expected, warning):
    cohort = read(case, **settings)
    assert abnormal(cohort) == expected
    assert warning is None or warning in "\n".join(cohort.warnings)


@pytest.mark.parametrize(
    ("case", "settings", "expected"),
    [
        (
            "two_alleles_one_taken",
            {"baseline": "ploidy"},
            {"S1": "1q_gain 8q_gain 4q_loss 13q_loss 17p_loss"},
        ),
        (
            "unlisted_triploid/in.tsv unlisted_triploid/sheet.tsv",
            {"baseline": "ploidy", "events": "gain,loss,amp", **UNLISTED},
            {"S1": "1q_gain 4q_loss 13q_loss"},
        ),
        ("neutral_rows_na", UNLISTED, S1 | S2),
        ("battenberg_first_pass", {}, {"P0": P0, "P1": P1}),
        ("facets_suite_default", {}, {"P0": P0, "P1": P1}),
        ("purecn_loh", LOH, {"P0": f"{P0} 17p_loh 17q_loh", "P1": f"{P1} 17p_loh 17q_loh"}),
        ("cnvkit_export_vcf", UNLISTED, {"T1": "8p_gain 8q_gain 13q_loss"}),
        ("dragen_exome", UNLISTED, {"T1": "8p_gain 8q_gain 13q_loss"}),
        ("chas_export", UNLISTED, S1 | S2),
        ("hatchet_clones", LOH, WITH_LOH),
        ("minor_allele_unread/absolute_hscn.tsv", LOH, WITH_LOH),
        ("minor_allele_unread/absolute_segtab.tsv", LOH, WITH_LOH),
        ("minor_allele_unread/sclust.tsv", LOH, WITH_LOH),
        ("minor_allele_unread/aceseq_S1.txt", LOH, {"aceseq_S1": WITH_LOH["S1"]}),
        ("minor_allele_unread/ascatngs_S1.csv", LOH, {"ascatngs_S1": WITH_LOH["S1"]}),
        (
            "aceseq_sub",
            {},
            {"S1": "1q_gain 3q_gain 8q_gain 13q_loss", "S2": f"3q_gain {S2['S2']}"},
        ),
    ],
)
def test_a_case_gives_its_events(case, settings, expected):
    assert events(read(case, **{"events": "both"} | settings)) == expected


@pytest.mark.parametrize(
    ("case", "missing"),
    [
        ("x_array_ratio/in.tsv x_array_ratio/sheet.tsv", 0),
        ("cnvkit_haploid_x/cnvkit cnvkit_haploid_x/sex.tsv", 0),
        ("x_men_zero/in.tsv x_men_zero/sheet.tsv", 8),
        ("ichor_male_x/ichor ichor_male_x/sex.tsv", 8),
    ],
)
def test_a_normal_x_is_called_normal_or_is_missing_with_a_warning(case, missing):
    cohort = read(case, include_x=True)
    calls = cohort.calls[["Xp", "Xq"]]
    assert (calls.fillna(0) == 0).all(axis=None)
    assert calls.isna().sum().tolist() == [missing] * 2
    assert ("X is missing for" in " ".join(cohort.warnings)) == (missing > 0)


@pytest.mark.parametrize(
    ("case", "cure"),
    [
        ("infercnv_states", "the state less 1"),
        ("gene_level_table", "a row for each gene.*data_cna_hg19.seg"),
        ("gatk_allele_fraction_seg", "allele fractions.*cr.seg"),
        ("gistic_folder/gistic/broad_significance_results.txt", "broad_values_by_arm.txt"),
        ("linear_ratio_seg", "--scale ratio"),
        ("last_bin_past_end", "use --build hg38"),
    ],
)
def test_a_case_is_refused_with_its_cure(case, cure):
    with pytest.raises(InputError, match=cure):
        read(case)


@pytest.mark.parametrize("caller", ["cnvkit", "gatk", "gistic"])
def test_a_hyperdiploid_myeloma_centred_on_its_median_keeps_its_14_gains(caller):
    cohort = read(f"median_centred/sheet_{caller}.tsv")
    assert cohort.qc.loc["HD1", ["gains", "losses"]].tolist() == [14, 0]
    assert cohort.copy_number.at["HD1", "1p"] == pytest.approx(2, abs=0.01)


def test_a_file_of_only_altered_segments_gets_the_cure_that_works():
    said = "\n".join(read("altered_segments_only").warnings)
    assert "--unlisted normal" in said and "Not one call" in said and "--min-coverage" not in said


def test_a_tcga_normal_is_pointed_out_and_shares_its_tumours_patient():
    qc = read("tcga_normals").qc
    assert set(qc["patient"]) == {"TCGA-ZZ-0001"}
    assert qc["warnings"].str.contains("normal tissue").tolist() == [False, True]
    assert qc["warnings"].str.contains("same patient").all()
