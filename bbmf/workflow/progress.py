"""What the launcher shows of a run: each finished job, and the time left for slow ones."""

import shutil
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

from bbmf.base.time_left import TimeLeft

REFRESH_SECONDS = 1
_ERASE_LINE = "\r\033[K"


def share_file(log: Path | str) -> Path:
    """Where a job says how far it has come. A file reaches us from any node."""
    return Path(f"{log}.progress")


class Progress:
    """A terminal gets one line that is kept up to date. A log gets a line now and then."""

    def __init__(self, folder: Path, stream: TextIO) -> None:
        self.planned = self._finished = 0
        self._folder, self._stream = folder, stream
        self._running: dict[int, tuple[str, Path, TimeLeft]] = {}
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
            path = share_file(self._folder / next(iter(logs), rule))
            self._running[job] = rule, path, TimeLeft(now)
            with suppress(OSError):
                path.unlink()

    def finish(self, job: int) -> None:
        with self._lock:
            self._finished += 1
            rule = self._running.pop(job)[0]
            self._write(f"Step {self._finished} of {self.planned} done: {rule}\n", status="")

    def drop(self, job: int) -> None:
        with self._lock:
            self._running.pop(job, None)

    def say(self, text: str) -> None:
        with self._lock:
            self._write(text, self._status)

    def refresh(self, now: float) -> None:
        """A rule is described by the job of its own that has run the longest."""
        with self._lock:
            oldest = {job[0]: job for job in reversed(self._running.values())}
            states = {
                f"{rule}: {_read_state(path) or clock.describe(now)}": clock
                for rule, path, clock in oldest.values()
            }
            if self._stream.isatty():
                self._write("", "; ".join(states))
            else:
                self.say("".join(f"Running {s}\n" for s in states if states[s].is_due_in_log(now)))

    def _write(self, text: str, status: str) -> None:
        # A line that wrapped could not be erased.
        status = status[: shutil.get_terminal_size().columns - 1]
        self._stream.write((_ERASE_LINE if self._status else "") + text + status)
        self._stream.flush()
        self._status = status


def _read_state(path: Path) -> str:
    try:
        return path.read_text().replace(":", ",").lower()
    except (OSError, ValueError):
        return ""
