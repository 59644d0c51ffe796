"""Start bbmf as a user does, and look at what it leaves."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest

from bbmf.model.planted import planted

ROOT = Path(__file__).resolve().parent.parent
# CI names the program of an installed wheel here.
_INSTALLED = os.environ.get("BBMF_TEST_COMMAND")
BBMF = [_INSTALLED] if _INSTALLED else [sys.executable, "-m", "bbmf"]
# The Python beside it, for which the kernels have been compiled.
PYTHON = str(Path(_INSTALLED).with_name("python")) if _INSTALLED else sys.executable
# BBMF_TEST_THOROUGH=1 adds more kills, and the tests that take minutes.
THOROUGH = bool(os.environ.get("BBMF_TEST_THOROUGH"))
thorough = pytest.mark.skipif(not THOROUGH, reason="takes minutes; set BBMF_TEST_THOROUGH=1")
SHORT = [
    "--refits",
    "0",
    "--model",
    "paper",
    "--rank",
    "2",
    "--chains",
    "2",
    "--sweeps",
    "400",
    "--burn-in",
    "100",
]
# Several stretches of sweeps, so that a held chain is unfinished, with few draws to summarise.
LONG = ["--rank", "2", "--sweeps", "40000", "--burn-in", "39000"]
OFTEN = {"BBMF_CHECKPOINT_SECONDS": "0.1"}


class Hold:
    """Keeps the chains of a command that is given `environment` from ending, until released."""

    def __init__(self, folder):
        self._gate = Path(tempfile.mkdtemp(dir=folder), "gate")
        self._gate.touch()
        hook = ROOT / "tests" / "holding"
        self.environment = {"PYTHONPATH": str(hook), "BBMF_TEST_GATE": str(self._gate)}

    def pids(self):
        """Of the processes whose chains have come to the hold."""
        return [int(path.name.removeprefix("held-")) for path in self._gate.parent.glob("held-*")]

    def release(self):
        self._gate.unlink()


@contextmanager
def started(*arguments, program=BBMF, cwd=None, **environment):
    """The command, running outside the checkout with a home that not even root can write to."""
    personal = ("XDG_", "SNAKEMAKE_")
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(personal)}
    with tempfile.TemporaryFile("w+") as output:
        process = subprocess.Popen(
            [*program, *map(str, arguments)],
            cwd=cwd or tempfile.gettempdir(),
            env={**inherited, "HOME": "/dev/null/home", **environment},
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.STDOUT,
            start_new_session=True,
        )
        process.said = lambda: os.pread(output.fileno(), 1 << 24, 0).decode()
        try:
            yield process
        finally:
            if process.poll() is None:
                kill_with_descendants(process)
                process.wait()


def finish(process, status=0):
    """What the command said, once it has ended with `status` and no traceback."""
    process.wait(1800)
    assert process.returncode == status, process.said()
    assert "Traceback" not in process.said(), process.said()
    return process.said()


def bbmf(*arguments, status=0, **how):
    with started(*arguments, **how) as process:
        return finish(process, status)


def jobs_due(said):
    """The table of job counts that Snakemake prints."""
    rows = said.split("Job stats:")[1].split("total")[0].splitlines()[3:]
    return {name: int(count) for name, count in map(str.split, rows)}


def wait_until(condition, process):
    while not (found := condition()):
        assert process.poll() is None, f"it ended too soon:\n{process.said()}"
        time.sleep(0.05)
    return found


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


def kill_with_descendants(process):
    """As when a machine goes down: none of them gets a chance to tidy up."""
    family = [psutil.Process(process.pid)]
    for member in family:  # each is held still before its children are listed
        with suppress(psutil.NoSuchProcess):
            member.suspend()
            family += member.children()
    for member in family:
        with suppress(psutil.NoSuchProcess):
            member.kill()


def eventually(condition):
    """Whether the condition comes true, given far more time than a loaded machine needs."""
    deadline = time.monotonic() + 120
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.1)
    return condition()


def visible(folder, pattern="*"):
    """The content of each file that a user sees in `folder`."""
    paths = {path.relative_to(folder): path for path in folder.rglob(pattern) if path.is_file()}
    return {str(n): path.read_bytes() for n, path in paths.items() if ".bbmf" not in n.parts}


def tables(folder):
    found = visible(folder, "*.tsv")
    assert found, f"no tables in {folder}"
    return found


def checkpoints(folder):
    return sorted(folder.glob(".bbmf/**/checkpoints/[!.]*"))


def write_matrix(path, seed=1, samples=40, features=20):
    """A synthetic matrix with two planted factors."""
    X, _ = planted(samples, features, 2, seed, W_density=0.4, H_density=0.4)
    rows = ["\t".join(["sample", *(f"event{g}" for g in range(features))])]
    rows += ["\t".join([f"S{k}", *map(str, row.astype(int))]) for k, row in enumerate(X)]
    path.write_text("\n".join(rows) + "\n")
    return path


def private_mounts():
    """The start of a command line that runs a shell script which may mount what it likes."""
    unshare = ["unshare", "--map-root-user", "--mount"]
    if not shutil.which("unshare") or subprocess.run([*unshare, "true"]).returncode:
        pytest.skip("this machine allows no mount namespace")
    return [*unshare, "sh", "-c"]
