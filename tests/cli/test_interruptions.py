"""`bbmf fit` and `bbmf run` against Ctrl-C, kill -9, and disks that cannot be written."""

import os
import random
import re
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress
from types import SimpleNamespace

import psutil
import pytest

from tests.commands import (
    BBMF,
    LONG,
    OFTEN,
    SHORT,
    THOROUGH,
    Hold,
    bbmf,
    checkpoints,
    eventually,
    finish,
    is_alive,
    kill_with_descendants,
    private_mounts,
    started,
    tables,
    visible,
    wait_until,
    write_matrix,
)
from tests.promises import FIT_OUTPUTS, RUN_OUTPUTS

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("survival")]

FITTING = [*LONG, "--refits", "0", "--chains", "2", "--threads", "1"]
KILLS = 20 if THOROUGH else 3
commands = pytest.mark.parametrize("command", ["fit", "run"])


@pytest.fixture(scope="module")
def matrix(tmp_path_factory):
    return write_matrix(tmp_path_factory.mktemp("input") / "matrix.tsv")


@pytest.fixture(scope="module")
def undisturbed(matrix):
    """A finished fit, and how long it takes on this machine once the sampler is compiled."""
    out = matrix.with_name("undisturbed")
    bbmf("fit", matrix, "--out", out, "--sweeps", "10")
    began = time.monotonic()
    bbmf("fit", matrix, "--out", out, *FITTING)
    return SimpleNamespace(out=out, tables=tables(out), seconds=time.monotonic() - began)


def finished_fits(out):
    return list(out.rglob("fit.npz"))


def kill_after(seconds, kill, arguments):
    """Whether the command was still at work when its time came."""
    with started(*arguments, **OFTEN) as process:
        with suppress(subprocess.TimeoutExpired):
            process.wait(seconds)
        if process.poll() is None:
            kill(process)
        assert process.wait() in (0, -signal.SIGKILL), process.said()
        print(f"{kill.__name__} after {seconds:.1f} s:", process.said().splitlines()[-1:])
        return process.returncode != 0


@commands
def test_after_ctrl_c_and_kills_the_same_command_gives_the_same_tables(
    tmp_path, matrix, undisturbed, command
):
    out, dice, kills = tmp_path / "out", random.Random(1), 0
    arguments = [command, matrix, "--out", out, *FITTING]
    fit, seal, promised, longest = {
        "fit": (out, "summary.json", FIT_OUTPUTS, undisturbed.seconds),
        "run": (out / "fit", "report.html", RUN_OUTPUTS, 2 * undisturbed.seconds),
    }[command]

    def assert_whole():
        assert visible(out).keys() == set(promised)
        assert all(png.endswith(b"IEND\xaeB`\x82") for png in visible(out, "*.png").values())
        assert tables(fit) == undisturbed.tables

    hold = Hold(tmp_path)
    with started(*arguments, **hold.environment) as process:
        wait_until(hold.pids, process)
        children = psutil.Process(process.pid).children(recursive=True)
        process.send_signal(signal.SIGINT)
        assert "Run the same command again" in finish(process, status=1)
    assert eventually(lambda: not any(map(is_alive, children)))
    assert not finished_fits(out)
    assert visible(out) == {}

    while kills < KILLS:
        kill = dice.choice([subprocess.Popen.kill, kill_with_descendants])
        kills += kill_after(dice.uniform(0.1, 1) * longest, kill, arguments)
        if (out / seal).exists():
            assert_whole()
            shutil.rmtree(out)

    bbmf(*arguments)
    assert_whole()
    assert not checkpoints(out)
    assert not list(out.rglob("*.bbmf-partial"))


@pytest.mark.parametrize("reaction", ["pass", "raise ImportError"], ids=["swallows", "disguises"])
def test_ctrl_c_stops_a_library_that_mistreats_it(reaction):
    script = f"""if True:
        import time, bbmf.cli

        @bbmf.cli.main.command()
        def stubborn():
            while True:
                try:
                    print("ready", flush=True)
                    time.sleep(1)
                except KeyboardInterrupt:
                    {reaction}

        bbmf.cli.main(["stubborn"])
    """
    with started(program=[sys.executable, "-c", script]) as process:
        wait_until(process.said, process)
        process.send_signal(signal.SIGINT)
        assert "Interrupted" in finish(process, status=1)


def stop_fit_midway(matrix, out):
    """No checkpoint is ever due, so only SIGTERM can cause one."""
    hold = Hold(out)
    environment = {**hold.environment, "BBMF_CHECKPOINT_SECONDS": "inf"}
    with started("fit", matrix, "--out", out, *FITTING, **environment) as process:
        wait_until(hold.pids, process)
        assert not checkpoints(out)
        process.terminate()
        finish(process, status=1)
    return checkpoints(out)[0]


def test_a_damaged_checkpoint_is_reported_and_costs_only_time(tmp_path, matrix, undisturbed):
    checkpoint = stop_fit_midway(matrix, tmp_path)
    checkpoint.write_bytes(checkpoint.read_bytes()[:1000])
    assert re.search("checkpoint .* is damaged", bbmf("fit", matrix, "--out", tmp_path, *FITTING))
    assert tables(tmp_path) == undisturbed.tables


def test_nothing_outlives_a_killed_launcher(tmp_path, matrix):
    hold = Hold(tmp_path)
    with started("run", matrix, "--out", tmp_path, *FITTING, **hold.environment) as process:
        wait_until(hold.pids, process)
        children = psutil.Process(process.pid).children(recursive=True)
        process.kill()
        process.wait()
    assert set(hold.pids()) < {child.pid for child in children}
    assert eventually(lambda: not any(map(is_alive, children)))
    assert not finished_fits(tmp_path)


@pytest.mark.parametrize("victim", ["A job", "Snakemake"])
def test_a_killed_process_is_put_down_to_memory(tmp_path, matrix, victim):
    hold = Hold(tmp_path)
    with started("run", matrix, "--out", tmp_path, *FITTING, **hold.environment) as process:
        [job] = wait_until(hold.pids, process)
        [snakemake] = psutil.Process(process.pid).children()
        family = snakemake.children(recursive=True)
        os.kill(job if victim == "A job" else snakemake.pid, signal.SIGKILL)
        said = finish(process, status=1)
    assert re.search(f"Error: {victim} was killed .* memory. Use fewer --threads", said)
    assert "CalledProcessError" not in said
    assert eventually(lambda: not any(map(is_alive, family)))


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
    earlier = undisturbed.out
    used = sum(path.stat().st_blocks for path in earlier.rglob("*")) // 2
    program = [*private_mounts(), script, "sh", options.format(room=used + 48), earlier, *BBMF]
    arguments = [command, matrix, "--out", "disk/out", *SHORT]
    said = bbmf(*arguments, program=program, cwd=tmp_path, status=1)
    assert re.search(f"Error: .*/disk/out.*: {message}", said), said
    assert visible(tmp_path / "after") == visible(earlier)
