"""Make Ctrl-C and SIGTERM end a command, whatever it is doing.

Both raise KeyboardInterrupt, which lets chains save their checkpoints. But LLVM keeps Python from
seeing a signal for seconds, and its callbacks swallow the exception, so a thread sets a deadline.
"""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from bbmf.base.failures import INTERRUPTED

# A person is waiting after Ctrl-C. Slurm allows 30 seconds after SIGTERM.
DEADLINE_SECONDS = {signal.SIGINT: 1.6, signal.SIGTERM: 20.0}


@contextmanager
def interruptible() -> Iterator[None]:
    signalled, finished = threading.Event(), threading.Event()

    def interrupt(number: int, frame: Any) -> None:
        signalled.set()
        sys.unraisablehook = lambda swallowed: None
        raise KeyboardInterrupt

    reading, writing = os.pipe()
    os.set_blocking(writing, False)
    threading.Thread(target=_enforce_deadline, args=(reading, finished), daemon=True).start()
    with ExitStack() as undo:
        undo.callback(finished.set)
        undo.callback(os.close, writing)
        undo.callback(signal.set_wakeup_fd, signal.set_wakeup_fd(writing))
        for kind in DEADLINE_SECONDS:
            undo.callback(signal.signal, kind, signal.signal(kind, interrupt))
        try:
            yield
        except Exception as error:
            # A library that is interrupted as it loads or compiles raises an error of its own.
            if signalled.is_set():
                raise KeyboardInterrupt from error
            raise


def _enforce_deadline(pipe: int, finished: threading.Event) -> None:
    with open(pipe, "rb", buffering=0) as signals:
        while received := signals.read(1):
            seconds = DEADLINE_SECONDS.get(signal.Signals(received[0]))
            if seconds and not finished.wait(seconds):
                os.write(2, f"Error: {INTERRUPTED.message}\n".encode())
                os._exit(INTERRUPTED.status)
