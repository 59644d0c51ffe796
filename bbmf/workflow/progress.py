"""What the launcher shows of a run: each finished job, and the time left for slow rules."""

import shutil
import threading
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

from bbmf.base.time_left import TimeLeft

REFRESH_SECONDS = 1
_ERASE_LINE = "\r\033[K"


def share_file(log: Path | str) -> Path:
    """Where a job says what share of its work is done. A file reaches us from any node."""
    return Path(f"{log}.progress")


class Progress:
    """A terminal gets one line that is kept up to date. A log gets a line now and then."""

    def __init__(self, folder: Path, stream: TextIO) -> None:
        self.planned: dict[str, int] = {}
        self._folder, self._stream = folder, stream
        self._finished: Counter[str] = Counter()
        self._running: dict[int, tuple[str, list[Path]]] = {}
        self._times_left: dict[str, TimeLeft] = {}
        self._status = ""
        self._lock = threading.RLock()

    @contextmanager
    def shown(self) -> Iterator[None]:
        over = threading.Event()

        def keep_fresh() -> None:
            while not over.wait(REFRESH_SECONDS):
                self.refresh(time.monotonic())

        thread = threading.Thread(target=keep_fresh, daemon=True)
        thread.start()
        try:
            yield
        finally:
            over.set()
            thread.join()
            self._write("", status="")

    def start(self, job: int, rule: str, logs: list[str], now: float) -> None:
        with self._lock:
            self._running[job] = rule, [share_file(self._folder / log) for log in logs[:1]]
            self._times_left.setdefault(rule, TimeLeft(now))
            for stale in self._running[job][1]:
                with suppress(OSError):
                    stale.unlink()

    def finish(self, job: int) -> None:
        with self._lock:
            rule, _ = self._running.pop(job)
            self._finished[rule] += 1
            step = f"Step {self._finished.total()} of {self.planned['total']} done: {rule}\n"
            self._write(step, status="")

    def drop(self, job: int) -> None:
        with self._lock:
            self._running.pop(job, None)

    def say(self, text: str) -> None:
        with self._lock:
            self._write(text, self._status)

    def refresh(self, now: float) -> None:
        with self._lock:
            done: dict[str, float] = {}
            for rule, paths in self._running.values():
                done[rule] = done.get(rule, self._finished[rule]) + sum(map(_read_share, paths))
            # A rule's next jobs may come much later, and the wait says nothing of their speed.
            self._times_left = {rule: self._times_left[rule] for rule in done}
            for rule, jobs in done.items():
                self._times_left[rule].advance(jobs / self.planned[rule], now)
            states = {rule: f"{rule}: {self._times_left[rule].describe(now)}" for rule in done}
            if self._stream.isatty():
                self._write("", "; ".join(states.values()))
            else:
                due = (rule for rule in states if self._times_left[rule].is_due_in_log(now))
                self.say("".join(f"Running {states[rule]}\n" for rule in due))

    def _write(self, text: str, status: str) -> None:
        # A line that wrapped could not be erased.
        status = status[: shutil.get_terminal_size().columns - 1]
        self._stream.write((_ERASE_LINE if self._status else "") + text + status)
        self._stream.flush()
        self._status = status


def _read_share(path: Path) -> float:
    try:
        return float(path.read_text())
    except (OSError, ValueError):
        return 0
