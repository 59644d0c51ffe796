"""The names of a cohort's files, and a fast writer for its tables of numbers."""

from pathlib import Path

import numpy as np
import pandas as pd

from bbmf.files import atomic

TABLES = ("copy_number", "calls", "matrix", "share_gained", "share_lost", "share_covered")
RECORD = "calling.json"
FILES = (*(f"{name}.tsv" for name in (*TABLES, "qc")), RECORD)

_CELLS_AT_A_TIME = 1_000_000


def write_numbers(table: pd.DataFrame, path: Path) -> None:
    """As `files.write_table`, with all the digits that a call rests on.

    Each distinct value is formatted once: `to_csv` alone would take longer than the calling.
    """
    values, names = table.to_numpy(), list(map(_quoted, table.index.tolist()))
    step = _CELLS_AT_A_TIME // (table.shape[1] + 1) + 1
    with atomic(path) as scratch, scratch.open("w", encoding="utf-8", newline="\n") as stream:
        stream.write("\t".join(["sample", *map(_quoted, table.columns)]) + "\n")
        for first in range(0, len(values), step):
            block = values[first : first + step]
            codes, distinct = pd.factorize(block.ravel() + 0.0)  # adding 0 turns -0 into 0
            texts = ("%.13g " * len(distinct) % tuple(distinct.tolist())).split()
            cells = np.empty((len(block), block.shape[1] + 1), object)
            cells[:, 0] = names[first : first + step]
            cells[:, 1:] = np.array([*texts, "NA"], object)[codes].reshape(block.shape)
            stream.write("\n".join(map("\t".join, cells.tolist())) + "\n")


def _quoted(name: str) -> str:
    needs_quotes = '"' in name or "\t" in name or "\n" in name
    return '"' + name.replace('"', '""') + '"' if needs_quotes else name
