"""Real callers' files, against answers that were worked out without bbmf."""

import numpy as np
import pandas as pd
import pytest

from bbmf.base.errors import InputError
from bbmf.calling.binarization import binarize
from bbmf.dataset.calling_settings import CallingSettings
from bbmf.dataset.genome import ACROCENTRIC_ARMS, CHROMOSOMES

HG38 = ["callers/COLO829v003T.purple.cnv.somatic.tsv", "callers/battenberg_shuffled_rows.tsv.gz"]
FILES = {
    HG38[0]: ("purple", 1),
    HG38[1]: ("battenberg", 108),
    "callers/HCC2218_cnvkit-call.cns": ("cnvkit", 1),
    "callers/HCC2218_facets_cncf.tsv": ("facets", 1),
    "callers/HCC2218_purple.cnv.tsv": ("purple", 1),
    "callers/TCGA-DK-A1A6.seg": ("seg", 1),
    "callers/ascat_A17.segments.txt": ("ascat", 2),
    "callers/ascets_example.seg": ("segments", 10),
    "callers/gatk_chr20.cr.seg": ("gatk", 1),
    "callers/sequenza_copynumber_calls.txt": ("sequenza", 1),
    "cohorts/commpass_gistic_broad_values_by_arm.txt": ("gistic", 870),
    "cohorts/facets100.cncf": ("facets", 100),
    "cohorts/maura28_battenberg_segments.tsv": ("battenberg", 28),
    "cohorts/tcga478_ascat_segments.tsv.gz": ("segments", 478),
    "cohorts/tcga_taylor2018_S2_armcalls.tsv.gz": ("arm-calls", 10_522),
}


@pytest.fixture
def read(real_data):
    return lambda name, **settings: binarize([real_data / name], CallingSettings(**settings))


@pytest.fixture
def reference(real_data):
    return lambda name: pd.read_csv(real_data / name, sep="\t", index_col=0)


@pytest.mark.parametrize("name", FILES)
def test_every_file_is_read_with_no_option_but_the_build(read, name):
    cohort = read(name, build="hg38" if name in HG38 else "hg19")
    assert (*set(cohort.qc["format"]), *cohort.matrix.shape) == (*FILES[name], 44)


@pytest.mark.parametrize("name", HG38)
def test_hg38_files_are_not_read_as_hg19(read, name):
    with pytest.raises(InputError, match="use --build hg38"):
        read(name)


def test_chromosomes_are_those_of_ucsc(reference):
    for build, chromosome, *bounds in reference("references/centromeres.tsv").itertuples():
        if str(chromosome).isdigit():
            assert list(CHROMOSOMES[build][int(chromosome)]) == bounds


def test_facets100_gives_the_known_answers(read):
    cohort = read("cohorts/facets100.cncf")
    assert tuple(cohort.calls.columns[cohort.calls.isna().all()]) == ACROCENTRIC_ARMS
    assert [(cohort.calls == call).sum().sum() for call in (1, -1)] == [1669, 467]
    assert ((cohort.copy_number - 2.2).abs() < 0.005).sum().sum() == 7
    assert cohort.qc["warnings"].str.contains("genome doubled").sum() == 47


@pytest.mark.parametrize(
    ("baseline", "low", "high"), [("diploid", 0.63, 0.65), ("ploidy", 0.94, 1)]
)
def test_gains_agree_with_taylor_et_al(read, reference, baseline, low, high):
    taylor = reference("cohorts/tcga_taylor2018_S2_armcalls.tsv.gz").filter(regex="-01$", axis=0)
    taylor.index = taylor.index.str.removesuffix("-01")
    calls = read("cohorts/tcga478_ascat_segments.tsv.gz", baseline=baseline).calls
    calls, taylor = calls.align(taylor, join="inner")
    assert calls.shape == (437, 39)
    known = (calls.notna() & taylor.notna()).to_numpy()
    ours, theirs = ((table.to_numpy() == 1)[known] for table in (calls, taylor))
    assert low <= (ours == theirs).mean() <= high
    assert ours[theirs].mean() > 0.85


