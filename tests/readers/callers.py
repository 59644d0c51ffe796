"""One synthetic tumour, written as each caller would write it.

It has three copies of 1q, four of chromosome 9, one of 13q and of X, and two of all else.
Every writer returns rows of text, header first.
"""

import math

import pandas as pd

from bbmf.dataset.genome import ACROCENTRIC_ARMS, ARMS, arm_regions

ALTERED = {"1q": 3, "9p": 4, "9q": 4, "13q": 1}
COPIES = {arm: ALTERED.get(arm, 2) for arm in ARMS if arm not in ACROCENTRIC_ARMS}
EXPECTED_COPIES = pd.Series(COPIES, dtype=float).reindex(ARMS)
EXPECTED_CALLS = (EXPECTED_COPIES - 2).clip(-1, 1)
# Names that a careless reader turns into numbers or missing values.
NAMES = ["002", "1E5", "NA12878", "Zoë 7/b"]


def segments(copies=COPIES):
    """Chromosome, start, end and copy number."""
    arms = [arm for arm in arm_regions("hg19") if arm.name in copies]
    return [(*arm[1:], copies[arm.name]) for arm in arms] + [("X", 1, 150_000_000, 1)]


def copies_of(name):
    """Each of NAMES gains an arm of its own, so that a mix-up of samples shows."""
    return COPIES | {f"{NAMES.index(name) + 2}p": 3} if name in NAMES else COPIES


def log2(copies):
    return repr(math.log2(copies / 2))


def table(header, row, names=("P1",)):
    """`row` is given a sample's name and the four facts of a segment."""
    rows = [row(name, *segment) for name in names for segment in segments(copies_of(name))]
    return [header.split(), *([str(cell) for cell in cells] for cells in rows)]


def as_text(rows, separator="\t", end="\n"):
    return "".join(separator.join(map(str, row)) + end for row in rows)


def write(path, rows):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(rows if isinstance(rows, str) else as_text(rows), encoding="utf-8")
    return path


def facets():
    return table(
        "chrom seg num.mark nhet cnlr.median mafR start end cf.em tcn.em lcn.em",
        lambda _, c, s, e, n: (23 if c == "X" else c, 1, 900, 80, 0.1, 0.2, s, e, 0.5, n, "NA"),
    )


def facets_suite(names=("P1_purity",)):
    return table(
        "ID chrom loc.start loc.end seg num.mark cnlr.median cf tcn lcn cf.em tcn.em lcn.em",
        lambda name, c, s, e, n: (name, c, s, e, 1, 900, 0.1, 1, 7, 1, 0.5, n, 0),
        names,
    )


def cnv_facets():
    def record(_, c, s, e, n):
        info = f"SVTYPE=DUP;SVLEN={e - s};END={e};CF_EM=0.5;TCN_EM={n};LCN_EM=.;CNV_ANN=."
        return f"chr{c}", s, 1, "N", "<CNV>", ".", "neutral" if n == 2 else "PASS", info

    meta = ["fileformat=VCFv4.2", "contig=<ID=chr1,length=249250621>", "purity=0.5", "ploidy=2.1"]
    records = table("#CHROM POS ID REF ALT QUAL FILTER INFO", record)
    return [[f"##{line}"] for line in meta] + records


def dragen():
    def record(_, c, s, e, n):
        position, allele = (s, ".") if n == 2 else (s - 1, "<DUP>" if n > 2 else "<DEL>")
        cells = f"END={e};REFLEN={e - s}", "GT:CN:MCN:SD", f"0/1:{n}:{n // 2}:90.1"
        return f"chr{c}", position, "DRAGEN", "N", allele, 90, "PASS", *cells

    records = table("#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT P1", record)
    return [["##fileformat=VCFv4.2"], ["##EstimatedTumorPurity=0.6"], *records]


def purecn():
    return table(
        "ID chrom loc.start loc.end num.mark seg.mean C",
        lambda name, c, s, e, n: (name, c, s, e, 900, (n - 2) / 20, n),
    )


