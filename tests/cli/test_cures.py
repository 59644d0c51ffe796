"""Every message that advises an option is right about it."""

import ast
import contextlib
import os
import pathlib
import re
import shutil

import pytest

from bbmf.base.home import PACKAGE
from tests.atlas import myelomas
from tests.commands import write_matrix
from tests.cures import follow, said_by
from tests.readers import callers
from tests.readers.callers import table, write
from tests.readers.test_cases import CASES

FIT = "--model paper --rank 2 --sweeps 60 --burn-in 20 --refits 0"
CLINICAL = "run ten.tsv --annotations clinical.tsv"
SURVIVAL = f"{CLINICAL} --survival-time exit --survival-event"

# A command, some words of its message as the source has them, and what the message advises.
CURES = [
    (
        "binarize renamed.tsv",
        "are not those of segments",
        "--columns chromosome=K,start=from,end=to,value=CN",
    ),
    ("binarize no_end.tsv", "Add it, or name it with", "--columns end=to"),
    ("binarize two_values.tsv", "name it with --columns value=", "--columns value=first"),
    ("binarize two_values.tsv", "If two are alleles", "--columns major=first,minor=second"),
    ("binarize two_values.tsv", "If each is a sample", "--format wide-segments"),
    ("binarize one_value.tsv", "; --columns value=NAME changes it", "--columns value=first"),
    ("binarize two_values.tsv --format ascat", "or name another with", "--columns value=first"),
    ("binarize two_values.tsv --columns value=x", "Correct the name in", "--columns value=first"),
    ("binarize two_values.tsv --columns value=end", "one column has two", "--columns value=first"),
    ("binarize states.tsv --columns value=state", "copies after all", "--scale absolute"),
    ("binarize guessed.tsv", "as the sample; --columns", "--columns sample=who"),
    ("binarize twice.tsv", "as if two samples had one name", "--columns sample=who"),
    ("binarize nameless.tsv", "If it is a name, add", "--columns sample=sample"),
    ("binarize long_arms.tsv", "it is not clear which column", "--columns value=first"),
    ("binarize ascat.tsv --format gistic", "or choose another", "--format ascat"),
    ("binarize ratios.seg", "as plain ratios do", "--scale ratio"),
    ("binarize mixed.seg", "on one scale after all", "--scale log2"),
    ("binarize copies.seg", "were read as such", "--scale log2"),
    ("binarize logs.seg --scale absolute", "but --scale says", "--scale log2"),
    ("binarize low.seg --scale ratio", "which no plain ratio can be", "no --scale"),
    ("binarize high.seg --scale log2", "too large for a log2 ratio", "--scale absolute"),
    (
        "binarize four.seg --scale log2",
        "which no tumour has",
        "--scale absolute",
    ),
    ("binarize logs_as_cn.tsv", "is named like copy numbers", "--scale log2"),
    ("binarize gistic.txt --format arm-values", "for copy number minus 2", "--format gistic"),
    ("binarize low_arms.tsv --scale absolute", "Correct it, or check --scale", "--scale log2"),
    ("binarize arm_ratios.tsv", "if they are plain ratios", "--scale ratio"),
    ("binarize low.seg --scale absolute", "and the caller's centring", "--scale log2"),
    ("binarize hg38.tsv", "The file fits", "--build hg38"),
    ("binarize gatk.seg --build hg38", ". Use --build", "--build hg19"),
    ("binarize doubled.tsv", "Against two copies nearly", "--baseline ploidy"),
    ("binarize doubled.tsv", "Not one call in the cohort", "--baseline ploidy"),
    ("binarize panel.tsv", "for a gene panel, lower", "--min-coverage 0.1"),
    ("binarize altered.tsv", "leaves out normal stretches", "--unlisted normal"),
    (
        "binarize panel.tsv --regions regions.bed --baseline ploidy",
        "finds no baseline",
        "--baseline diploid",
    ),
    ("binarize ascat.tsv --include-x", "needs each sample's sex", "no --include-x"),
    ("binarize logs.seg --events loh", "which no sample's file has", "no --events"),
    ("binarize altered.tsv --events amp --gain 9 --amp 9", "No arm meets", "--events gain,amp"),
    ("binarize gistic.txt --rule share", "--rule share needs segments", "--rule mean"),
    ("binarize gistic.txt --regions regions.bed", "regions need segments", "no --regions"),
    ("binarize gistic.txt --focal auto", "--focal needs segments", "no --focal"),
    ("binarize gistic.txt --unlisted normal", "applies to segments only", "no --unlisted"),
    ("binarize ascat.tsv --cell-fractions", "applies to FACETS files", "no --cell-fractions"),
    ("binarize no_fraction.tsv --cell-fractions", "Add it, or leave out", "no --cell-fractions"),
    ("binarize ascat.tsv --focal auto", "--focal MYC_amp", "--focal MYC_amp,CDKN2A_del"),
    ("binarize ascat.tsv --focal MYK", "is no gene that bbmf can place", "--focal auto"),
    (
        "binarize ascat.tsv sheet.tsv --focal lesions.txt",
        "lie off chromosomes 1 to 22",
        "--include-x",
    ),
    ("binarize ten.tsv --genes TP53", "is about mutations", "--mutations cohort.maf"),
    ("binarize cohort.maf", "this is a MAF", "ten.tsv --mutations cohort.maf"),
    ("binarize ten.tsv --mutations cohort.maf", "If they were, add", "--sequenced all"),
    ("binarize ascat.tsv --mutations passengers.maf", "No driver is mutated", "--genes TTN"),
    ("binarize genes.tsv", "has a row for each gene", "ascat.tsv --focal MYC,CDKN2A"),
    ("binarize types.tsv gains.tsv", "cannot be stacked", "--format arm-calls"),
    ("binarize gains.tsv called/matrix.tsv", "the same kind of", "--events gain"),
    ("binarize ascat.tsv sheet.tsv", "stratum is used only with", "--strata stratum"),
    ("binarize ten.tsv logs.seg", "Callers are mixed", "--strata format"),
    ("binarize types.tsv", "which alone can make a factor", "--strata Type"),
    ("run ascat.tsv more.tsv", "give any others to", "ascat.tsv sheet.tsv --annotations more.tsv"),
    ("run types.tsv --where Type", "lacks a column or a value", "--where Type=LGG,GBM"),
    ("run types.tsv --where Type=x", "no sample of the cohort has", "--where Type=LGG"),
    ("run types.tsv --strata Type --model paper", "model has no strata", "--model genome"),
    ("run gains.tsv --atlas all", "The atlas needs gains or losses", "--events gain"),
    ("run ten.tsv --groups", "--groups needs a table", "--annotations clinical.tsv"),
    ("run ten.tsv --adjust age", "but no table to find it in", "--annotations clinical.tsv"),
    (f"{CLINICAL} --survival-time exit", "Survival needs two", "--survival-event died"),
    (
        f"{CLINICAL} --survival-entry entry",
        "with --survival-time and",
        "--survival-time exit --survival-event died",
    ),
    (CLINICAL, "Left out as times of follow-up", "--survival-time os_months --survival-event died"),
    (f"{SURVIVAL} CNSR", "is 0 where the event happened", "--survival-event CNSR=0"),
    (f"{SURVIVAL} censored", "the heading suggests censoring", "--survival-event censored=0"),
    (f"{SURVIVAL} r_status", "was read as in R", "--survival-event r_status=1"),
    (f"{SURVIVAL} outcome", "which is no status", "--survival-event outcome=grim"),
    (
        f"{CLINICAL} --survival-time death --survival-event died",
        "have a column each",
        "--survival-time death,last",
    ),
    (
        f"{CLINICAL} --survival-time entry,exit --survival-event died",
        "a start and an end",
        "--survival-time exit --survival-entry entry",
    ),
    (
        f"{CLINICAL} --survival-time entry,exit --survival-event died",
        "a start and an end",
        "--survival-time exit --survival-start entry",
    ),
    (
        f"{CLINICAL} --survival-time seen --survival-event died",
        "For dates, name",
        "--survival-start found",
    ),
    (
        f"{CLINICAL} --survival-time serial --survival-event died",
        "a spreadsheet's dates",
        "--survival-start found",
    ),
    (f"fit matrix.tsv {FIT} --chains 1", "One chain cannot show", "--chains 4"),
    ("assign bare ascat.tsv", "does not record whether", "--events gain"),
    ("assign fitted ascat.tsv --events loss", "The fit's events are", "no --events"),
    ("assign stratified types.tsv --strata Type=x", "The fit has no stratum", "--strata GBM"),
    ("assign stratified ascat.tsv", "and took their average", "--strata Type=GBM"),
    ("run ascat.tsv --partition short", "need a scheduler", "--profile profile"),
    ("binarize ascat.tsv --out taken", "no bbmf command wrote it", "--out free"),
    ("binarize called/matrix.tsv --out called", "is an input, and would be lost", "--out second"),
    ("assign fitted ascat.tsv --out fitted", "is a result of", "--out third"),
    ("run ascat.tsv --profile profile --out 5%", "cannot work in", "--out fourth"),
    ("binarize short.tsv --focal lesions38.txt", "that GISTIC used", "--build hg38"),
    ("run ten.tsv --where died=1", "or give a table with it", "--annotations clinical.tsv"),
    ("run types.tsv --where Type=LGG --where Type=GBM", "Leave out one", "--where Type=LGG"),
    ("run many.tsv --strata batch", "and this matrix allows", "--strata Type"),
    (f"fit matrix.tsv {FIT}", "Run longer", "--sweeps 4000"),
]
# Words of the other messages that have an option in them, under the reason to pass them over.
NOT_FOLLOWED = {
    "it advises no option": [
        *("--gain and --loss", ", or in --sequenced", "--sequenced {}", "--strata {}: {}"),
        *("No value for --strata", "for --where", "--strata: the annotations", "sacct "),
        *("--survival-event {}", "gives no value", "chooses Snakemake's", "needs sbatch"),
        *("The purity was not used", "bbmf reproduce --out", "Using --profile"),
    ],
    "it takes a machine or a cluster that fails": [
        *("lack of memory", "Out of memory", "Slurm keeps no accounts"),
    ],
    "only a whole workflow says it, and it suggests another analysis": [
        *("has no entry for", "Built without", "Not found within the groups", "may be noise"),
        *("ignores the samples' times", "Nothing was left to explain", "fc-list"),
        *("--start spread", "were fitted again", "The fit leaves out"),
    ],
}


