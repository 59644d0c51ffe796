"""Snakemake, in a process that stops it and all its jobs when standard input closes.

The launcher holds the other end. It closes it on Ctrl-C, and the system does on `kill -9`, so
nothing outlives the launcher.
"""

import os
import signal
import sys
import threading
import time

from bbmf.base.garbage import collect_seldom

# Long enough for chains to save a checkpoint and for Snakemake to cancel its cluster jobs.
GRACE_SECONDS = 1.4


def _stop_with_launcher() -> None:
    os.read(0, 1)
    os.killpg(os.getpid(), signal.SIGINT)
    time.sleep(GRACE_SECONDS)
    os.killpg(os.getpid(), signal.SIGKILL)


if __name__ == "__main__":
    # A shell starts background commands with Ctrl-C ignored, and children inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=_stop_with_launcher, daemon=True).start()
    collect_seldom()
    from snakemake.cli import main

    main(sys.argv[1:])
