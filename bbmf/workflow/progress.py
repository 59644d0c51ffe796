"""What the launcher shows of Snakemake's output. Snakemake's own log keeps all of it."""

import re
from collections.abc import Iterable, Iterator

_CHATTER = re.compile(
    r"""
    $
    | \[\w{3}\ \w{3}\ .*\]$  # the time
    | (local)?rule\ \w+:$  # each job's files, as it starts
    | (Assuming\ unrestricted|Building\ DAG|Cleaning\ up\ SLURM|Complete\ log|Conda\ environments
      |Elapsed\ time|Execute\ \d|Loading\ script|Provided\ |Rules\ claiming|Select\ jobs
      |Touching\ output|Using\ (shell|profile|workflow))
    """,
    re.VERBOSE,
)
_FINISHED = re.compile(r"Finished jobid: \d+ \(Rule: (\w+)\)")
_PROGRESS = re.compile(r"(\d+ of \d+) steps")


def worth_showing(lines: Iterable[str]) -> Iterator[str]:
    """One line for each finished job, and whatever else is not routine."""
    rule, is_chatter = "", False
    for message in _with_whole_tracebacks(lines):
        if not (is_chatter and message.startswith("    ")):
            is_chatter = bool(_CHATTER.match(message))
        if finished := _FINISHED.match(message):
            rule = finished[1]
        elif progress := _PROGRESS.match(message):
            yield f"Step {progress[1]} done: {rule}\n"
        elif not is_chatter:
            yield message


def _with_whole_tracebacks(lines: Iterable[str]) -> Iterator[str]:
    """Each line, except that a traceback comes in one piece, since its cause is its last line."""
    held = ""
    for line in lines:
        opens = line.startswith(("Traceback (most", "--- Logging error"))
        if opens or (held and line.startswith((" ", "\n"))):
            held += line
        else:
            yield held + line
            held = ""
    yield held
