"""Through a real Slurm. Run these as: .ci/private-slurm make test"""

import os
import re
import shutil
import signal
import subprocess

import pytest

from tests.commands import (
    LONG,
    ROOT,
    Hold,
    bbmf,
    eventually,
    finish,
    started,
    tables,
    thorough,
    wait_until,
    write_matrix,
)

pytestmark = [
    pytest.mark.skipif(
        "BBMF_PRIVATE_SLURM" not in os.environ, reason="needs the Slurm of .ci/private-slurm"
    ),
    pytest.mark.slow,
    pytest.mark.xdist_group("slurm"),
]


def queue(*options):
    """Each job's number, partition, account, memory, time limit and comment."""
    command = ["squeue", "--noheader", "--sort", "i", "--format", "%i %P %a %m %l %k", *options]
    return [line.split() for line in subprocess.check_output(command, text=True).splitlines()]


def resumed_at(log):
    return max(map(int, re.findall(r"resumes at sweep (\d+)", log.read_text())), default=0)


def slow_slurm(folder):
    """A PATH on which squeue and scancel wait for as long as the file `busy` is there."""
    folder.mkdir()
    for name in ("squeue", "scancel"):
        (folder / name).write_text(f"""#!/bin/sh
            while [ -e '{folder}/busy' ]; do touch '{folder}/{name} waits'; sleep 0.1; done
            exec {shutil.which(name)} "$@"
        """)
        (folder / name).chmod(0o755)
    return f"{folder}:{os.environ['PATH']}"


def test_a_chain_resumes_after_ctrl_c_and_scancel_and_gives_the_local_tables(tmp_path):
    matrix = write_matrix(tmp_path / "matrix.tsv")
    out = tmp_path / """a "b" {c} $(touch executed)"""
    log = out / ".bbmf/run/results/logs/chain/cohort_1.log"
    fitting = [*LONG, "--chains", "1", "--refits", "0"]
    arguments = ["run", matrix, "--out", out, *fitting, "--partition", "long"]
    hold, slow = Hold(tmp_path), tmp_path / "slow"
    environment = {**hold.environment, "BBMF_CHECKPOINT_SECONDS": "inf", "PATH": slow_slurm(slow)}

    typed = ["--profile", "slurm", "--account", "a", "--", "--default-resources"]
    with started(*arguments, *typed, "mem_mb_per_cpu=700", **environment) as process:
        wait_until(hold.pids, process)
        (slow / "busy").touch()
        wait_until((slow / "squeue waits").exists, process)
        process.send_signal(signal.SIGINT)
        said = finish(process, status=1)
    [[name, account, memory]] = queue("--partition", "long", "--format", "%j %a %m")
    assert (account, memory) == ("a", "700M")
    assert f"If any is left: scancel --name {name}\n" in said
    (slow / "busy").unlink()
    assert eventually(lambda: not queue("--partition", "long"))
    assert len(queue("--partition", "long", "--states", "cancelled")) == 1

    profile = tmp_path / "profile.yaml"
    ours = (ROOT / "workflow/profiles/slurm/config.yaml").read_text()
    profile.write_text(ours + "default-resources: {slurm_account: '007', slurm_partition: main}")
    with started(*arguments, **environment, SNAKEMAKE_PROFILE=str(profile)) as process:
        wait_until(lambda: len(hold.pids()) == 2, process)
        earlier, [[cancelled, *_]] = resumed_at(log), queue("--partition", "long")
        subprocess.run(["scancel", cancelled], check=True)
        wait_until(lambda: len(hold.pids()) == 3, process)
        hold.release()
        said = finish(process)
    assert "CANCELLED" in said
    assert "from SNAKEMAKE_PROFILE" in said

    *_, first, second = queue("--partition", "long", "--states", "all")
    assert first == [cancelled, "long", "007", "1000M", "20:00", "rule_chain_wildcards_cohort_1"]
    assert second[1:] == ["long", "007", "2000M", "40:00", "rule_chain_wildcards_cohort_1"]
    # No checkpoint was ever due, so only the cancellations can have saved them.
    assert resumed_at(log) > earlier > 0
    assert not list(tmp_path.rglob("executed"))
    bbmf("fit", matrix, "--out", tmp_path / "local", *fitting)
    assert tables(out / "fit") == tables(tmp_path / "local")


@thorough
def test_refits_are_cluster_jobs_and_give_the_local_tables(tmp_path):
    matrix = write_matrix(tmp_path / "matrix.tsv")
    fitting = ["--rank", "2", "--sweeps", "400", "--chains", "1", "--refits", "2"]
    cluster = ["--profile", "slurm", "--partition", "main", "--account", "refits"]
    bbmf("run", matrix, "--out", tmp_path / "run", *fitting, *cluster)
    jobs = queue("--account", "refits", "--states", "all")
    assert sum(comment.startswith("rule_refit") for *_, comment in jobs) == 2
    bbmf("fit", matrix, "--out", tmp_path / "local", *fitting)
    assert tables(tmp_path / "run/fit") == tables(tmp_path / "local")


def test_a_run_finishes_where_squeue_has_forgotten_its_job(tmp_path):
    scripts = {
        "scontrol": "echo 'MinJobAge = 60 sec'",
        "squeue": "exit 0",
        "sacct": f"{shutil.which('squeue')} --noheader --states all --format '%i|%T'",
    }
    for name, script in scripts.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)
    arguments = ["run", write_matrix(tmp_path / "matrix.tsv"), "--out", tmp_path / "out"]
    arguments += ["--profile", "slurm", "--partition", "main", "--account", "forgetful"]
    path = f"{tmp_path}:{os.environ['PATH']}"
    with started(*arguments, "--", "--until", "compile_kernels", PATH=path) as process:
        assert eventually(lambda: process.poll() is not None)
        assert "done: compile_kernels" in finish(process)


@thorough
def test_the_quick_reproduction_gives_the_local_tables(quick, tmp_path):
    bbmf("reproduce", "--quick", "--out", tmp_path, "--profile", "slurm")
    assert tables(tmp_path) == tables(quick)
