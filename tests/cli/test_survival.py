"""`bbmf fit` and `bbmf run` against Ctrl-C, kill -9, and disks that cannot be written."""

import os
import random
import re
import shutil
import signal
import subprocess
import time
from contextlib import suppress

import psutil
import pytest

from tests.commands import (
    BBMF,
    SHORT,
    THOROUGH,
    bbmf,
    checkpoints,
    finish,
    is_alive,
    private_mounts,
    started,
    tables,
    visible,
    wait_until,
    write_matrix,
)

pytestmark = pytest.mark.xdist_group("survival")

LONG = ["--rank", "2", "--chains", "2", "--sweeps", "60000", "--threads", "1"]
OFTEN = {"BBMF_CHECKPOINT_SECONDS": "0.2"}
KILLS = 20 if THOROUGH else 2
commands = pytest.mark.parametrize("command", ["fit", "run"])


@pytest.fixture(scope="module")
def matrix(tmp_path_factory):
    return write_matrix(tmp_path_factory.mktemp("input") / "matrix.tsv")


@pytest.fixture(scope="module")
def undisturbed(matrix):
    bbmf("fit", matrix, "--out", matrix.with_name("undisturbed"), *LONG)
    return matrix.with_name("undisturbed")


def fit_in(out, command):
    return out / "fit" if command == "run" else out


def kill_at_random(arguments, out, dice):
    """Kill the command's first process, or its whole group, at some moment of its work."""
    with started(*arguments, **OFTEN) as process:
        with suppress(subprocess.TimeoutExpired):
            process.wait(dice.uniform(0.5, 4 if arguments[0] == "fit" else 12))
        if process.poll() is None:
            dice.choice([os.kill, os.killpg])(process.pid, signal.SIGKILL)
        assert process.wait() in (0, -signal.SIGKILL), process.said()
        return process.returncode != 0


@commands
def test_after_kills_and_ctrl_c_the_same_command_gives_the_same_tables(
    tmp_path, matrix, undisturbed, command
):
    out, dice, kills = tmp_path / "out", random.Random(1), 0
    arguments = [command, matrix, "--out", out, *LONG]

    with started(*arguments, **OFTEN) as process:
        wait_until(lambda: checkpoints(out), process)
        children = psutil.Process(process.pid).children(recursive=True)
        process.send_signal(signal.SIGINT)
        assert "Run the same command again" in finish(process, status=1)
    psutil.wait_procs(children, timeout=0.2)
    assert not any(map(is_alive, children))
    assert visible(out) == {}

    while kills < KILLS:
        was_killed = kill_at_random(arguments, out, dice)
        kills += was_killed
        if (fit_in(out, command) / "summary.json").exists():
            assert tables(fit_in(out, command)) == tables(undisturbed)
        if not was_killed:
            shutil.rmtree(out)

    bbmf(*arguments)
    assert tables(fit_in(out, command)) == tables(undisturbed)
    assert not checkpoints(out)
    assert not list(out.rglob("*.bbmf-partial"))


def stop_fit_midway(matrix, out):
    """SIGTERM comes long before a checkpoint is due, so only the signal can cause one."""
    arguments = ["fit", matrix, "--out", out, *LONG]
    with started(*arguments, **OFTEN) as process:
        [checkpoint, *_] = wait_until(lambda: checkpoints(out), process)
    earlier = checkpoint.read_bytes()
    with started(*arguments) as process:
        wait_until(lambda: "resumes" in process.said(), process)
        process.terminate()
        finish(process, status=1)
    assert checkpoint.read_bytes() != earlier
    return checkpoint


def test_a_damaged_checkpoint_is_reported_and_costs_only_time(tmp_path, matrix, undisturbed):
    checkpoint = stop_fit_midway(matrix, tmp_path)
    checkpoint.write_bytes(checkpoint.read_bytes()[:1000])
    assert re.search("checkpoint .* is damaged", bbmf("fit", matrix, "--out", tmp_path, *LONG))
    assert tables(tmp_path) == tables(undisturbed)


def test_nothing_outlives_a_killed_launcher(tmp_path, matrix):
    with started("run", matrix, "--out", tmp_path, *LONG, **OFTEN) as process:
        wait_until(lambda: checkpoints(tmp_path), process)
        children = psutil.Process(process.pid).children(recursive=True)
        process.kill()
    assert len(children) >= 2
    deadline = time.monotonic() + 30
    while any(map(is_alive, children)):
        assert time.monotonic() < deadline
        time.sleep(0.1)
    assert not list(tmp_path.rglob("chain_2.npz"))


@commands
@pytest.mark.parametrize(
    ("options", "message"),
    [("size={room}k", "No space left on device"), ("ro", "Read-only file system")],
    ids=["full", "read-only"],
)
def test_a_disk_that_cannot_be_written_is_explained_and_loses_nothing(
    tmp_path, matrix, undisturbed, command, options, message
):
    script = """
        options=$1 earlier=$2 && shift 2
        mount -t tmpfs tmpfs disk && cp -R "$earlier" disk/out && mount -o "remount,$options" disk
        "$@"
        status=$? && cp -R disk/out after && exit $status
    """
    (tmp_path / "disk").mkdir()
    used = sum(path.stat().st_blocks for path in undisturbed.rglob("*")) // 2
    program = [*private_mounts(), script, "sh", options.format(room=used + 48), undisturbed, *BBMF]
    arguments = [command, matrix, "--out", "disk/out", *SHORT]
    assert message in bbmf(*arguments, program=program, cwd=tmp_path, status=1)
    assert visible(tmp_path / "after") == visible(undisturbed)