def test_two_callers_agree_on_one_cell_line_but_for_subclonal_losses(read):
    facets, cnvkit = (
        read(f"callers/HCC2218_{name}").calls.iloc[0].dropna()
        for name in ("facets_cncf.tsv", "cnvkit-call.cns")
    )
    assert list(facets.index[facets != cnvkit]) == ["10q", "19q"]  # their cf.em is 0.22


def test_two_callers_agree_on_that_cell_lines_loh_and_amplification(read):
    facets, cnvkit = (
        read(f"callers/HCC2218_{name}", events="loh,amp").matrix.iloc[0].dropna()
        for name in ("facets_cncf.tsv", "cnvkit-call.cns")
    )
    assert len(facets) == 26 + 9 and facets.equals(cnvkit[facets.index])


def test_arm_means_and_calls_agree_with_ascets(read, reference):
    ratio = 2**0.166321  # the threshold that ASCETS derived from this cohort's noise
    cohort = read(
        "callers/ascets_example.seg", rule="share", share=0.7, gain=2 * ratio, loss=2 / ratio
    )
    differences = np.log2(cohort.copy_number / 2) - reference(
        "references/ascets_arm_log2_means.txt"
    )
    assert differences.abs().stack().median() < 0.001
    ours, theirs = cohort.calls.align(read("references/ascets_arm_calls.txt").calls)
    assert (ours == theirs).sum().sum() > 0.99 * theirs.notna().sum().sum()


def test_a_correction_that_should_change_nothing_leaves_commpass_alone(
    tmp_path, real_data, read, reference
):
    name = "cohorts/commpass_gistic_broad_values_by_arm.txt"
    values = reference(name)
    sheet = pd.DataFrame({"purity": 1, "ploidy": 2 + values.mean()}).rename_axis("sample")
    sheet.to_csv(tmp_path / "sheet.tsv", sep="\t")
    corrected = binarize([real_data / name, tmp_path / "sheet.tsv"])
    assert corrected.qc["gains"].sum() == pytest.approx((values > 0.2).sum().sum(), rel=0.03)


def test_loh_and_amplification_of_facets100_agree_with_a_plain_computation(read, reference):
    segments = reference("cohorts/facets100.cncf").reset_index()
    bands = reference("references/centromeres.tsv").loc["hg19"].set_index("chrom")
    matrix = read("cohorts/facets100.cncf", events="gain,loss,loh,amp").matrix
    for chromosome in range(1, 23):
        length, p_end, q_start = bands.loc[str(chromosome)]
        rows = segments[segments["chrom"].astype(str) == str(chromosome)]
        for side, low, high in ("p", 0, p_end), ("q", q_start, length):
            bases = (rows["loc.end"].clip(upper=high) - (rows["loc.start"] - 1).clip(low)).clip(0)
            parts = [
                rows["tcn.em"].notna(),
                rows["tcn.em"],
                rows["lcn.em"] >= 0,
                rows["lcn.em"] == 0,
            ]
            covered, copies, known, none = ((bases * x).groupby(rows["sid"]).sum() for x in parts)
            mean = (copies / covered).where(covered >= (high - low) / 2)
            loh = (none > known / 2).where((mean >= 1.8) & (known >= (high - low) / 2))
            for kind, expected in ("loh", loh), ("amp", (mean >= 3.5).where(mean > 2.2)):
                ours = matrix[f"{chromosome}{side}_{kind}"]
                assert ours.equals(expected.astype(float).reindex(ours.index))
    assert matrix.filter(like="_loh").sum().sum() > 100 < matrix.filter(like="_amp").sum().sum()


def test_britroc_has_47_patients_at_diagnosis_and_at_relapse(real_data):
    cohort = binarize(
        sorted(real_data.glob("cohorts/britroc_*")), CallingSettings(baseline="ploidy")
    )
    assert (cohort.dataset.samples.groupby("patient")["time"].nunique() == 2).sum() == 47
    assert not cohort.qc["warnings"].str.contains("same patient").any()


def test_doubling_agrees_with_pcawg(read, reference):
    theirs = reference("cohorts/pcawg_samples.tsv")["doubled"] == 1
    ours = read("cohorts/pcawg_segments.tsv.gz").qc["doubled"]
    assert len(ours) == 1830 and (ours == theirs[ours.index]).mean(skipna=False) >= 0.98
