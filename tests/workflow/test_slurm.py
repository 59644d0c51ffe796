"""Through a real Slurm. Run these as: .ci/private-slurm make test"""

import os
import re
import signal
import subprocess

import pytest

from tests.commands import (
    OFTEN,
    THOROUGH,
    bbmf,
    checkpoints,
    eventually,
    finish,
    started,
    tables,
    wait_until,
    write_matrix,
)

pytestmark = [
    pytest.mark.skipif(
        "BBMF_PRIVATE_SLURM" not in os.environ, reason="needs the Slurm of .ci/private-slurm"
    ),
    pytest.mark.xdist_group("slurm"),
]


def queue(*options):
    """Each job's number, partition, account, memory, time limit and comment."""
    command = ["squeue", "--noheader", "--sort", "i", "--format", "%i %P %a %m %l %k", *options]
    return [line.split() for line in subprocess.check_output(command, text=True).splitlines()]


def resumed_at(log):
    return max(map(int, re.findall(r"resumes at sweep (\d+)", log.read_text())), default=0)


def test_a_chain_resumes_after_ctrl_c_and_scancel_and_gives_the_local_tables(tmp_path):
    matrix = write_matrix(tmp_path / "matrix.tsv")
    out = tmp_path / """a "b" {c} $(touch executed)"""
    log = out / ".bbmf/run/results/logs/chain/cohort_1.log"
    # Long enough that a slow scheduler still cancels the chain twice before its end.
    fitting = ["--rank", "2", "--chains", "1", "--sweeps", "800000", "--burn-in", "798000"]
    cluster = ["--profile", "slurm", "--partition", "long", "--account", "007"]
    arguments = ["run", matrix, "--out", out, *fitting, *cluster]

    with started(*arguments, **OFTEN) as process:
        wait_until(lambda: checkpoints(out), process)
        process.send_signal(signal.SIGINT)
        finish(process, status=1)
    assert eventually(lambda: not queue("--partition", "long"))
    assert len(queue("--partition", "long", "--states", "cancelled")) == 1

    log.unlink()
    with started(*arguments) as process:
        wait_until(lambda: log.exists() and resumed_at(log), process)
        earlier, [[cancelled, *_]] = resumed_at(log), queue("--partition", "long")
        subprocess.run(["scancel", cancelled], check=True)
        assert "CANCELLED" in finish(process)

    *_, first, second = queue("--partition", "long", "--states", "all")
    assert first == [cancelled, "long", "007", "1000M", "20:00", "rule_chain_wildcards_cohort_1"]
    assert second[1:] == ["long", "007", "2000M", "40:00", "rule_chain_wildcards_cohort_1"]
    # No checkpoint was due in the second run, so only the cancellation can have saved one.
    assert resumed_at(log) > earlier
    assert not list(tmp_path.rglob("executed"))
    bbmf("fit", matrix, "--out", tmp_path / "local", *fitting)
    assert tables(out / "fit") == tables(tmp_path / "local")


@pytest.mark.skipif(not THOROUGH, reason="takes minutes; set BBMF_TEST_THOROUGH=1")
def test_the_quick_reproduction_gives_the_local_tables(quick, tmp_path):
    bbmf("reproduce", "--quick", "--out", tmp_path, "--profile", "slurm")
    assert tables(tmp_path) == tables(quick)
