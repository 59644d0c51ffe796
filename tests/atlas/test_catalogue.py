"""The shipped tables."""

import hashlib
import re

import pytest

import bbmf
from bbmf.atlas import catalogue
from bbmf.atlas.arm_events import CHROMOSOMES, as_lists, as_rows, in_brief
from bbmf.atlas.cancers import NAMES, cancer_codes
from bbmf.atlas_build.merging import read_names
from bbmf.atlas_build.recipe import Recipe
from bbmf.model.thresholds import SAME_NAME
from tests import promises


def digest(*texts):
    return hashlib.sha256(b"".join(texts)).hexdigest()[:16]


def test_each_version_stands_for_one_atlas():
    tables = [catalogue.FOLDER / name for name in (catalogue.ENTRIES, catalogue.BY_CANCER)]
    assert catalogue.version() == Recipe().version
    assert digest(*(path.read_bytes() for path in tables)) == promises.ATLASES[catalogue.version()]


def test_a_released_name_keeps_the_core_that_it_was_given_for():
    cores = read_names()["core"]
    assert cores.index.is_unique
    for count, promised in promises.ATLAS_NAMES.items():
        assert (
            digest(*(f"{name} {core}".encode() for name, core in cores[:count].items())) == promised
        )


def test_every_entry_is_what_its_name_was_given_for():
    entries, names = bbmf.atlas.entries(), read_names()
    cores, given = as_rows(entries["core"]), as_rows(names.loc[entries.index, "core"])
    assert ((cores & given).sum(axis=1) >= SAME_NAME * (cores | given).sum(axis=1)).all()
    assert entries["model_labelled_description"].equals(names["description"][entries.index])
    assert as_lists(cores).equals(entries["core"])
    assert CHROMOSOMES.spanned(cores.to_numpy()).all()
    assert not (cores & as_rows(entries["periphery"])).any(axis=None)


def test_the_two_tables_agree_and_name_no_patient():
    rows = catalogue.by_cancer()
    assert set(rows["entry"]) == set(bbmf.atlas.entries().index)
    assert set(rows["cancer"]) <= NAMES.keys() == Recipe().sources.keys()
    assert all(min(effects) > 0 for effects in catalogue.effects(rows))
    for path in catalogue.FOLDER.glob("*.tsv"):
        assert not re.search(r"TCGA-|MMRF_|P-\d", path.read_text(encoding="utf-8"))


def test_a_user_cannot_change_the_atlas_through_its_table():
    entries = bbmf.atlas.entries()
    entries.loc["hyperdiploidy", "core"] = "1q_gain"
    assert "3q_gain" in bbmf.atlas.entries().loc["hyperdiploidy", "core"]


@pytest.mark.parametrize(
    ("given", "codes"),
    [
        ("myeloma", ["MM"]),
        ("Breast cancer", ["BRCA"]),
        ("tcga-lgg, GBM", ["GBM", "LGG"]),
        (["colorectal", "head_and_neck"], ["COAD", "HNSC", "READ"]),
        ("lung adenocarcinoma", ["LUAD"]),
        ("lung", ["LUAD", "LUSC"]),
        ("ALL", sorted(NAMES)),
    ],
)
def test_cancers_go_by_code_or_plain_name(given, codes):
    assert cancer_codes(given) == codes


@pytest.mark.parametrize("given", ["myloma", "", "cancer"])
def test_an_unknown_cancer_gets_the_list(given):
    with pytest.raises(bbmf.InputError, match=r"BRCA \(breast\).*MM \(myeloma\)") as refusal:
        cancer_codes(given)
    assert ("Did you mean MM?" in str(refusal.value)) == (given == "myloma")


def test_both_arms_are_written_as_their_chromosome():
    assert in_brief(["13q_loss", "7p_gain", "7q_gain", "1q_gain"]) == "+1q +7 −13q"
