"""A peer's side of the conversation. It runs in the peer's Python, so it imports nothing of bbmf.

The peer writes a line to standard output when it has compiled its code, and after each request.
A request is one line on standard input. X.bin, and a chain's start in W.bin and H.bin, hold a byte
an entry, row by row. The reply is doubles in reply.bin: from a fit, its seconds, W and H; from a
chain, the seconds, covered cells and H of each sweep; from a block model, its seconds, its score
and each sample's class.
"""

import os
import sys
from collections.abc import Callable, Iterable, Mapping
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any, NamedTuple, get_type_hints

import numpy as np

MISSING = 9  # clear of every state


class Request(NamedTuple):
    task: str
    samples: int
    features: int
    rank: int
    seed: int = 1
    sweeps: int = 0
    seconds: float = 0
    setting: float = 0

    def read(self, letter: str) -> np.ndarray:
        rows = self.rank if letter == "H" else self.samples
        return np.fromfile(f"{letter}.bin", np.int8).reshape(rows, -1)


def serve(tasks: Mapping[str, Callable[[Request], Iterable[Any]]]) -> None:
    kinds = get_type_hints(Request).values()
    print("ready", flush=True)
    for line in sys.stdin:
        request = Request(*(kind(word) for kind, word in zip(kinds, line.split(), strict=True)))
        with Path(os.devnull).open("w") as nowhere, redirect_stdout(nowhere):
            reply = [np.ravel(part).astype(float) for part in tasks[request.task](request)]
        np.concatenate(reply).tofile("reply.bin")
        print("done", flush=True)
