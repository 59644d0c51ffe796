"""binarize, fit and assign in turn: what a column means must survive each step."""

import numpy as np
import pandas as pd
import pytest

from bbmf.base import files
from bbmf.posterior.fit import load
from tests import promises
from tests.cli.test_steps import bbmf
from tests.commands import SHORT, visible
from tests.readers import callers
from tests.readers.callers import COPIES, write

pytestmark = pytest.mark.slow

ARMS = ["1p", "6q", "8p", "13q", "14q", "16q"]
# The synthetic cohort's carriers lose these arms. One new sample does too, and one gains them.
OLD = {f"S{i}": -(i % 2) for i in range(30)}
NEW = {"gained": 1, "lost": -1, "normal": 0}
ONLY_THE_CARRIER = {"gained": 0, "lost": 1, "normal": 0}


def copies(change, normal=2):
    return {arm: normal + change * (arm in ARMS) for arm in COPIES}


def segments(changes, normal=2, value=str, column="total_cn"):
    rows = [
        [name, *place, value(count)]
        for name, change in changes.items()
        for *place, count in callers.segments(copies(change, normal))
    ]
    return [["sample", "chrom", "start", "end", column], *rows]


def by_arm(changes, cell, suffix=""):
    rows = [[name, *map(cell, copies(change).values())] for name, change in changes.items()]
    return [["sample", *(arm + suffix for arm in COPIES)], *rows]


def losses(changes, suffix=""):
    return by_arm(changes, lambda count: int(count < 2), suffix)


INPUTS = {
    "copy numbers": segments,
    "log ratios": lambda changes: segments(changes, value=callers.log2, column="seg.mean"),
    "arm values": lambda changes: by_arm(changes, float),
    "arm calls": lambda changes: by_arm(changes, lambda count: count - 2),
    "gistic": lambda changes: list(zip(*by_arm(changes, lambda n: 0.9 * (n - 2)), strict=True)),
    "matrix": losses,
}


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "new.tsv", segments(NEW))


def fit(matrix="data/matrix.tsv"):
    bbmf("fit", matrix, *SHORT, "--rank", 1, "--threads", 1, "--out", "fit")
    return load("fit")


def carriers(*arguments):
    bbmf("assign", "fit", *arguments, "--out", "assigned")
    return files.read_table("assigned/W.tsv")["F1"].to_dict()


@pytest.mark.parametrize("kind", INPUTS)
def test_a_factor_of_losses_goes_to_the_sample_that_lost_the_arms(tmp_path, kind):
    write(tmp_path / "old.tsv", INPUTS[kind](OLD))
    bbmf("binarize", "old.tsv", "--events", "loss", "--out", "data")
    assert set(fit().features["kind"]) == {"loss"}
    assert carriers("new.tsv") == ONLY_THE_CARRIER
    assert carriers(write(tmp_path / "same.tsv", INPUTS[kind](NEW))) == ONLY_THE_CARRIER


def test_a_matrix_that_is_read_again_keeps_its_settings_features_and_samples(tmp_path):
    write(tmp_path / "old.tsv", segments(OLD, normal=4))
    write(
        tmp_path / "sheet.tsv",
        [["sample", "file", "patient"], *([s, "old.tsv", f"P{s}"] for s in OLD)],
    )
    bbmf("binarize", "sheet.tsv", "--baseline", "ploidy", "--events", "loss", "--out", "first")
    bbmf("binarize", "first/matrix.tsv", "--out", "data")  # as `bbmf run` starts
    assert "--baseline" not in str(files.read_json("data/calling.json")["warnings"])
    fitted = fit()
    assert fitted.features.loc["13q", ["kind", "end"]].tolist() == ["loss", 115_169_878]
    assert fitted.samples.loc["S2", ["patient", "ploidy"]].tolist() == ["PS2", 4]
    assert carriers(write(tmp_path / "doubled.tsv", segments(NEW, normal=4))) == ONLY_THE_CARRIER
    bbmf("binarize", "new.tsv", "--out", "gains")
    said = bbmf("assign", "fit", "gains/matrix.tsv", "--out", "wrong", status=2)
    assert "events of the same kind" in said


