import numpy as np
import pandas as pd
import pytest

from bbmf.dataset.dataset import Dataset
from bbmf.dataset.features import counterparts, declared_as, feature_table, genome_order
from bbmf.dataset.genome import Region
from bbmf.inference.rank import _ways_of_hiding


@pytest.mark.parametrize(
    ("name", "meaning"),
    [
        ("13q", ["13q", "13", "q", "event"]),
        ("chr1p_Gain", ["chr1p", "1", "p", "gain"]),
        ("1q21.1_amp", ["1q21.1", "1", "q", "amp"]),
        ("chr8:100-200_loss", ["chr8:100-200", "8", "", "loss"]),
        ("Xq_loh", ["Xq", "X", "q", "loh"]),
        ("t(4;14)", ["t(4;14)", "", "", "event"]),
    ],
)
def test_a_name_gives_its_place_and_kind(name, meaning):
    assert (
        feature_table([name]).loc[name, ["locus", "chromosome", "arm", "kind"]].tolist() == meaning
    )


def test_a_called_region_keeps_its_place_whatever_its_name_suggests():
    table = feature_table(["1p_gain"], [Region("1p_gain", 17, 7_571_720, 7_590_868)], "loss")
    assert table.iloc[0].tolist() == ["1p_gain", "17", "p", 7_571_720, 7_590_868, "loss", ""]


def test_each_kind_is_conditional_on_its_own_locus():
    table = feature_table(["1q_gain", "1q_loss", "1q_amp", "1q_loh", "2p_loss"])
    assert table["given"].tolist() == ["", "1q_gain", "1q_gain", "1q_loss", ""]


def test_a_stated_kind_leaves_mutations_and_suffixes_alone():
    table = declared_as(feature_table(["1q", "1q_loss", "TP53"]), "gain")
    assert table["kind"].tolist() == ["gain", "loss", "event"]
    assert table.loc["1q_loss", "given"] == "1q"


def test_bands_are_ordered_from_the_tip_of_p_to_the_tip_of_q():
    names = np.array(["TP53", "Xp", "10p", "2q11", "2p11", "2p25", "2q37"])
    ordered = names[genome_order(feature_table(names))].tolist()
    assert ordered == ["2p25", "2p11", "2q11", "2q37", "10p", "Xp", "TP53"]


def test_features_match_by_meaning_and_never_across_kinds():
    losses = declared_as(feature_table(["1p", "13q"]), "loss")
    assert counterparts(losses, feature_table(["13q_loss", "1p_gain"])).tolist() == [-1, 0]
    assert counterparts(losses, feature_table(["chr13q", "1p"])).tolist() == [1, 0]
    assert counterparts(losses, declared_as(feature_table(["1p"]), "gain")).tolist() == [-1, -1]


def test_cross_validation_hides_the_bands_of_a_chromosome_together():
    names = ["1q21.1", "1q21.2", *(f"{number}q11" for number in range(2, 23))]
    groups = _ways_of_hiding(Dataset(pd.DataFrame(np.eye(len(names)), columns=names)))[
        "chromosomes"
    ]
    assert groups[0] == groups[1] and len(set(groups)) == 22


@pytest.mark.parametrize(
    ("name", "meaning"),
    [
        ("9P21.3.DEL", "9p21.3 9 p focal_del"),
        ("X2P16.1.AMP", "2p16.1 2 p focal_amp"),
        ("8q24.21_MYC_amp", "8q24.21_MYC 8 q focal_amp"),
        ("Xq21.1_ATRX_del", "Xq21.1_ATRX X q focal_del"),
        ("5Q.AMP", "5q 5 q gain"),
        ("17p:DEL", "17p 17 p loss"),
        ("1q_amp", "1q 1 q amp"),
        ("1q21_amp", "1q21 1 q amp"),
        ("ATRX_mut", "ATRX X q mut"),
        ("HLA.B_mut", "HLA.B 6 p mut"),
    ],
)
def test_the_names_of_peaks_and_mutations_are_understood(name, meaning):
    assert (
        " ".join(feature_table([name]).iloc[0][["locus", "chromosome", "arm", "kind"]]) == meaning
    )


def test_bare_genes_are_mutations_only_if_they_are_many_and_beside_copy_number():
    genes = ["TP53", "SV.BCL6", "MYD88.L265P", *(f"KRT{number}" for number in range(12, 19))]
    table = feature_table(["17P.DEL", "age", *genes])
    assert table["kind"].tolist() == ["loss", "event", *["mut"] * 10]
    assert table["chromosome"].tolist()[:5] == ["17", "", "17", "3", "3"]
    for names in (genes, ["17P.DEL", *genes[:9]]):
        assert "mut" not in set(feature_table(names)["kind"])
