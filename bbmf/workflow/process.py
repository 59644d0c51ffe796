"""Run Snakemake as a child, pass on what it says, and turn its failure into one message."""

import json
import os
import re
import signal
import subprocess
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from bbmf.base.failures import DISK_FULL, Failure
from bbmf.workflow.job import REPORT_FAILURE
from bbmf.workflow.progress import worth_showing
from bbmf.workflow.supervisor import GRACE_SECONDS

_SYSTEM_ERROR = re.compile(r"\[Errno (?P<number>\d+)\] [^:\n]*(: '(?P<path>[^']*)')?")


def run_snakemake(arguments: list[str], folder: Path) -> bool:
    """Whether Snakemake succeeded in `folder`. A failure that can be explained is raised."""
    with subprocess.Popen(
        [sys.executable, "-P", "-m", "bbmf.workflow.supervisor", *arguments],
        cwd=folder,
        env={**os.environ, REPORT_FAILURE: "1"},
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        errors="replace",
        start_new_session=True,
    ) as snakemake:
        assert snakemake.stderr is not None
        try:
            _relay(snakemake.stderr, folder)
            return snakemake.wait() == 0
        finally:
            _stop(snakemake)


def _relay(lines: Iterable[str], folder: Path) -> None:
    for message in worth_showing(lines):
        _, reported, explanation = message.partition(f"{REPORT_FAILURE} ")
        if reported:
            raise Failure(*json.loads(explanation.splitlines()[0]))
        if error := _SYSTEM_ERROR.search(message):
            number, path = int(error["number"]), error["path"]
            if number in DISK_FULL or (path and message.startswith("Traceback")):
                raise OSError(number, os.strerror(number), str(folder / (path or "")))
        sys.stderr.write(message)


def _stop(snakemake: subprocess.Popen[str]) -> None:
    """Leave no process of its group, even if a second Ctrl-C cuts the wait short."""
    try:
        assert snakemake.stdin is not None
        snakemake.stdin.close()
        with suppress(subprocess.TimeoutExpired):
            snakemake.wait(GRACE_SECONDS)
    finally:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(snakemake.pid, signal.SIGKILL)
