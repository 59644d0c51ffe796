"""What the launcher asks of the workflow, and what it is told: a line for each event."""

import json
import os
import sys
from typing import Any, NamedTuple

# The launcher puts its wishes in this variable, and each event's line starts with its name.
LISTENING = "BBMF_EVENT"


class Wishes(NamedTuple):
    """None of them changes a result. The defaults are those of plain Snakemake."""

    # Each job starts a new Python, so on one machine a fit is quicker as one job on many threads.
    one_job_per_fit: bool = False
    all_messages: bool = True
    placement: dict[str, str] = {}  # noqa: RUF012 (it is never changed)


def wishes() -> Wishes:
    return Wishes(*json.loads(os.environ.get(LISTENING, "[]")))


def tell(kind: str, **details: Any) -> None:
    if LISTENING in os.environ:
        sys.stderr.write(f"{LISTENING} {json.dumps([kind, details])}\n")


def heard(line: str) -> tuple[str, dict[str, Any]]:
    """The kind and details of a line's event. Any other line is a `message`."""
    try:
        kind, details = json.loads(line.partition(f"{LISTENING} ")[2])
    except (TypeError, ValueError):
        return "message", {"text": line}
    return kind, details
