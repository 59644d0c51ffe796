"""Mutations beside the arms, from small synthetic files."""

import pytest

from bbmf import InputError
from bbmf.calling.binarization import binarize
from bbmf.calling.new_samples import binarize_like
from bbmf.dataset.calling_settings import CallingSettings

MAF = """#version 2.4
Hugo_Symbol Chromosome Variant_Classification Tumor_Sample_Barcode Mutation_Status
TP53 17 Missense_Mutation A Somatic
TP53 17 Splice_Site A Somatic
TP53 17 Silent B Somatic
MLL2 12 Frame_Shift_Del B Somatic
TTN 2 Missense_Mutation B Somatic
BRCA2 13 Nonsense_Mutation C Germline
KRAS 12 3'UTR C Somatic
KRAS 12 Missense_Mutation elsewhere Somatic
"""
EXPECTED = {"TP53_mut": "100-", "KMT2D_mut": "010-"}


@pytest.fixture
def call(tmp_path):
    def call(*texts, names="ABCD", **settings):
        arms = tmp_path / "arms.tsv"
        arms.write_text("sample\t1p\t1q\t2p\n" + "".join(f"{name}\t1\t-1\t0\n" for name in names))
        paths = [tmp_path / f"mutations{number}.txt" for number in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text.replace(" ", "\t"))
        return binarize([arms], CallingSettings(mutations=paths, **settings))

    return call


def cells(cohort):
    genes = cohort.matrix.filter(like="_mut").items()
    return {name: "".join({1: "1", 0: "0"}.get(v, "-") for v in column) for name, column in genes}


@pytest.mark.parametrize(
    "text",
    [
        MAF,
        "SYMBOL sample Consequence\nTP53 A missense_variant&splice_region_variant\n"
        "KMT2D B stop_gained\nTP53 B splice_region_variant,intron_variant\n"
        "TP53 C synonymous_variant\n",
        "sample TP53 MLL2 TTN\nA 2 0 0\nB 0 1 1\nC 0 0 0\n",
        "TP53 MLL2 TTN\nA 1 0 0\nB 0 1 1\nC 0 0 0\nD NA NA NA\n",
        "sample Type TP53 KMT2D\nA LUAD TRUE FALSE\nB LUAD FALSE TRUE\nC LUSC FALSE FALSE\n",
        "Hugo_Symbol Entrez_Gene_Id A B C\nTP53 7157 1 0 0\nKMT2D 8085 0 1 0\n",
        "gene,A,B,C\nTP53,Missense_Mutation,Silent,\nKMT2D,,Multi_Hit,\n",
        "sample TP53 KMT2D\nA R175H WT\nB WT p.Q20* \nC WT WT\nD NP NP\n".replace("* ", "*"),
    ],
    ids=["MAF", "VEP", "counts", "R", "with a type", "genes in rows", "maftools", "cBioPortal"],
)
def test_every_layout_gives_the_changes_to_protein_in_drivers(call, text):
    cohort = call(text)
    assert cells(cohort) == EXPECTED
    assert cohort.features.loc["TP53_mut", ["chromosome", "arm", "kind"]].tolist() == [
        "17",
        "p",
        "mut",
    ]


def test_the_warning_about_unsequenced_samples_names_a_cure_that_ends_it(call, tmp_path):
    assert any("--sequenced all, or list them: D." in warning for warning in call(MAF).warnings)
    (listed := tmp_path / "cases.txt").write_text("stable_id: study\ncase_list_ids: A\tD\n")
    for cohort in (
        call(MAF, sequenced="all"),
        call(MAF, sequenced="D"),
        call(MAF, sequenced=listed),
        call(MAF.replace("#version 2.4", "#sequenced_samples: A B C D")),
    ):
        assert cells(cohort)["TP53_mut"] == "1000"
        assert not any("sequenced" in warning for warning in cohort.warnings)


def test_genes_can_be_chosen_and_rare_ones_are_otherwise_left_out(call):
    assert set(cells(call(MAF, genes="all"))) == {*EXPECTED, "TTN_mut"}
    assert cells(call(MAF, genes="ttn,KRAS")) == {"TTN_mut": "010-", "KRAS_mut": "000-"}
    for others, genes in ((30, 2), (31, 0)):  # one of 33 is 3.03%
        names = ["A", "B", "C", *(f"S{number}" for number in range(others))]
        assert len(cells(call(MAF, names=names, sequenced="all"))) == genes


def test_a_list_may_be_one_column_of_a_table(call, tmp_path):
    (listed := tmp_path / "list.csv").write_text("Our panel\nrole,gene,sample\nC,TTN,D\n")
    assert cells(call(MAF, genes=listed, sequenced=listed)) == {"TTN_mut": "0100"}


def test_a_gene_that_one_table_lacks_is_missing_for_its_samples(call):
    panels = "sample TP53 KRAS\nA 1 0\nB 0 1\n", "sample TP53 EGFR\nC 1 1\nB 1 0\n"
    assert cells(call(*panels)) == {"TP53_mut": "111-", "KRAS_mut": "01--", "EGFR_mut": "-01-"}


def test_barcodes_match_as_annotations_do(call):
    text = MAF.replace(" A ", " TCGA-AB-0001-01A-11D ").replace(" B ", " TCGA.AB.0002 ")
    found = cells(call(text, names=["TCGA-AB-0001-01", "TCGA-AB-0001-06", "TCGA-AB-0002-01"]))
    assert found == {"TP53_mut": "1-0", "KMT2D_mut": "0-1"}


def test_new_samples_get_the_fits_genes_however_rare(call, tmp_path):
    cohort = call(MAF)
    (maf := tmp_path / "new.maf").write_text("gene\tsample\nEGFR\tA\nKMT2D\tA\n")
    arguments = [tmp_path / "arms.tsv"], cohort.provenance["calling"], cohort.features
    assert cells(binarize_like(*arguments, mutations=[maf])) == {
        "TP53_mut": "0---",
        "KMT2D_mut": "1---",
    }
    assert not cells(binarize_like(*arguments))


@pytest.mark.parametrize(
    ("text", "settings", "message"),
    [
        ("one two\n1 2\n", {}, r"mutations0.txt, line 1: .* Give a MAF"),
        ("sample TP53 KRAS\nA 1 0\nB -2 0\n", {}, "line 3: TP53 is '-2'"),
        ("sample TP53 KRAS\nA 1 0\nA 0 0\n", {}, "line 3: sample is 'A', as on an earlier line"),
        ("gene sample effect\nTP53 A high\n", {}, "line 2: effect holds 'high'"),
        ("gene sample\nTP53 nobody\n", {}, "no column holds the cohort's sample names"),
        (MAF, {"genes": "TP53,TP35"}, "--genes: 'TP35' is no gene symbol"),
        (MAF, {"sequenced": "absent.txt"}, "absent.txt: "),
    ],
)
def test_bad_mutations_are_named(call, text, settings, message):
    with pytest.raises(InputError, match=message):
        call(text, **settings)


def test_a_maf_in_the_wrong_place_is_sent_to_its_option(call, tmp_path):
    expected, maf = call(MAF).matrix, tmp_path / "mutations0.txt"
    for inputs, features in (([maf], []), ([tmp_path], []), ([tmp_path / "arms.tsv"], [maf])):
        with pytest.raises(InputError, match=r"mutations0.txt: this is a MAF.* --mutations"):
            binarize(inputs, CallingSettings(features=features))
    assert binarize([tmp_path], CallingSettings(mutations=maf)).matrix.equals(expected)


def test_genes_need_mutations():
    with pytest.raises(InputError, match="Add --mutations"):
        CallingSettings(genes="TP53")
