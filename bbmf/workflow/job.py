"""What every run of the workflow, and every script in it, does before its own work."""

import atexit
import json
import logging
import os
import shlex
import shutil
import signal
import sys
import threading
import time
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from bbmf import files, folder
from bbmf.failures import explain
from bbmf.workflow import RESULTS

# Set by the launcher. A job then reports a failure on one line, as this name and JSON.
REPORT_FAILURE = "BBMF_FAILURE"
CURRENT_RUN = RESULTS / folder.PRIVATE / "run"


def begin_run() -> None:
    """Lock the results for this run, and clear away what a killed run left in them."""
    # The patience lets a run that was killed a moment ago finish dying.
    atexit.register(folder.lock(RESULTS, patience=3).release)
    files.write_text(uuid.uuid4().hex, CURRENT_RUN)
    for partial in sorted(RESULTS.rglob(f".*{files.PARTIAL_SUFFIX}"), reverse=True):
        if partial.is_dir():
            shutil.rmtree(partial)
        partial.unlink(missing_ok=True)
    if not os.access(os.environ.get("HOME", ""), os.W_OK):
        # Or matplotlib would list the machine's fonts again in every job.
        os.environ.setdefault("MPLCONFIGDIR", str(CURRENT_RUN.with_name("matplotlib").absolute()))


def make_python_safe_for_shells() -> None:
    """Snakemake starts scripts by Python's unquoted path, which a space in it would break."""
    python = Path(sys.executable)
    if shlex.quote(str(python)) != str(python):
        os.environ["PATH"] = f"{python.parent}{os.pathsep}{os.environ['PATH']}"
        sys.executable = python.name


@contextmanager
def job(snakemake: Any, show: str | None = None) -> Iterator[None]:
    """Send messages to the rule's log, and end without a traceback unless the fault is ours.

    The messages of the package named in `show` reach the terminal too.
    """
    logger = logging.getLogger("bbmf")
    if show:
        logging.getLogger(show).addHandler(logging.StreamHandler())
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    threading.Thread(target=_exit_when_superseded, daemon=True).start()
    try:
        _log_to(snakemake.log[0], logger)
        yield
    except (Exception, KeyboardInterrupt) as error:
        explanation = explain(error)
        if explanation is None:
            logger.exception("The job failed.")
            raise
        logger.error(explanation.message)
        if REPORT_FAILURE in os.environ and not isinstance(error, KeyboardInterrupt):
            print(REPORT_FAILURE, json.dumps(explanation), file=sys.stderr)
        else:
            print(f"Error: {explanation.message}", file=sys.stderr)
        sys.exit(explanation.status)


def folder_of(paths: Sequence[str]) -> Path | None:
    """The folder that a rule's list of files shares, or None if the list is empty."""
    return Path(paths[0]).parent if paths else None


def _log_to(path: str, logger: logging.Logger) -> None:
    handler = logging.FileHandler(path, encoding="utf-8")
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    logging.raiseExceptions = False  # a log that meets a full disk must not bury the real error
    logging.captureWarnings(True)
    for source in (logger, logging.getLogger("py.warnings")):
        source.addHandler(handler)
        source.propagate = False
    logger.setLevel(logging.INFO)


def _exit_when_superseded() -> None:
    """A job that outlives a killed Snakemake must not write into the next run's results."""
    mine = None
    while True:
        with suppress(OSError):
            current = CURRENT_RUN.read_text()
            mine = mine or current
            if current != mine:
                os._exit(1)
        time.sleep(0.5)
