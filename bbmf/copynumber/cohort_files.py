"""The names of a cohort's files, and a fast writer for its tables of numbers."""

from pathlib import Path

import numpy as np
import pandas as pd

from bbmf.base.files import atomic, quoted

TABLES = ("copy_number", "calls", "matrix", "share_gained", "share_lost", "share_covered")
RECORD = "calling.json"
FILES = (*(f"{name}.tsv" for name in (*TABLES, "qc")), RECORD)

_CELLS_AT_A_TIME = 100_000
# The text of each group of three decimals; from 1000 on, without its trailing zeros.
_DIGITS = [f"{group:03}" for group in range(1000)]
_GROUPS = np.array(_DIGITS + [digits.rstrip("0") for digits in _DIGITS], "S4")


def write_numbers(table: pd.DataFrame, path: Path) -> None:
    """As `files.write_table`, but with all nine decimals that a call can rest on.

    The text is put together by look-up: `to_csv` would take longer than all of the calling.
    """
    values = table.to_numpy()
    names = [quoted(name).encode() for name in table.index.tolist()]
    step = _CELLS_AT_A_TIME // (table.shape[1] + 1) + 1
    with atomic(path) as scratch, scratch.open("wb") as stream:
        stream.write("\t".join(["sample", *map(quoted, table.columns)]).encode() + b"\n")
        for first in range(0, len(values), step):
            rows = _rows(values[first : first + step])
            stream.write(b"".join(map(bytes.__add__, names[first : first + step], rows)))


def _rows(values: np.ndarray) -> list[bytes]:
    """Each piece of text has a fixed width, and the zero bytes that pad it go at the end."""
    whole = np.trunc(values) + 0.0  # adding 0 turns -0 into 0; only whole numbers are negative
    codes, distinct = pd.factorize(whole.ravel())
    texts = np.array([*(f"\t{number:.0f}" for number in distinct), "\tNA"], "S")
    pieces = [texts[codes]]
    rest = np.rint(np.fmax(values - whole, 0) * 1e9).astype(np.int32).ravel()
    if rest.any():
        pieces.append((rest > 0) * np.uint8(ord(".")))
    for unit in (10**6, 10**3, 1):
        if rest.any():
            group = rest // unit
            rest -= group * unit
            pieces.append(_GROUPS[group + 1000 * (rest == 0)])
    cells = np.rec.fromarrays(pieces).view(np.uint8).reshape(len(values), -1)
    lines = np.hstack([cells, np.full((len(values), 1), ord("\n"), np.uint8)])
    return lines.tobytes().translate(None, b"\0").splitlines(keepends=True)