def ichor_bins(names=("P1",)):
    headings = ["copy.number", "event", "logR", "Corrected_Copy_Number", "logR_Copy_Number"]
    rows = [["chr", "start", "end", *(f"{name}.{each}" for name in names for each in headings)]]
    for places in zip(*(segments(copies_of(name)) for name in names), strict=True):
        cells = (cell for *_, n in places for cell in (min(n, 3), "NEUT", 0.02, n, 2.1))
        rows.append([*places[0][:3], *cells])
    return rows


def seg(names=("P1",), value=log2):
    return table(
        "ID chrom loc.start loc.end num.mark seg.mean",
        lambda name, c, s, e, n: (name, c, s, e, 900, value(n)),
        names,
    )


def gdc_seg():
    return [["GDC_Aliquot", "Chromosome", "Start", "End", "Num_Probes", "Segment_Mean"], *seg()[1:]]


def ascat(names=("P1",)):
    return table(
        "sample chr startpos endpos nMajor nMinor",
        lambda name, c, s, e, n: (name, c, s, e, n - n // 2, n // 2),
        names,
    )


def gdc():
    return table(
        "GDC_Aliquot Chromosome Start End Copy_Number Major_Copy_Number Minor_Copy_Number",
        lambda name, c, s, e, n: (name, f"chr{c}", s, e, n, n - n // 2, n // 2),
    )


def sequenza():
    return table(
        "chromosome start.pos end.pos Bf depth.ratio CNt A B LPP",
        lambda _, c, s, e, n: (f"chr{c}", s, e, 0.4, 0.9, n, n - n // 2, n // 2, -5.1),
    )


def cnvkit():
    return table(
        "chromosome start end gene log2 depth probes weight",
        lambda _, c, s, e, n: (f"chr{c}", s - 1, e, "ABC1,DEF2", log2(n), 200.5, 90, 80.1),
    )


def cnvkit_called():
    return table(
        "chromosome start end gene log2 baf cn cn1 cn2",
        lambda _, c, s, e, n: (c, s - 1, e, "-", 0.01, "", n, "", ""),
    )


def purple():
    return table(
        "#chromosome start end copyNumber bafCount method minorAlleleCopyNumber",
        lambda _, c, s, e, n: (c, s, e, f"{n:.4f}", 90, "BAF_WEIGHTED", 0.0),
    )


def battenberg():
    def row(_, c, s, e, n):
        # Three copies are a quarter of cells with six and three quarters with two.
        states = (4, 2, 0.25, 1, 1, 0.75) if n == 3 else (n, 0, 1, "NA", "NA", "NA")
        return c, s, e, 0.5, 9.9, *states

    return table(
        "chr startpos endpos BAF ntot nMaj1_A nMin1_A frac1_A nMaj2_A nMin2_A frac2_A", row
    )


def gatk():
    preamble = [
        ["@HD", "VN:1.6"],
        ["@SQ", "SN:1", "LN:249250621"],
        ["@RG", "ID:GATKCopyNumber", "SM:P1"],
    ]
    return preamble + table(
        "CONTIG START END NUM_POINTS_COPY_RATIO MEAN_LOG2_COPY_RATIO",
        lambda _, c, s, e, n: (c, s, e, 900, log2(n)),
    )


def ichor():
    return table(
        "ID chrom start end num.mark seg.median.logR copy.number call Corrected_Copy_Number",
        lambda name, c, s, e, n: (name, c, s, e, 90, 0.02, min(n, 3), "NEUT", n),
    )


def titan():
    return table(
        "Sample Chromosome Start_Position.bp. End_Position.bp. Median_logR Copy_Number MinorCN",
        lambda name, c, s, e, n: (name, c, s, e, 0.02, n, 0),
    )


def alleles():
    return table(
        "Tumor_Sample_Barcode chr segment_start segment_end major_cn minor_cn",
        lambda name, c, s, e, n: (name, c, s, e, n - n // 2, n // 2),
    )


def hatchet():
    """Two clones of equal size, which differ by two copies of an allele in every gain."""

    def row(name, c, s, e, n):
        first, second = ((n - 1 + step * (n > 2), 1) for step in (-1, 1))
        return c, s, e, name, "1|1", 0.2, "{}|{}".format(*first), 0.4, "{}|{}".format(*second), 0.4

    return table(
        "#CHR START END SAMPLE cn_normal u_normal cn_clone1 u_clone1 cn_clone2 u_clone2", row
    )


def qdnaseq(names=("P1",)):
    by_sample = [segments(copies_of(name)) for name in names]
    rows = [
        ["{}:{}-{}".format(*own[0][:3]), *map(str, own[0][:3]), *(log2(each[3]) for each in own)]
        for own in zip(*by_sample, strict=True)
    ]
    return [["feature", "chromosome", "start", "end", *names], *rows]


def gistic(names=("P1",)):
    rows = [[arm, *(f"{copies_of(name)[arm] - 2:.3f}" for name in names)] for arm in COPIES]
    return [["Chromosome Arm", *names], *rows]


def arm_values(names=("P1",)):
    return [["sample", *COPIES], *([name, *map(str, copies_of(name).values())] for name in names)]


def arm_calls(names=("P1",)):
    """As Taylor et al. have them, with other facts before and whole chromosomes after."""
    arms = [f"{arm[:-1]} ({arm})" if f"{arm[:-1]}p" not in COPIES else arm for arm in COPIES]
    rows = [
        [name, "LUSC", "0.48", *(str((n > 2) - (n < 2)) for n in copies_of(name).values()), ""]
        for name in names
    ]
    return [["Sample", "Type", "Purity", *arms, "1"], *rows]


def long_arms(names=("P1",)):
    """As facets-suite's arm_level.txt."""
    rows = [
        [name, arm, n, n // 2, 0.9, "DIPLOID" if n == 2 else "CNLOH & GAIN"]
        for name in names
        for arm, n in copies_of(name).items()
    ]
    return [["sample", "arm", "tcn", "lcn", "frac_of_arm", "cn_state"], *rows]


def cbioportal_arms():
    words = {1: "Loss", 2: "Unchanged", 3: "Gain", 4: "Gain"}
    rows = [[f"{arm}_status", arm, f"Arm {arm}", words[n]] for arm, n in COPIES.items()]
    return [["ENTITY_STABLE_ID", "NAME", "DESCRIPTION", "P1"], *rows]


def matrix(names=NAMES):
    cells = [["1", "0", "NA"], ["0", "0", "1"], ["1", "1", "0"], ["0", "1", "0"]]
    rows = [[name, *row] for name, row in zip(names, cells, strict=True)]
    return [["sample", "1q", "13q_loss", "TP53"], *rows]


# A file's name, the format that it should be taken for, and its writer.
CALLERS = [
    ("P1.cncf.tsv", "facets", facets),
    ("P1_purity.cncf.txt", "facets", facets_suite),
    ("P1.vcf", "cnv-facets", cnv_facets),
    ("P1.cnv.vcf", "vcf", dragen),
    ("P1_dnacopy.seg", "segments", purecn),
    ("bins.cna.seg", "segments", ichor_bins),
    ("P1.arm_level.txt", "arm-values", long_arms),
    ("data_armlevel_cna.txt", "arm-calls", cbioportal_arms),
    ("headerless.seg", "seg", lambda: seg()[1:]),
    ("cohort.seg", "seg", seg),
    ("gdc.seg.txt", "seg", gdc_seg),
    ("cohort.segments.txt", "ascat", ascat),
    ("allelic.txt", "gdc", gdc),
    ("P1_segments.txt", "sequenza", sequenza),
    ("P1.cns", "cnvkit", cnvkit),
    ("P1.call.cns", "cnvkit", cnvkit_called),
    ("P1.purple.cnv.somatic.tsv", "purple", purple),
    ("P1_subclones.txt", "battenberg", battenberg),
    ("tumour.cr.seg", "gatk", gatk),
    ("ichor.seg.txt", "segments", ichor),
    ("titan.segs.txt", "segments", titan),
    ("alleles.tsv", "segments", alleles),
    ("best.seg.ucn", "hatchet", hatchet),
    ("segments.tsv", "wide-segments", qdnaseq),
    ("broad_values_by_arm.txt", "gistic", gistic),
    ("copy_number.tsv", "arm-values", arm_values),
    ("arm_calls.tsv", "arm-calls", arm_calls),
]
