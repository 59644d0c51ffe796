"""What Snakemake and its jobs tell the launcher: one line each, among their other messages."""

import json
import os
import sys
from typing import Any

from bbmf.base.failures import Explanation

# The launcher sets this variable, and each event's line starts with its name.
LISTENING = "BBMF_EVENT"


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


def tell_failure(explanation: Explanation) -> None:
    tell("failure", **explanation._asdict())
