"""Cancel a run's Slurm jobs when Snakemake ends, however it ends.

Snakemake's own attempt misses the jobs whose status it is asking for at that moment, and dies with
it. So a shell in a session of its own waits for Snakemake's end, and cancels them by their name.
"""

import shlex
import subprocess
from typing import Any

from bbmf.workflow import events

_watchers: list[subprocess.Popen[bytes]] = []


def cancel_jobs_at_exit(workflow: Any) -> None:
    # The Slurm executor gives all of a run's jobs one name, which no other job has.
    name = getattr(workflow.scheduler._executor, "run_uuid", None)
    if not name or not type(workflow.scheduler._executor).__module__.endswith("_slurm"):
        return
    command = shlex.join(["scancel", "--name", name])
    watcher = subprocess.Popen(
        ["sh", "-c", f"read -r success || exec {command}"],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )
    _watchers.append(watcher)
    events.tell("submitting", cancel_command=command)


def stand_down() -> None:
    """A run that succeeded has no job left."""
    while _watchers:
        _watchers.pop().communicate(b"success\n")
