"""Through a real Slurm. Run these as: .ci/private-slurm make test"""

import os
import re
import subprocess

import pytest

from tests.commands import (
    THOROUGH,
    bbmf,
    checkpoints,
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


def test_a_cancelled_chain_is_retried_resumes_and_gives_the_local_tables(tmp_path):
    matrix = write_matrix(tmp_path / "matrix.tsv")
    out = tmp_path / """it's "a" {b} $(touch executed)"""
    fitting = ["--rank", "2", "--chains", "1", "--sweeps", "200000"]
    cluster = ["--profile", "slurm", "--partition", "long", "--account", "007"]
    often = {"BBMF_CHECKPOINT_SECONDS": "0.2"}
    with started("run", matrix, "--out", out, *fitting, *cluster, **often) as process:
        wait_until(lambda: checkpoints(out), process)
        [[running, *_]] = queue()
        subprocess.run(["scancel", running], check=True)
        finish(process)

    first, second = (job for job in queue("--states", "all") if int(job[0]) >= int(running))
    assert first[1:] == ["long", "007", "1000M", "20:00", "rule_chain_wildcards_cohort_1"]
    assert second[1:] == ["long", "007", "2000M", "40:00", "rule_chain_wildcards_cohort_1"]
    log = (out / ".bbmf/run/results/logs/chain/cohort_1.log").read_text()
    assert re.search(r"resumes at sweep [1-9]", log)
    assert not list(tmp_path.rglob("executed"))
    bbmf("fit", matrix, "--out", tmp_path / "local", *fitting)
    assert tables(out / "fit") == tables(tmp_path / "local")


@pytest.mark.skipif(not THOROUGH, reason="takes minutes; set BBMF_TEST_THOROUGH=1")
def test_the_quick_reproduction_gives_the_local_tables(quick, tmp_path):
    bbmf("reproduce", "--quick", "--out", tmp_path, "--profile", "slurm")
    assert tables(tmp_path) == tables(quick)
