"""Columns, folders and unlisted bases are read by what they are, or else refused."""

import pytest
from pandas.testing import assert_series_equal

from bbmf.calling.binarization import binarize
from bbmf.dataset.calling_settings import CallingSettings
from tests.readers import callers
from tests.readers.callers import EXPECTED_COPIES, NAMES, table, write


def with_columns(header, values):
    return table(f"chrom start end {header}", lambda name, c, s, e, n: (c, s, e, *values(n)))


def is_the_tumour(cohort, name="P1"):
    assert_series_equal(cohort.copy_number.loc[name], EXPECTED_COPIES, check_names=False)
    return True


def loh(cohort):
    row = cohort.matrix.iloc[0].filter(like="_loh")
    return list(row.index[row == 1])


def alleles(n):
    """Chromosome 9 has four copies of one allele, which is the second column's."""
    return (0, 4) if n == 4 else (n - n // 2, n // 2)


@pytest.mark.parametrize(
    "header", ["cn_a cn_b", "nA nB", "cn1 cn2", "allele1_cn allele2_cn", "Hap1 Hap2", "majCN minCN"]
)
def test_a_pair_of_alleles_is_added_up(called, header):
    cohort = called(with_columns(header, alleles), events="loh")
    assert is_the_tumour(cohort) and loh(cohort) == ["9p_loh", "9q_loh"]


@pytest.mark.parametrize("header", ["maternal paternal", "A B", "x1 x2", "level rarer_allele"])
def test_what_may_be_one_allele_is_never_taken_for_the_total(refusal, header):
    rows = with_columns(header, lambda n: (n, 1))
    assert "--columns major=NAME,minor=NAME" in refusal(rows)


@pytest.mark.parametrize("columns", ["major=p,minor=q", "value=sum,minor=q", "value=sum,major=p"])
def test_any_columns_can_be_named_as_alleles(called, columns):
    rows = with_columns("p q sum", lambda n: (max(alleles(n)), min(alleles(n)), n))
    cohort = called(rows, columns=columns, events="loh")
    assert is_the_tumour(cohort) and loh(cohort) == ["9p_loh", "9q_loh"]


def test_a_pair_beside_a_total_is_alleles_only_if_it_adds_up(called, refusal):
    assert loh(called(with_columns("cn x1 x2", lambda n: (n, *alleles(n))), events="loh"))
    assert "minor allele" in refusal(with_columns("cn x1 x2", lambda n: (n, 0, 1)), events="loh")


@pytest.mark.parametrize("heading", ["note", "ID"])
def test_a_column_with_missing_cells_names_no_samples(called, heading):
    note = lambda n: "loss" if heading == "note" and n == 1 else "NA"  # noqa: E731
    rows = table(f"{heading} chrom start end cn", lambda _, c, s, e, n: (note(n), c, s, e, n))
    assert is_the_tumour(called(rows))


def test_a_sample_may_be_called_na(called):
    assert list(called(callers.ascat(["NA", "P1"])).matrix.index) == ["NA", "P1"]


@pytest.mark.parametrize("first", [0, 1], ids=["with feature", "without"])
def test_each_column_of_a_wide_table_is_a_sample(called, first):
    cohort = called([row[first:] for row in callers.qdnaseq(NAMES)])
    assert cohort.calls.equals(called(callers.seg(NAMES)).calls)


def test_a_wide_table_of_calls_is_no_log_ratios(refusal):
    header, *rows = callers.qdnaseq()
    assert "hold calls" in refusal([header, *([*row[:4], round(float(row[4]))] for row in rows)])


def test_qdnaseqs_files_of_one_sample_are_read_by_their_own_values(called):
    altered = [segment for segment in callers.segments()[:-1] if segment[3] != 2]
    header = "SAMPLE_NAME CHROMOSOME START STOP DATAPOINTS LOG2_RATIO_MEAN"
    seg = [header.split(), *(["out/P1.seg", *s[:3], 90, callers.log2(s[3])] for s in altered)]
    vcf = ["#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT P1".split()] + [  # noqa: SIM905
        [c, s - 1, ".", "<DIP>", "<DUP>", 9, "PASS", f"END={e};LOG2CNT={callers.log2(n)}", "GT", 1]
        for c, s, e, n in altered
    ]
    for rows, name in ((seg, "P1.seg"), (vcf, "P1.vcf")):
        assert is_the_tumour(called(rows, name, unlisted="normal"))


_SNPS = [["Chromosome", "Position", "P1"], [1, 1000, 0.4], [1, 2000, 0.5]]
_FOLDERS = {
    "Battenberg": (
        {"P1_copynumber.txt": callers.battenberg},
        "P1_copynumber_1.txt P1_copynumber_extended.txt P1_chrX_copynumber.txt P1_mutantBAF.tab "
        "P1_mutantLogR_gcCorrected.tab P1_normalLogR.tab P1_alleleCounts.tab P1.BAFsegmented.txt "
        "P1.logRsegmented.txt N1_alleleFrequencies_chr1.txt P1_impute_input_chr1.txt "
        "P1_chr1_heterozygousMutBAFs_haplotyped.txt P1_segment_masking_details.txt",
    ),
    "PureCN": (
        {"P1_dnacopy.seg": callers.purecn},
        "P1_genes.csv P1_variants.csv P1_amplification_pvalues.csv P1_multisample.seg "
        "P1_coverage_loess.txt.gz",
    ),
    "facets-suite, one fit": (
        {"P1_diplogR.adjusted.seg": callers.seg},
        "P1_diplogR.unadjusted.seg P1.arm_level.txt P1.gene_level.txt",
    ),
    "CNVkit": (
        {"P1.call.cns": callers.cnvkit_called},
        "P1.cns P1.bintest.cns P1.cnr P1.targetcoverage.cnn reference.cnn baits.target.bed",
    ),
    "QDNAseq": ({"run.txt": callers.qdnaseq}, "run.igv P1.bed"),
    "HATCHet": ({"best.seg.ucn": callers.hatchet}, "best.bbc.ucn results.diploid.n2.seg.ucn.tsv"),
}


@pytest.mark.parametrize("caller", _FOLDERS)
def test_a_callers_folder_is_read_as_it_lies(tmp_path, caller):
    best, others = _FOLDERS[caller]
    for name, writer in best.items():
        write(tmp_path / name, writer())
    for name in others.split():
        write(tmp_path / name, _SNPS)
    cohort = binarize([tmp_path])
    assert list(cohort.matrix.index) == ["P1"] and is_the_tumour(cohort)


@pytest.mark.parametrize(
    ("listed", "ploidy", "normal"),
    [([5, 2], 4.1, 4), ([3, 1], 2.2, 2), ([3, 4], 3.1, 2), ([3, 1], "NA", 2)],
    ids=["tetraploid", "diploid", "the baseline is listed and two never", "unknown"],
)
def test_what_is_not_listed_has_the_samples_baseline(tmp_path, listed, ploidy, normal):
    rows = [["sample", "chrom", "start", "end", "cn"]]
    rows += [["P1", number, 1, 190_000_000, copies] for number, copies in enumerate(listed, 3)]
    sheet = [["sample", "ploidy"], ["P1", ploidy]]
    inputs = [write(tmp_path / "in.tsv", rows), write(tmp_path / "sheet.tsv", sheet)]
    cohort = binarize(inputs, CallingSettings(unlisted="normal", baseline="ploidy"))
    assert cohort.copy_number.at["P1", "1q"] == cohort.qc.at["P1", "baseline"] == normal


_MOUSE = [195, 182, 160, 156, 151, 149, 145, 129, 124, 130, 122, 120, 120, 124, 104, 98, 94, 90, 61]
_T2T = [248, 242, 201, 193, 182, 172, 160, 146, 150, 134, 135, 133, 113, 101, 99, 96, 84, 80, 61]


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ([["Sample", "Chromosome Region", "Event"], ["A", "chr1:1-900", "CN Gain"]], "Nexus"),
        ([["chrom", "chrompos", "abspos", "AAAC.1"], [1, 1042457, 1042457, 0.01]], "CopyKAT"),
        *(
            (
                [
                    ["chrom", "start", "end", "cn"],
                    *([n, 1, mb * 10**6, 2] for n, mb in enumerate(ends, 1)),
                ],
                said,
            )
            for ends, said in ((_MOUSE, "a mouse's"), (_T2T, "T2T-CHM13"))
        ),
    ],
)
def test_what_bbmf_does_not_read_is_refused_by_name(refusal, rows, said):
    assert f"{said}" in refusal(rows) and "does not read" in refusal(rows)


