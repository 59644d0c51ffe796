"""Start an installed peer once, and hand it one matrix after another, as serving.py describes."""

import os
import select
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from bbmf.model.factors import Factors
from benchmarks.measurement import OutOfTime, Unavailable
from benchmarks.peers.serving import MISSING, Request
from benchmarks.processes import ONE_THREAD

R_SAMPLER, LOM, PYBMF, CNSBM = "the authors' sampler", "OrMachine (lom)", "PyBMF", "cnsbm"
SAMPLERS = (R_SAMPLER, LOM)
DRIVERS = {
    R_SAMPLER: "run_authors.R",
    LOM: "run_lom.py",
    PYBMF: "run_pybmf.py",
    CNSBM: "run_cnsbm.py",
}
# A peer that takes this many seconds longer than it was asked to is stopped.
CHAIN_PATIENCE, FIT_PATIENCE = 10.0, 30.0
# For importing and compiling, which are no part of any time.
STARTING_SECONDS = 180.0
# R makes many large temporaries, and is up to a third faster if it keeps the memory.
KEEP_MEMORY = {"R_GC_MEM_GROW": "3", "MALLOC_MMAP_MAX_": "0", "MALLOC_TRIM_THRESHOLD_": str(2**33)}


class Trace(NamedTuple):
    """An entry for each sweep."""

    seconds: np.ndarray
    covered_cells: np.ndarray
    H: np.ndarray


class Peers:
    """Keeps each peer running between requests, so that it compiles only once."""

    def __init__(self, folder: Path, cleanup: ExitStack) -> None:
        self._folder, self._cleanup = folder, cleanup
        self._running: dict[str, subprocess.Popen[bytes]] = {}
        self._unusable: dict[str, Unavailable] = {}

    def chain(self, name: str, X: np.ndarray, start: Factors, **options: Any) -> Trace:
        """Sample until `sweeps` or `seconds` is reached, and for one sweep at least."""
        self._write_start(start)
        request = Request("chain", len(X), X.shape[1], len(start.H), **options)
        records = self._ask(name, X, request).reshape(-1, 2 + start.H.size)
        return Trace(records[:, 0], records[:, 1], records[:, 2:].reshape(-1, *start.H.shape) > 0)

    def fit(
        self, task: str, X: np.ndarray, rank: int, start: Factors | None = None, **options: Any
    ) -> tuple[float, Factors]:
        """The seconds that the peer of one of `bbmf.baselines` took, and its W and H."""
        if start:
            self._write_start(start)
        request = Request(task, len(X), X.shape[1], rank, **options)
        reply = self._ask(LOM if task == "ormachine" else PYBMF, X, request)
        seconds, W, H = np.split(reply, [1, 1 + len(X) * rank])
        return seconds.item(), Factors(W.reshape(-1, rank) > 0.5, H.reshape(rank, -1) > 0.5)

    def classes(self, states: np.ndarray, count: int, seed: int) -> tuple[float, float, np.ndarray]:
        """cnsbm's seconds, its ICL, and each row's class. A cell is 0, 1, 2 or NaN."""
        request = Request("classes", len(states), states.shape[1], count, seed, 0, STARTING_SECONDS)
        reply = self._ask(CNSBM, states, request)
        return reply[0], reply[1], reply[2:].astype(int)

    def _write_start(self, start: Factors) -> None:
        for letter, part in zip("WH", start, strict=True):
            part.astype(np.uint8).tofile(self._folder / f"{letter}.bin")

    def _ask(self, name: str, X: np.ndarray, request: Request) -> np.ndarray:
        if name in self._unusable:
            raise self._unusable[name]
        if name not in self._running:
            self._start(name)
        process = self._running[name]
        assert process.stdin
        np.where(np.isnan(X), MISSING, X).astype(np.uint8).tofile(self._folder / "X.bin")
        with suppress(BrokenPipeError):  # it has ended, and its log says why
            process.stdin.write(f"{' '.join(map(str, request))}\n".encode())
        patience = CHAIN_PATIENCE if request.task == "chain" else FIT_PATIENCE
        self._await_line(name, request.seconds + patience)
        return np.fromfile(self._folder / "reply.bin")

    def _await_line(self, name: str, seconds: float) -> None:
        process = self._running[name]
        assert process.stdout
        if not select.select([process.stdout], [], [], seconds)[0]:
            self._running.pop(name).kill()
            raise OutOfTime(seconds)
        if not process.stdout.readline():
            del self._running[name]
            complaint = self._log(name).read_text(errors="replace").strip().splitlines()
            raise Unavailable(f"failed with {' '.join(complaint[-2:])!r}")

    def _start(self, name: str) -> None:
        command = _command(name)
        with self._log(name).open("w") as log:
            process = subprocess.Popen(
                command,
                cwd=self._folder,
                env=os.environ | ONE_THREAD | KEEP_MEMORY | {"MPLBACKEND": "agg"},
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                bufsize=0,
            )
        self._cleanup.enter_context(process)
        self._cleanup.callback(process.kill)
        self._running[name] = process
        try:
            self._await_line(name, STARTING_SECONDS)
        except Unavailable as reason:
            self._unusable[name] = Unavailable(f"did not start: {reason}")
            raise self._unusable[name] from None

    def _log(self, name: str) -> Path:
        return self._folder / f"{DRIVERS[name]}.log"


@contextmanager
def installed_peers() -> Iterator[Peers]:
    with tempfile.TemporaryDirectory() as folder, ExitStack() as cleanup:
        yield Peers(Path(folder), cleanup)


def _command(name: str) -> list[str | Path]:
    driver = Path(__file__).absolute().with_name(DRIVERS[name])
    if name != R_SAMPLER:
        return [_program("BBMF_PEER_CNSBM" if name == CNSBM else "BBMF_PEER_PYTHON"), driver]
    source = os.environ.get("BBMF_PEER_R_SOURCE")
    if not source or not any(Path(source).glob("*.R")):
        raise Unavailable("absent: BBMF_PEER_R_SOURCE names no folder of R files")
    return [_program("BBMF_PEER_RSCRIPT", "Rscript"), driver, Path(source).absolute()]


def _program(variable: str, default: str = "") -> Path:
    found = shutil.which(os.environ.get(variable) or default)
    if not found:
        raise Unavailable(f"absent: {variable} names no program")
    return Path(found).absolute()
