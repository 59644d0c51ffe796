"""What every script of the workflow does around its own work."""

import logging
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from bbmf.base import files, tasks
from bbmf.base.failures import explain, writing_to
from bbmf.base.garbage import collect_seldom
from bbmf.workflow import events, receipts, runs
from bbmf.workflow.progress import REFRESH_SECONDS, share_file


@contextmanager
def job(snakemake: Any, show: str | None = None) -> Iterator[None]:
    """Send messages to the rule's log, and end without a traceback unless the fault is ours.

    The messages of the package named in `show` reach the terminal too.
    """
    collect_seldom()
    logger = logging.getLogger("bbmf")
    if show:
        logging.getLogger(show).addHandler(logging.StreamHandler())
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    threading.Thread(target=_exit_when_superseded, daemon=True).start()
    try:
        _log_to(snakemake.log[0], logger)
        with writing_to(Path.cwd()), _sharing_progress(share_file(snakemake.log[0])):
            yield
            if contents := snakemake.output.get("contents"):
                paths = {*snakemake.input, *snakemake.output} - {contents}
                files.write_json({path: files.sha256(path) for path in sorted(paths)}, contents)
            receipts.write(snakemake.output)
    except (Exception, KeyboardInterrupt) as error:
        explanation = explain(error)
        if explanation is None:
            logger.exception("The job failed.")
            raise
        logger.error(explanation.message)
        if not isinstance(error, KeyboardInterrupt):
            events.tell("failure", **explanation._asdict())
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


@contextmanager
def _sharing_progress(path: Path) -> Iterator[None]:
    written = time.monotonic()

    def share(state: str) -> None:
        nonlocal written
        if time.monotonic() - written >= REFRESH_SECONDS:
            with suppress(OSError):
                files.write_text(state, path)
            written = time.monotonic()

    tasks.observers.append(share)
    try:
        yield
    finally:
        with suppress(OSError):
            path.unlink()


def _exit_when_superseded() -> None:
    """A job that outlives a killed Snakemake must not write into the next run's results."""
    while not runs.is_superseded():
        time.sleep(0.5)
    os._exit(1)