def test_a_matrix_without_a_record_is_never_taken_for_gains(tmp_path):
    bbmf("binarize", write(tmp_path / "old.tsv", losses(OLD)), "--out", "data")
    assert set(fit().features["kind"]) == {"event"}
    assert "--events loss" in bbmf("assign", "fit", "new.tsv", "--out", "assigned", status=2)
    assert carriers("new.tsv", "--events", "loss") == ONLY_THE_CARRIER
    assert carriers(write(tmp_path / "same.tsv", losses(NEW))) == ONLY_THE_CARRIER


def test_suffixes_say_what_a_matrix_holds(tmp_path):
    fit(write(tmp_path / "old.tsv", losses(OLD, "_loss")))
    assert carriers("new.tsv") == ONLY_THE_CARRIER
    said = bbmf("assign", "fit", "new.tsv", "--events", "gain", "--out", "wrong", status=2)
    assert "events are loss, not gain" in said


def test_regions_that_are_named_like_arms_keep_their_names(tmp_path):
    places = callers.segments(dict.fromkeys([*ARMS, "20q"], 2))[:-1]
    names = [f"chr{arm}" for arm in [*ARMS, "20q"]]
    bed = [[*place[:3], name] for place, name in zip(places, names, strict=True)]
    options = ["--regions", write(tmp_path / "arms.bed", bed), "--events", "loss"]
    bbmf("binarize", write(tmp_path / "old.tsv", segments(OLD)), *options, "--out", "data")
    assert list(fit().H.columns) == names
    assert carriers("new.tsv") == ONLY_THE_CARRIER
    assert carriers("data/matrix.tsv") == {name: -change for name, change in OLD.items()}


def test_every_kind_reaches_the_factor_and_sex_does_not(tmp_path):
    """Carriers have 17p without one allele, four copies of 1q and one of 13q, in either sex."""
    alleles = {"17p": (2, 0), "1q": (3, 1), "13q": (1, 0)}
    rows, sheet = [["sample", "chr", "startpos", "endpos", "nMajor", "nMinor"]], [["sample", "sex"]]
    for number in range(60):
        name, is_male, is_carrier = f"S{number}", number % 2, number % 3 == 0
        own = alleles if is_carrier else {"1q": (2, 1)} if number % 10 < 2 else {}
        places = zip(COPIES, callers.segments(), strict=False)
        rows += [[name, *place[:3], *own.get(arm, (1, 1))] for arm, place in places]
        rows.append([name, "X", 1, 155_000_000, 1, 1 - is_male])
        sheet.append([name, "FM"[is_male]])
    inputs = write(tmp_path / "old.tsv", rows), write(tmp_path / "sex.tsv", sheet)
    bbmf("binarize", *inputs, "--include-x", "--events", "gain,loss,loh,amp", "--out", "data")
    bbmf("fit", "data/matrix.tsv", "--rank", 2, "--sweeps", 1000, "--threads", 1, "--out", "fit")
    fitted = load("fit")
    assert fitted.X.filter(like="Xq").notna().any(axis=None)
    assert not fitted.X.filter(regex="^X").any(axis=None) and not fitted.H.filter(regex="^X").any(
        axis=None
    )
    assert (
        fitted.W.corrwith(pd.Series(np.arange(60) % 2, fitted.W.index)).abs().fillna(0) < 0.3
    ).all()
    factor = fitted.H["17p_loh"].idxmax()
    assert fitted.H.loc[factor, ["17p_loh", "1q_amp", "13q_loss"]].all()
    bbmf("assign", "fit", *inputs, "--out", "assigned")
    assert files.read_table("assigned/W.tsv")[factor].tolist() == [n % 3 == 0 for n in range(60)]


def test_assign_writes_its_files_and_spares_those_of_another_command(tmp_path):
    bbmf(
        "binarize", write(tmp_path / "old.tsv", segments(OLD)), "--events", "loss", "--out", "data"
    )
    bbmf("fit", "data/matrix.tsv", *SHORT, "--out", "fit")
    bbmf("assign", "fit", "new.tsv", "--out", "new")
    assert visible(tmp_path / "new").keys() == set(promises.ASSIGN_OUTPUTS)
    assert files.read_table("new/data/calls.tsv")["13q"].to_dict() == NEW
    before = visible(tmp_path / "data")
    bbmf("assign", "fit", "new.tsv", "--out", ".")
    assert visible(tmp_path / "data") == before
    assert (tmp_path / "W.tsv").exists() and (tmp_path / "assigned/report.html").exists()