def messages_with_options():
    for path in sorted(PACKAGE.glob("*/**/*.py")):
        if path.relative_to(PACKAGE).parts[0] in ("cli", "bundled"):
            continue
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        inner = {id(node.value) for node in nodes if isinstance(node, ast.Expr)}
        inner |= {id(part) for n in nodes if isinstance(n, ast.JoinedStr) for part in n.values}
        for node in nodes:
            parts = node.values if isinstance(node, ast.JoinedStr) else [node]
            text = "".join(str(p.value) if isinstance(p, ast.Constant) else "{}" for p in parts)
            if id(node) not in inner and " " in text and re.search(r"(?<![\w-])--[a-z]", text):
                yield text


def test_no_message_with_an_option_is_left_out():
    known = [words for _, words, _ in CURES] + [w for own in NOT_FOLLOWED.values() for w in own]
    assert [text for text in messages_with_options() if not any(w in text for w in known)] == []


def segments(header, values):
    return table(f"chrom start end {header}", lambda name, c, s, e, n: (c, s, e, *values(n)))


def write_inputs():
    names = [f"S{number}" for number in range(12)]
    X = myelomas.cohort(12, myelomas.PAIR)
    maf = "Hugo_Symbol\tTumor_Sample_Barcode\tVariant_Classification\n{}\t{}\tMissense_Mutation\n"
    clinical = "sample age entry exit os_months died CNSR censored r_status outcome death last"
    clinical = [[*clinical.split(), "found", "seen", "serial"]] + [
        [
            *(name, 50.5 + k, 1 + k / 2, 20 + k, 40 - k, k % 2, k % 2, k % 2, 1 + k % 2),
            *(("fine", "NA", 30 + k) if k % 2 == 0 else ("grim", 9 + k, "NA")),
            *(f"2020-01-{k + 1:02}", f"2021-03-{k + 9:02}", 45000 + k),
        ]
        for k, name in enumerate(names)
    ]
    files = {
        "ascat.tsv": callers.ascat(),
        "ten.tsv": callers.ascat(names),
        "gistic.txt": callers.gistic(),
        "gatk.seg": callers.gatk()[:5],
        "renamed.tsv": table("K from to CN", lambda name, *segment: segment),
        "no_end.tsv": table("chrom start to cn", lambda name, *segment: segment),
        "two_values.tsv": segments("first second", lambda n: (n, n)),
        "one_value.tsv": segments("first", lambda n: [n]),
        "states.tsv": segments("state", lambda n: [n]),
        "logs_as_cn.tsv": segments("cn", lambda n: [callers.log2(n)]),
        "doubled.tsv": segments("cn", lambda n: [2 * n + 1]),
        "no_fraction.tsv": segments("tcn.em", lambda n: [n]),
        "guessed.tsv": table("who chrom start end cn", lambda *row: row, names[:2]),
        "twice.tsv": table(
            "chrom start end cn who", lambda name, *row: (*row, name), callers.NAMES
        ),
        "nameless.tsv": [*callers.ascat(), ["NA", 1, 1, 120_000_000, 1, 1]],
        "panel.tsv": table("chrom start end cn", lambda _, c, s, e, n: (c, s, s + (e - s) // 4, n)),
        "altered.tsv": [row for row in segments("cn", lambda n: [n]) if row[3] != "2"],
        "blank.tsv": segments("cn", lambda n: ["NA" if n > 2 else 1])[:-24]
        + [[number, 1, 48_000_000, "NA"] for number in range(12, 23)],
        "sheet_of_two.tsv": [["sample", "sex"], ["S0", "M"], ["S1", "F"]],
        "hg38.tsv": [["chrom", "start", "end", "cn"], [17, 1, 83_257_441, 2]],
        "logs.seg": callers.seg(),
        "ratios.seg": callers.seg(value=lambda n: n / 2),
        "copies.seg": callers.seg(value=str),
        "high.seg": callers.seg(value=lambda n: 25 if n == 4 else n),
        "four.seg": callers.seg(value=lambda n: 2 * n),
        "low_arms.tsv": [["sample", *callers.COPIES], ["P1", *[-0.01] * len(callers.COPIES)]],
        "low.seg": callers.seg(value=lambda n: n / 20 - 0.07),
        "mixed.seg": callers.seg() + callers.seg(["P2"], value=str)[1:],
        "long_arms.tsv": [["sample", "arm", "first", "second"]]
        + [[name, arm, n, n] for name in names[:2] for arm, n in callers.COPIES.items()],
        "arm_ratios.tsv": [["sample", *callers.COPIES], ["P1", *[1.01] * len(callers.COPIES)]],
        "gains.tsv": [["sample", "1p", "1q"], ["A", 0, 1], ["B", 1, 1], ["C", 0, 0]],
        "genes.tsv": (CASES / "gene_level_table/data_cna.txt").read_text(),
        "sheet.tsv": [["sample", "sex", "stratum"], ["P1", "M", "a"]],
        "more.tsv": [["sample", "sex", "age"], ["P1", "M", 70]],
        "clinical.tsv": clinical,
        "regions.bed": [["chr1", 0, 1_000_000, "tip"]],
        "lesions.txt": [
            ["Unique Name", "Descriptor", "Peak Limits", "q values"],
            ["Amplification Peak 1", "8q24.21", "chr8:128000000-129000000(probes 1:2)", 0.01],
            ["Amplification Peak 2", "Xq12", "chr23:66000000-67000000(probes 3:4)", 0.01],
        ],
        "lesions38.txt": [
            ["Unique Name", "Peak Limits", "q values"],
            ["Amplification Peak 1", "chr17:82000000-83000000", 0.01],
        ],
        "short.tsv": [["chrom", "start", "end", "cn"], [17, 1, 80_000_000, 2]],
        "cohort.maf": maf.format("TP53", "S1"),
        "passengers.maf": maf.format("TTN", "P1"),
        "taken/matrix.tsv": "mine",
        "profile/config.yaml": "retries: 0",
    }
    for name, rows in files.items():
        write(pathlib.Path(name), rows)
    write_matrix(pathlib.Path("matrix.tsv"))
    myelomas.write_calls(X, "types.tsv", Type=["LGG", "GBM"] * 6)
    myelomas.write_calls(myelomas.cohort(202), "many.tsv", Type="LGG", batch=range(202))
    for command in (
        "binarize ascat.tsv --out called",
        "binarize types.tsv --strata Type --out typed",
        f"fit called/matrix.tsv {FIT} --out fitted",
        f"fit gains.tsv {FIT} --out bare",
        f"fit typed/matrix.tsv {FIT} --model genome --out stratified",
    ):
        assert said_by(command)[0] == 0


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    with contextlib.chdir(folder := tmp_path_factory.mktemp("cures")):
        write_inputs()
    return folder


@pytest.fixture
def in_place(inputs, monkeypatch):
    monkeypatch.chdir(inputs)
    monkeypatch.setattr(os, "environ", os.environ.copy())
    for name in ("before", "after"):
        shutil.rmtree(name, ignore_errors=True)


@pytest.mark.xdist_group("cures")
@pytest.mark.usefixtures("in_place")
class TestInPlace:
    @pytest.mark.parametrize(("command", "symptom", "cure"), CURES, ids=[row[1] for row in CURES])
    def test_a_cure_ends_its_message(self, command, symptom, cure):
        follow(command, symptom, cure)

    @pytest.mark.parametrize(
        ("command", "cure"),
        [
            ("binarize doubled.tsv", "--unlisted normal"),
            ("binarize doubled.tsv", "--baseline diploid"),
            ("binarize doubled.tsv --gain 9", "no --baseline"),
        ],
    )
    def test_the_check_fails_a_cure_that_was_not_advised_or_does_not_work(self, command, cure):
        with pytest.raises(AssertionError):
            follow(command, "Against two copies nearly", cure)

    @pytest.mark.parametrize(
        ("command", "found", "idle"),
        [
            ("binarize genes.tsv --format matrix", "neither 0 nor 1", "bbmf binarize"),
            ("binarize blank.tsv --unlisted normal", "Poorly covered", "--unlisted"),
            ("binarize gains.tsv --format arm-calls", "Poorly covered", "--min-coverage"),
            ("assign fitted doubled.tsv", "genome-doubled", "--baseline"),
            ("assign fitted panel.tsv", "Poorly covered", "--min-coverage"),
            ("compare fitted doubled.tsv", "genome-doubled", "--baseline"),
            ("run ten.tsv sheet_of_two.tsv --annotations clinical.tsv --where died=1", "S3", "S2"),
        ],
    )
    def test_nothing_is_advised_or_named_that_is_of_no_use(self, command, found, idle):
        said = said_by(f"{command} --out after")[1]
        assert found in said
        assert idle not in said
