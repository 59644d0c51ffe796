"""Write bbmf's own files so that none is ever seen half written, and read them back."""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

PARTIAL_SUFFIX = ".bbmf-partial"
# As text, a number takes a dozen times its memory, so a large table is written in parts.
CELLS_AT_ONCE = 250_000


@contextmanager
def atomic(path: Path | str) -> Iterator[Path]:
    """Yield a scratch path that replaces `path` only if the block finishes."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".{path.name}.{os.getpid()}{PARTIAL_SUFFIX}")
    try:
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def write_text(text: str, path: Path | str) -> None:
    with atomic(path) as scratch:
        scratch.write_text(text, encoding="utf-8")


def write_json(content: Any, path: Path | str) -> None:
    write_text(json.dumps(content, indent=2, ensure_ascii=False, allow_nan=False) + "\n", path)


def read_json(path: Path | str) -> Any:
    return json.loads(Path(path).read_text(encoding="utf-8"))


def write_table(
    table: pd.DataFrame,
    path: Path | str,
    *,
    index: bool = True,
    number: Callable[[float], str] = "{:.6g}".format,
) -> None:
    """Write a tab-separated table, with NA for missing and, by default, six significant digits."""
    rows = CELLS_AT_ONCE // max(table.shape[1], 1) + 1
    with atomic(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as stream:
        for first in range(0, max(len(table), 1), rows):
            _formatted(table.iloc[first : first + rows], number).to_csv(
                stream,
                sep="\t",
                header=first == 0,
                index=index,
                na_rep="NA",
                float_format=number,
                lineterminator="\n",
            )


def _formatted(table: pd.DataFrame, number: Callable[[float], str]) -> pd.DataFrame:
    """Formatting each distinct number once is several times quicker than `float_format`."""
    import numpy as np
    import pandas as pd

    if not table.size or set(table.dtypes) != {np.dtype(float)}:
        return table
    codes, numbers = pd.factorize(table.to_numpy().ravel())
    texts = np.array([*map(number, numbers.tolist()), "NA"], object)
    return pd.DataFrame(texts[codes].reshape(table.shape), table.index, table.columns, object)


def read_table(path: Path | str, *, index: bool = True) -> pd.DataFrame:
    """Read what `write_table` wrote. Row names stay text, even `002` or `NA`."""
    import pandas as pd

    table = pd.read_csv(
        path, sep="\t", keep_default_na=False, na_values=["NA"], index_col=0 if index else None
    )
    if index:
        names = pd.read_csv(path, sep="\t", usecols=[0], dtype=str, na_filter=False)
        table.index = pd.Index(names.iloc[:, 0])
    return table


def sha256(path: Path | str) -> str:
    with Path(path).open("rb") as content:
        return hashlib.file_digest(content, "sha256").hexdigest()
