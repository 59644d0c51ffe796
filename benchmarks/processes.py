"""The wall time, CPU time and peak memory of a whole command."""

import os
import signal
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from benchmarks.measurement import OutOfTime

BBMF = (sys.executable, "-m", "bbmf")
ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA")}

# A child's peak memory starts at its parent's, so the command is started from a small process.
_STOPWATCH = """
import resource, subprocess, sys, time
began = time.perf_counter()
status = subprocess.call(sys.argv[1:], stdout=sys.stderr)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(time.perf_counter() - began, used.ru_maxrss, used.ru_utime + used.ru_stime)
sys.exit(status)
"""
_BYTES_PER_UNIT = 1 if sys.platform == "darwin" else 1024


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # of the largest single process
    output: str
    cpu_seconds: float  # of all its processes


def run(
    *command: str | int | Path, limit: float = 300, environment: Mapping[str, str] | None = None
) -> Cost:
    with subprocess.Popen(
        [sys.executable, "-S", "-c", _STOPWATCH, *map(str, command)],
        env={**os.environ, **(environment or {})},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    ) as process:
        try:
            figures, output = process.communicate(timeout=limit)
        except subprocess.TimeoutExpired:
            raise OutOfTime(limit) from None
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
    if process.returncode:
        raise RuntimeError(f"{' '.join(map(str, command))} failed:\n{output}")
    seconds, peak, cpu_seconds = map(float, figures.split())
    return Cost(seconds, peak * _BYTES_PER_UNIT / 1e6, output, cpu_seconds)
