"""The benchmark's bookkeeping. Nothing here is timed."""

import math
import sys
import time
from functools import partial

import numpy as np
import pandas as pd
import pytest

from benchmarks import (
    accuracy,
    biology,
    cohorts,
    greedy,
    hidden,
    least_error,
    parallel,
    processes,
    results,
)
from benchmarks.bench import Bench
from benchmarks.findings import Factor
from benchmarks.measurement import Measurement, OutOfTime, Target, Unavailable, unmeasured
from benchmarks.peers import client, latent_classes


@pytest.fixture
def peers(monkeypatch):
    for variable in ("BBMF_PEER_PYTHON", "BBMF_PEER_R_SOURCE"):
        monkeypatch.delenv(variable, raising=False)
    with client.installed_peers() as installed:
        yield installed


@pytest.fixture
def mock_peer(tmp_path, monkeypatch, peers):
    """Put a shell script in the place of the peers' Python."""

    def install(script):
        program = tmp_path / "python"
        program.write_text(f"#!/bin/sh\n{script}\n")
        program.chmod(0o755)
        monkeypatch.setenv("BBMF_PEER_PYTHON", str(program))

    return install


@pytest.mark.parametrize(
    ("value", "at_least", "target", "verdict"),
    [
        (20, False, Target("≥", 20), "met"),
        (19.99, False, Target("≥", 20), "missed"),
        (25, True, Target("≥", 20), "met"),
        (15, True, Target("≥", 20), "not settled"),
        (900, True, Target("<", 900), "missed"),
        (600, True, Target("<", 900), "not settled"),
        (math.nan, False, Target("<", 900), "not measured"),
    ],
)
def test_a_verdict_claims_no_more_than_is_known(value, at_least, target, verdict):
    assert Measurement("", "", value, "s", target, at_least=at_least).verdict == verdict


def test_a_stopped_run_bounds_a_ratio_only_as_its_numerator():
    stopped = unmeasured("", "", "µs", OutOfTime(30))
    finished = Measurement("", "", 2e6, "µs")
    assert stopped.over(finished, "").reading == "> 15"
    assert finished.over(stopped, "").verdict == "not measured"


def test_an_absent_peer_is_reported_as_absent(peers, tmp_path):
    aimed = [row for row in greedy.measure(Bench(peers, tmp_path, toy=True)) if row.target]
    assert len(aimed) == 4
    for row in aimed:
        assert row.verdict == "not measured"
        assert row.note.startswith("absent: BBMF_PEER_PYTHON")


@pytest.mark.slow
def test_published_errors_are_met_only_on_matrices_that_are_there(tmp_path, monkeypatch):
    monkeypatch.setenv("BBMF_PEER_MATRICES", str(tmp_path))
    bench = Bench(None, tmp_path, toy=True)
    (absent,) = least_error.measure(bench)
    assert (absent.verdict, "zoo.txt" in absent.note) == ("not measured", True)
    # Each factor covers one row of the diagonal; the missing cell counts for nothing.
    (tmp_path / "zoo.txt").write_text("1 0 0 0\n0 1 0 0\n0 0 1 0\n0 0 0 nan\n")
    assert [row.value for row in least_error.measure(bench)][:3] == [1, 0, 0]


def test_a_peer_that_cannot_start_says_why_and_is_tried_once(peers, mock_peer, tmp_path):
    mock_peer(f"echo tried >> '{tmp_path}/tries'; echo No module named PyBMF >&2")
    for _ in range(2):
        with pytest.raises(Unavailable, match="No module named PyBMF"):
            peers.fit("asso", np.eye(2), 1)
    assert (tmp_path / "tries").read_text() == "tried\n"


def test_a_peer_that_does_not_answer_is_stopped(peers, mock_peer, monkeypatch):
    mock_peer("echo ready; exec sleep 600")
    monkeypatch.setattr(client, "FIT_PATIENCE", 0.1)
    with pytest.raises(OutOfTime, match=r"not within 0\.1 s"):
        peers.fit("asso", np.eye(2), 1)


