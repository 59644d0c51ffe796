"""Run long tasks on threads, with one progress bar, and stop them cleanly on a signal."""

import logging
import os
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

from threadpoolctl import threadpool_limits
from tqdm import tqdm

from bbmf.base.limits import whole_number
from bbmf.base.time_left import TimeLeft

logger = logging.getLogger(__name__)

T = TypeVar("T")
# Each is told how far the tasks have come, whenever one of them reports.
observers: list[Callable[[str], None]] = []


class Stopped(Exception):
    """Raised in a task that was asked to stop."""


class Control:
    """What a task is given: its share of the threads, a way to report, and a request to stop."""

    def __init__(self, threads: int, bar: Any, label: str, total: int) -> None:
        self.threads = threads
        self.stop = threading.Event()
        self._bar, self._lock = bar, threading.Lock()
        self._label, self._done, self._total = label, 0, max(total, 1)
        self._time_left = TimeLeft(time.monotonic())

    def report(self, steps: int) -> None:
        with self._lock:
            self._bar.update(steps)
            self._done += steps
            self._time_left.advance(self._done / self._total, now := time.monotonic())
            state = f"{self._label}: {self._time_left.describe(now)}"
            if self._bar.disable and self._time_left.is_due_in_log(now):
                logger.info(state)
            for observer in observers:
                observer(state)


def thread_count(threads: int | None) -> int:
    """`threads`, checked, or else the processors that this process may use."""
    if threads is not None:
        return whole_number("threads", threads, 1, 4096)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_tasks(
    tasks: Sequence[Callable[[Control], T]],
    threads: int,
    label: str,
    sweeps: int,
    meanwhile: Callable[[], object] | None = None,
) -> list[T]:
    """The tasks' results, in order. `sweeps` is the total that they will report.

    This thread calls `meanwhile` while it would otherwise wait.
    """
    workers = min(threads, len(tasks))
    bar = tqdm(total=sweeps, desc=label, unit="sweep", unit_scale=True, disable=None, leave=False)
    control = Control(threads // workers, bar, label, sweeps)
    # The cores are all taken, so BLAS must not start threads of its own.
    with bar, threadpool_limits(1), ThreadPoolExecutor(workers) as pool:
        try:
            results = pool.map(lambda task: task(control), tasks)
            if meanwhile and threads > 1:
                meanwhile()
            return list(results)
        finally:
            control.stop.set()
