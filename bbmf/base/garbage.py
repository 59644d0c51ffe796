"""Python's garbage collector, in a process that lasts seconds."""

import atexit
import gc


def collect_seldom() -> None:
    """Searching the lasting objects of numba and pandas would take a fifth of a short job."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
