"""Run Snakemake as a child, pass on what it says, and turn its failure into one message."""

import json
import logging
import os
import re
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from bbmf.base.failures import Failure, killed
from bbmf.workflow import GRACE_SECONDS, RESULTS, events
from bbmf.workflow.arguments import PROFILE_VARIABLE
from bbmf.workflow.events import Wishes
from bbmf.workflow.progress import Progress

logger = logging.getLogger(__name__)

# Snakemake prints this before it has a logger.
_PROFILES_IN_USE = re.compile("Using .*profile.* for setting default")


def recorded_outputs(arguments: Sequence[str], wishes: Wishes, folder: Path) -> dict[str, bool]:
    """For each output that the target needs, whether Snakemake knows how it was made."""
    with _started([*arguments, "--summary"], wishes, folder, stdout=subprocess.PIPE) as snakemake:
        assert snakemake.stdout is not None
        rows = [line.split("\t") for line in snakemake.stdout]
    return {name: log != "-" for name, _, _, log, _, _ in (row for row in rows if len(row) == 6)}


def _started(
    arguments: Sequence[str], wishes: Wishes, folder: Path, **streams: Any
) -> subprocess.Popen[str]:
    inherited = {name: value for name, value in os.environ.items() if name != PROFILE_VARIABLE}
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "snakemake", *arguments],
        cwd=folder,
        env={**inherited, events.LISTENING: json.dumps(wishes)},
        stdin=subprocess.PIPE,
        text=True,
        errors="replace",
        start_new_session=True,
        **{"stderr": subprocess.DEVNULL, **streams},
    )


def run_snakemake(arguments: Sequence[str], wishes: Wishes, folder: Path) -> None:
    """Raises Failure unless Snakemake succeeds."""
    listener = _Listener(folder)
    with _started(arguments, wishes, folder, stderr=subprocess.PIPE) as snakemake:
        assert snakemake.stderr is not None
        # If Snakemake is killed, its jobs would hold its stream open, and so keep us listening.
        threading.Thread(target=_kill_group_after, args=(snakemake,), daemon=True).start()
        try:
            with listener.progress.shown():
                listener.listen(snakemake.stderr)
            snakemake.wait()
        finally:
            if listener.cancel_command and snakemake.returncode != 0:
                logger.info(
                    "Cancelling this run's Slurm jobs. If any is left: %s", listener.cancel_command
                )
            _stop(snakemake)
    if snakemake.returncode == -signal.SIGKILL:
        raise Failure(killed("Snakemake"))
    if snakemake.returncode:
        raise Failure(
            f"The workflow failed; its logs are in {folder / RESULTS / 'logs'}. Earlier results "
            "are untouched, and the same command will go on from where this one stopped."
        )
    if not listener.progress.planned and not wishes.all_messages:
        logger.info("Nothing to be done: no job is due.")


class _Listener:
    def __init__(self, folder: Path) -> None:
        self.progress = Progress(folder, sys.stderr)
        self.cancel_command = ""

    def listen(self, lines: Iterable[str]) -> None:
        for kind, details in map(events.heard, lines):
            match kind:
                case "message" if not _PROFILES_IN_USE.match(details["text"]):
                    self.progress.say(**details)
                case "planned":
                    self.progress.planned = details["jobs"]
                case "started":
                    self.progress.start(**details, now=time.monotonic())
                case "finished":
                    self.progress.finish(**details)
                case "failed":
                    self.progress.drop(**details)
                case "submitting":
                    self.cancel_command = details["cancel_command"]
                case "failure":
                    raise Failure(**details)


def _stop(snakemake: subprocess.Popen[str]) -> None:
    """Leave no process of its group, even if a second Ctrl-C cuts the wait short."""
    try:
        assert snakemake.stdin is not None
        snakemake.stdin.close()
        with suppress(subprocess.TimeoutExpired):
            snakemake.wait(GRACE_SECONDS)
    finally:
        _kill_group(snakemake)


def _kill_group_after(snakemake: subprocess.Popen[str]) -> None:
    snakemake.wait()
    _kill_group(snakemake)


def _kill_group(snakemake: subprocess.Popen[str]) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(snakemake.pid, signal.SIGKILL)