def test_a_header_of_another_genome_is_refused_whatever_the_rows(refusal):
    contigs = [[f"##contig=<ID=chr{n},length={mb * 10**6}>"] for n, mb in enumerate(_T2T, 1)]
    assert "T2T-CHM13" in refusal([*contigs, ["chrom", "start", "end", "cn"], [1, 1, 900, 2]])


def test_a_lone_allele_is_no_total(refusal):
    assert "--columns value=NAME" in refusal(with_columns("cn_a", lambda n: [n]))


def test_a_spreadsheets_total_is_no_sample(refusal, tmp_path):
    assert "summary of the rows" in refusal([*callers.ascat(), ["Total", 400, 1, 9, 80, 30]])
    assert "summary of the other columns" in refusal(callers.qdnaseq(["P1", "Mean"]))
    maf = [["Tumor_Sample_Barcode", "Hugo_Symbol"], ["P1", "TP53"], ["Total", 1]]
    assert "summary" in refusal(callers.ascat(), mutations=write(tmp_path / "m.maf", maf))


def test_a_maf_without_genes_is_not_read_as_free_of_mutations(refusal, tmp_path):
    maf = [["Tumor_Sample_Barcode", "Hugo_Symbol", "Start"], ["P1", "", 100]]
    assert "empty in every" in refusal(callers.ascat(), mutations=write(tmp_path / "m.maf", maf))


def test_a_file_with_no_known_chromosome_is_not_taken_for_a_gene_panel(refusal):
    said = refusal([["chrom", "start", "end", "cn"], ["scaffold_1", 1, 9_000_000, 2]])
    assert "columns of chromosomes" in said and "--min-coverage" not in said
