"""What Slurm's executor needs help with: how to ask after jobs, and cancelling all of them."""

import logging
import re
import shlex
import subprocess
import sys
from functools import cache

from bbmf.workflow import events

# The executor asks after its jobs ever more seldom, down to once in this many seconds.
LONGEST_GAP = 180
_watchers: list[subprocess.Popen[bytes]] = []


@cache
def status_command() -> str:
    """`squeue` needs no accounting, but forgets a job MinJobAge seconds after it has ended."""
    age = re.search(r"^MinJobAge\s*=\s*(\d+)", _answer("scontrol show config") or "", re.M)
    if age and not 0 < int(age[1]) <= LONGEST_GAP:
        return "squeue"
    if _answer("sacct --noheader --starttime now") is not None:
        return "sacct"
    if age:
        print(
            f"Warning: Slurm keeps no accounts here and forgets a job after {age[1]} s, so the end "
            "of a long one can be missed. If this run stalls, press Ctrl-C and run it again, or "
            "submit it as one job without --profile (docs/cluster.md).",
            file=sys.stderr,
        )
    return "squeue"


def _answer(command: str) -> str | None:
    try:
        return subprocess.check_output(
            command.split(), stderr=subprocess.DEVNULL, text=True, timeout=30
        )
    except (OSError, subprocess.SubprocessError):
        return None


def cancel_jobs_at_exit(record: logging.LogRecord) -> bool:
    """A filter that waits for the executor to announce the name that all of a run's jobs share.

    Snakemake's own attempt to cancel misses the jobs whose status it is asking for at that moment,
    and dies with it. So a shell in a session of its own waits for Snakemake's end, and does it.
    """
    if name := re.fullmatch(r"SLURM run ID: (\S+)", str(record.msg)):
        command = shlex.join(["scancel", "--name", name[1]])
        watcher = subprocess.Popen(
            ["sh", "-c", f"read -r success || exec {command}"],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        _watchers.append(watcher)
        events.tell("submitting", cancel_command=command)
    return True


def stand_down() -> None:
    """A run that succeeded has no job left."""
    while _watchers:
        _watchers.pop().communicate(b"success\n")
