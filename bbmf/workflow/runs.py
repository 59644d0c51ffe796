"""One run of the workflow at a time, even if an earlier one was killed and its jobs live on."""

import atexit
import logging
import os
import shlex
import shutil
import signal
import sys
import threading
import time
from pathlib import Path

import platformdirs

from bbmf.base import files
from bbmf.base.garbage import collect_seldom
from bbmf.workflow import GRACE_SECONDS, RESULTS, events, folder, slurm, snakemake_log

# A run is named by the time of its start, which its jobs inherit in this variable.
RUN = "BBMF_RUN"
LATEST_RUN = RESULTS / folder.PRIVATE / "run"
CACHE = RESULTS / folder.PRIVATE / "cache"


def prepare(logger: logging.Logger) -> None:
    """What each Snakemake does first, be it the one that leads the run or one on a cluster node."""
    collect_seldom()
    logger.addFilter(snakemake_log.explain_errors)
    if RUN not in os.environ:
        logger.addFilter(slurm.cancel_jobs_at_exit)
    if RUN not in os.environ and events.LISTENING in os.environ:
        threading.Thread(target=_stop_with_launcher, daemon=True).start()
        logging.raiseExceptions = False  # a log that meets a full disk must not bury the real error
        logger.addFilter(snakemake_log.tell_of_jobs)
        for handler in logger.handlers:
            if not isinstance(handler, logging.FileHandler) and not events.wishes().all_messages:
                handler.addFilter(snakemake_log.is_worth_showing)
    if is_superseded():
        sys.exit("A later run has taken over this job's folder.")
    if RUN in os.environ and not _can_write_cache():
        # Many clusters mount homes read-only on their nodes, and a Slurm job step needs a cache.
        os.environ["XDG_CACHE_HOME"] = str(CACHE.absolute())
    # Snakemake starts scripts by Python's unquoted path, which a space in it would break.
    python = Path(sys.executable)
    if shlex.quote(str(python)) != str(python):
        os.environ["PATH"] = f"{python.parent}{os.pathsep}{os.environ['PATH']}"
        sys.executable = python.name


def begin() -> None:
    """Lock the results for this run, and clear away what a killed run left in them."""
    # The patience lets a run that was killed a moment ago finish dying.
    atexit.register(folder.lock(RESULTS, patience=3).release)
    os.environ[RUN] = str(time.time_ns())
    files.write_text(os.environ[RUN], LATEST_RUN)
    for partial in sorted(RESULTS.rglob(f".*{files.PARTIAL_SUFFIX}"), reverse=True):
        if partial.is_dir():
            shutil.rmtree(partial)
        partial.unlink(missing_ok=True)
    if not _can_write_cache():
        # Or matplotlib would list the machine's fonts again in every job.
        os.environ.setdefault("MPLCONFIGDIR", str(CACHE.absolute() / "matplotlib"))


def is_superseded() -> bool:
    """Only a later run counts: a shared file system may still show a node the one before."""
    try:
        return int(os.environ[RUN]) < int(LATEST_RUN.read_text())
    except (KeyError, OSError, ValueError):
        return False


def _stop_with_launcher() -> None:
    """It closes our standard input on Ctrl-C, and the system does on `kill -9`."""
    os.read(0, 1)
    os.killpg(0, signal.SIGINT)
    time.sleep(GRACE_SECONDS)
    os.killpg(0, signal.SIGKILL)


def _can_write_cache() -> bool:
    try:
        return os.access(platformdirs.user_cache_path(ensure_exists=True), os.W_OK)
    except OSError:
        return False
