"""Run the commands of docs/tutorial.md, and hold the results to what it says."""

import re
import runpy
import shlex
import sys

import pandas as pd
import pytest

import bbmf
from bbmf.base.files import read_table
from tests import commands, promises

# Groups are handed out first, and this test is too long to come last.
pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("long fits")]

DOCS = commands.ROOT / "docs"


def blocks(language):
    text = (DOCS / "tutorial.md").read_text(encoding="utf-8")
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def follow(steps, folder):
    """What the commands say."""
    (folder / "docs").symlink_to(DOCS)
    said = ""
    for block in steps:
        program, *arguments = shlex.split(block.replace("\\\n", ""))
        programs = {"bbmf": commands.BBMF, "python": [sys.executable]}
        said += commands.bbmf(*arguments, program=programs[program], cwd=folder)
    return said


def test_the_tutorial_finds_what_its_cohort_plants(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    *first_steps, _, _ = blocks("sh")
    said = follow(first_steps, tmp_path)
    session = {}
    exec(*blocks("python"), session)

    run = tmp_path / "tutorial/run"
    fit = bbmf.load(run)
    planted = runpy.run_path(DOCS / "tutorial_cohort.py")["PLANTED"].values()
    assert [set(fit.H.columns[row == 1]) for row in fit.H.to_numpy()] == [
        {f"{arm}_{'gain' if change > 0 else 'loss'}" for arm, change in changes.items()}
        for changes in planted
    ]
    page = (run / "report.html").read_text(encoding="utf-8")
    assert fit.summary["converged"]
    for answer in ("F1, F2 and F3.", "Nothing that these checks can see."):
        assert f"<strong>{answer}</strong>" in page
    assert "i(6p)" in page and "i(8q)" in page
    assert "Commoner where subtype is A" in page
    named = set(re.findall(r"figures/(\w+\.pdf)", page))
    assert named == {path.name for path in run.glob("figures/*.pdf")} - {"strata.pdf"}

    effects, hazards = (
        pd.read_csv(run / "associations" / name, sep="\t").query("q <= 0.05")
        for name in ("associations.tsv", "hazards.tsv")
    )
    assert set(zip(effects.factor, effects.column, strict=True)) == {("F1", "subtype")}
    assert hazards.factor.tolist() == ["F2"]
    assert hazards.low.item() < 2.5 < hazards.high.item()
    assert session["found"].hazards.query("q < 0.05").factor.tolist() == ["F2"]
    assert (tmp_path / "tutorial/survival.svg").exists()

    compared, assigned = tmp_path / "tutorial/compared", tmp_path / "tutorial/assigned"
    assert commands.visible(compared).keys() == set(promises.COMPARE_OUTPUTS)
    replication = read_table(compared / "replication.tsv")
    assert replication["replicates"].tolist() == [True, True, False]
    assert replication["match"].notna().tolist() == [True, True, False]

    assert "2 of 3 factors replicate" in said
    for text in (said, (compared / "report.html").read_text(encoding="utf-8")):
        assert re.search(
            r"Unlike the first cohort: \d+ of 150 new samples.*median number", text, re.S
        )

    for name in ("W.tsv", "carriers.tsv"):
        assert read_table(assigned / name).to_numpy()[0].tolist() == [0, 1, 0]
    assert read_table(assigned / "W.tsv").loc["synthetic_tetraploid", "F1"] == 1
    assert read_table(assigned / "resemblance.tsv")["unlike_cohort"].tolist() == [False, True]


@commands.thorough
def test_its_last_steps_fit_a_subset_and_find_the_drivers(tmp_path):
    making, *_, of_a_subset, with_drivers = blocks("sh")
    follow([making, of_a_subset, with_drivers], tmp_path)
    clinical = read_table(tmp_path / "tutorial/synthetic_clinical.tsv")
    subset = bbmf.load(tmp_path / "tutorial/subtype_A")
    assert subset.samples["stratum"].to_dict() == clinical.query("subtype == 'A'")["sex"].to_dict()
    assert "figures/strata.pdf" in (tmp_path / "tutorial/subtype_A/report.html").read_text("utf-8")

    drivers = tmp_path / "tutorial/drivers"
    fit, page = bbmf.load(drivers), (drivers / "report.html").read_text("utf-8")
    genotype = ["10q_loss", "7p11.2_EGFR_amp", "9p21.3_CDKN2A_del", "NF1_mut"]
    assert [list(fit.H.columns[row == 1]) for row in fit.H.to_numpy()] == [genotype]
    assert read_table(drivers / "data/peaks.tsv").index.tolist() == genotype[1:3]
    for words in ("figures/peaks.pdf", "Focal deletion of", "10q loss: PTEN", "2 focal peaks"):
        assert words in page
