import subprocess

import pytest
import yaml

from bbmf.base import provenance
from bbmf.paper.claims.verdicts import FAILS, HOLDS, OUR_CHECK, Finding
from tests.paper.known_results import CONFIG, words_of, write_page, write_results

UNSETTLED = {"converged": False}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("results")
    write_results(folder)
    return folder


def test_the_medians_name_the_best_baseline_and_the_chains_behind_them(folder):
    assert (
        "Over 100 replicates, with chains of 3,000 sweeps: in Scenario 1, 0.040 for BBMF, 0.020 "
        "for BBMF-adaptive and 0.060 for GreConD+, the best baseline."
    ) in words_of(write_page(folder))


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        ({"synthetic": True}, "says nothing about myeloma"),
        ({"cohort": {"sweeps": 2000}}, "This is a short run"),
        ({"cohort": UNSETTLED}, "that fit: Figures 10, 11, 12, 13 and S3, the table of bicliques"),
        ({"cohort": UNSETTLED}, "Scenario 2 in Figures 3, 4, 5, 6, 7, 8, 9 and S2, in Tables 1"),
        ({"cohort": UNSETTLED | {"sweeps": 2000}}, "did not converge"),
        ({"scenario1": UNSETTLED}, "part of it in Figures 4, 5, 6, 7, 8 and S1, and in Tables"),
        ({"scenario2": UNSETTLED}, "part of it in Figures 4, 5, 6, 7, 8, 9 and S2, and in Tables"),
    ],
)
def test_the_page_warns_only_when_it_should(folder, change, warning):
    assert warning in words_of(write_page(folder, **change))
    assert warning not in words_of(write_page(folder))


def test_the_settings_give_both_lengths_of_chain_and_the_whole_config_is_saved(folder):
    config = CONFIG | {"input": ["/a <b>/{x}: ü.tsv"]}
    words = words_of(write_page(folder, config=config))
    assert "figures and tables 4 chains of 100,000 sweeps, 20,000 of them burn-in" in words
    assert "experiments 4 chains of 3,000 sweeps, 1,500 of them burn-in" in words
    saved = (folder / "config_used.yaml").read_text(encoding="utf-8")
    assert yaml.safe_load(saved) == config
    assert " ".join(saved.split()) in words


def test_our_checks_stand_apart_and_a_synthetic_cohort_refutes_nothing(tmp_path):
    failing = Finding("Scenarios", "Asso does better in Scenario 2", "", "no", FAILS, "Scenario 2")
    write_results(tmp_path, [failing, Finding(OUR_CHECK, "It converges", "", "yes", HOLDS, "All")])
    papers, _, ours = words_of(write_page(tmp_path, synthetic=True)).partition("Our own checks")
    assert "It converges" in ours and "It converges" not in papers
    assert "better than Asso and GreConD+" in papers
    assert papers.count("cannot refute") == 2
    assert "cannot refute" not in words_of(write_page(tmp_path))


def test_the_page_names_the_commit_of_a_clone_and_how_to_install_it(folder, tmp_path, monkeypatch):
    git = ["git", "-C", tmp_path, "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for arguments in (["init"], ["commit", "--allow-empty", "--message", "Start"]):
        subprocess.run([*git, *arguments], check=True, capture_output=True)
    [head] = (path.read_text().strip() for path in tmp_path.glob(".git/refs/heads/*"))
    monkeypatch.setattr(provenance, "HOME", tmp_path)
    assert f"git checkout {head} pip install" in words_of(write_page(folder))
