"""Follow Snakemake through its logger's events. Its own log file still gets all of them."""

import logging
import signal
import sys
from collections.abc import Iterator
from subprocess import CalledProcessError
from typing import Any

from snakemake_interface_logger_plugins.common import LogEvent

from bbmf.base.errors import InputError
from bbmf.base.failures import DISK_FULL, OTHER, Explanation, explain, killed
from bbmf.workflow import events

# A process's own status, and the one that a shell gives it.
_KILLED = (-signal.SIGKILL, 128 + signal.SIGKILL)


def explain_errors(record: logging.LogRecord) -> bool:
    """A filter that puts a cure in place of a stack trace, unless the fault is bbmf's own."""
    # Snakemake logs an exception while it handles it.
    error = sys.exception() if getattr(record, "event", None) == LogEvent.ERROR else None
    if error and (explanation := _explanation(error)):
        events.tell("failure", **explanation._asdict())
        record.msg = f"Error: {explanation.message}"
    return True


def _explanation(error: BaseException) -> Explanation | None:
    for cause in _causes(error):
        if isinstance(cause, CalledProcessError) and cause.returncode in _KILLED:
            return Explanation(killed("A job"), OTHER)
        if isinstance(cause, OSError) and cause.errno in DISK_FULL:
            cause.filename = cause.filename or "."
            return explain(cause)
        if isinstance(cause, InputError):
            return explain(cause)
    return explain(error) if isinstance(error, OSError) and error.filename else None


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error:
        yield error
        error = error.__cause__ or error.__context__


def tell_of_jobs(record: Any) -> bool:
    """A filter that lets everything pass, and keeps the launcher informed."""
    match getattr(record, "event", None):
        case LogEvent.RUN_INFO:
            events.tell("planned", jobs=record.stats["total"])
        case LogEvent.JOB_INFO:
            events.tell("started", job=record.jobid, rule=record.rule_name, logs=record.log)
        case LogEvent.JOB_FINISHED:
            events.tell("finished", job=record.job_id)
        case LogEvent.JOB_ERROR:
            events.tell("failed", job=record.jobid)
    return True


def is_worth_showing(record: logging.LogRecord) -> bool:
    if record.levelno >= logging.WARNING:
        return True
    if event := getattr(record, "event", None):
        return event in (LogEvent.RUN_INFO, LogEvent.SHELLCMD, LogEvent.DEBUG_DAG)
    # A scheduler's plugin gives its jobs' numbers and logs.
    return "snakemake_executor_plugin_" in record.pathname
