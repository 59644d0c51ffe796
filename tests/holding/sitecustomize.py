"""Holds each chain after its first stretch of sweeps, so that no test has to race one.

Python imports this as it starts, from the PYTHONPATH that `tests.commands.Hold` sets.
"""

import os
from itertools import count
from pathlib import Path

from bbmf.base.tasks import Control

GATE = Path(os.environ["BBMF_TEST_GATE"])
report, reports = Control.report, count()


def report_and_wait(control, steps):
    report(control, steps)
    if next(reports):  # the first report is of the sweeps in a checkpoint
        GATE.with_name(f"held-{os.getpid()}").touch()
        while GATE.exists() and not control.stop.wait(0.05):
            pass


Control.report = report_and_wait