def test_a_command_is_stopped_at_its_limit():
    with pytest.raises(OutOfTime):
        processes.run("sleep", 600, limit=0.1)


def test_peak_memory_is_that_of_the_command_alone():
    cost = processes.run(sys.executable, "-S", "-c", "b'x' * 60_000_000")
    assert 60 < cost.megabytes < 90


def test_a_section_run_again_replaces_only_its_own_rows(tmp_path):
    for section, value in (("cores", 1.5), ("greedy", math.nan), ("cores", 1.9)):
        row = Measurement("case", "ratio", value, "×", Target("≥", 1.8))
        results.save_section(tmp_path, section, [row])
    results.write_summary(tmp_path, ["greedy", "cores", "large"], toy=False)
    table = pd.read_csv(tmp_path / "benchmarks.tsv", sep="\t", index_col="section")
    assert table["verdict"].to_dict() == {"greedy": "not measured", "cores": "met"}
    assert (tmp_path / "targets.png").exists()


def test_work_on_every_core_keeps_its_order_and_is_stopped_at_its_limit():
    assert list(parallel.results(partial(pow, 2, power) for power in range(4))) == [1, 2, 4, 8]
    with pytest.raises(OutOfTime):
        list(parallel.results([partial(time.sleep, 600)], limit=0.1))


@pytest.mark.parametrize(
    ("factor", "shown"),
    [
        ("7p_gain 7q_gain 13q_loss", True),
        ("7p_gain 7q_gain 13q_loss 1p_gain", True),
        ("7q_gain 13q_loss", False),
        ("7p_gain 7q_gain 13q_loss 1p_loss", False),
        ("7p_gain 7q_gain 13q_loss 2p_gain 2q_gain", False),
    ],
)
def test_a_pattern_needs_all_its_arms_none_of_the_others_and_few_more(factor, shown):
    assert cohorts.Pattern("", "+7 -13", "-1p", 4).is_shown_by(set(factor.split())) == shown


def test_every_word_of_a_known_pattern_names_an_arm():
    for patterns in cohorts.PATTERNS.values():
        for pattern in patterns:
            assert all(map(cohorts.events, f"{pattern.holds} {pattern.holds_none_of}".split()))


def test_only_reliable_factors_must_be_found_again_but_any_factor_may_match():
    first = [Factor(frozenset("abc")), Factor(frozenset("xy"), reliable=False)]
    second = [Factor(frozenset("abd"), reliable=False), Factor(frozenset("pq"))]
    assert biology.found_again(first, second, 0.5) == [True, False]
    assert biology.found_again(first, second, 0.7) == [False, False]


def test_a_gained_arm_is_not_lost_and_an_unmeasured_one_stays_missing():
    X = pd.DataFrame({"1p_gain": [0, 1, 0, np.nan], "1p_loss": [0, np.nan, 1, np.nan]})
    np.testing.assert_equal(latent_classes.coded(X, "0/1")[:, 1], [0, 0, 1, np.nan])
    np.testing.assert_equal(latent_classes.coded(X, "three states")[:, 0], [0, 1, 2, np.nan])


def test_chromosomes_are_hidden_whole_and_only_they_are_scored():
    X = pd.DataFrame(0.0, range(200), ["1p_gain", "1q_gain", "2p_gain", "1p_loss"])
    cells = hidden.hidden_cells(X)
    assert (cells[:, [1, 3]] == cells[:, :1]).all() and (cells[:, 0] != cells[:, 2]).any()
    assert hidden.log_loss(X, np.where(cells, 0.75, 0.1)) == pytest.approx(math.log(4))


def test_calibration_compares_each_fifths_mean_with_its_truth():
    rows = accuracy.calibration("", "", np.array([0, 0.1, 0.8, 1]), np.array([0, 0, 1, 0]))
    assert [row.value for row in rows] == pytest.approx([0.05, 0.4])
