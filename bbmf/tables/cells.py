"""Turn plain rows into labels and numbers: by pandas where it can, else cell by cell."""

import csv
import io
import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pandas as pd

from bbmf.tables.rows import Block
from bbmf.tables.vocabulary import MISSING

UNREADABLE = math.inf
_ROWS_WORTH_PANDAS = 2000
_USUAL_MISSING = ["", ".", "NA", "NaN", "nan"]
_PLAIN_NUMBERS = re.compile(r"[-+.e0-9]*")
_NUMBER = re.compile(r"[-+]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]+)?")
_GROUPED_DIGITS = re.compile(r"[1-9][0-9]{0,2}([, '][0-9]{3})+")


class Labels(NamedTuple):
    """A text column: row i holds `names[codes[i]]`."""

    codes: np.ndarray
    names: list[str]

    def texts(self) -> list[str]:
        return [self.names[code] for code in self.codes.tolist()]

    def is_repeat(self) -> np.ndarray:
        """Whether an earlier row holds the same text."""
        return pd.Index(self.codes).duplicated()


class Cells(NamedTuple):
    labels: list[Labels]
    numbers: np.ndarray  # a row for each column; NaN where missing, UNREADABLE where no number


class NumberReader(dict[str, float]):
    """Cell to number, each distinct cell worked out once."""

    def __init__(self, words: Mapping[str, float] | None = None, *, whole: bool = False) -> None:
        self.words = words or {}
        self.whole = whole

    def __missing__(self, cell: str) -> float:
        text = unicodedata.normalize("NFKC", cell).strip().replace("−", "-").casefold()
        if self.whole and _GROUPED_DIGITS.fullmatch(text):
            number = float(re.sub(r"\D", "", text))
        elif _NUMBER.fullmatch(text):
            number = float(text.replace(",", "."))
        else:
            number = math.nan if text in MISSING else self.words.get(text, UNREADABLE)
        if len(self) < 100_000:
            self[cell] = number
        return number

    def read(self, cells: Sequence[str]) -> np.ndarray:
        if _PLAIN_NUMBERS.fullmatch("".join(cells)):
            with suppress(ValueError):
                return np.fromiter(map(float, cells), float, len(cells))
        return np.fromiter(map(self.__getitem__, cells), float, len(cells))


def read_cells(
    blocks: Sequence[Block], width: int, text: Sequence[int], readers: Mapping[int, NumberReader]
) -> Cells:
    rows = sum(len(block.lines) for block in blocks)
    codes = np.empty((len(text), rows), np.int32)
    numbers = np.empty((len(readers), rows))
    names: list[dict[str, int]] = [{} for _ in text]
    start = 0
    for block in blocks:
        part = slice(start, start + len(block.lines))
        cells = _by_pandas(block, text, readers) or _by_cell(block, width, text, readers)
        numbers[:, part] = cells.numbers
        for column, (labels, known) in enumerate(zip(cells.labels, names, strict=True)):
            shared = [known.setdefault(_clean(name), len(known)) for name in labels.names]
            codes[column, part] = np.array(shared, np.int32)[labels.codes]
        start = part.stop
    return Cells(
        [Labels(row, list(known)) for row, known in zip(codes, names, strict=True)], numbers
    )


def _clean(name: str) -> str:
    """macOS stores an accent apart from its letter, which must not make a second sample."""
    return unicodedata.normalize("NFC", name.strip())


def _by_pandas(
    block: Block, text: Sequence[int], readers: Mapping[int, NumberReader]
) -> Cells | None:
    if len(block.lines) < _ROWS_WORTH_PANDAS:
        return None
    kinds = {column: int if reader.whole else float for column, reader in readers.items()}
    try:
        frame = pd.read_csv(
            io.BytesIO(block.text),
            sep=block.separator,
            decimal="," if block.separator == ";" else ".",
            header=None,
            usecols=[*text, *readers],
            dtype=dict.fromkeys(text, object) | kinds,
            keep_default_na=False,
            na_values={column: _USUAL_MISSING for column, kind in kinds.items() if kind is float},
            quoting=csv.QUOTE_NONE,
            skip_blank_lines=False,
            low_memory=False,
        )
    except (ValueError, OverflowError):
        return None
    factorized = (pd.factorize(frame[column]) for column in text)
    labels = [Labels(codes, names.tolist()) for codes, names in factorized]
    return Cells(labels, frame[list(readers)].to_numpy(float).T)


def _by_cell(
    block: Block, width: int, text: Sequence[int], readers: Mapping[int, NumberReader]
) -> Cells:
    cells = block.text.decode().replace("\n", block.separator).split(block.separator)[:-1]
    numbers = np.empty((len(readers), len(block.lines)))
    for row, (column, reader) in enumerate(readers.items()):
        numbers[row] = reader.read(cells[column::width])
    return Cells([labels_of(cells[column::width]) for column in text], numbers)


def labels_of(texts: Sequence[str]) -> Labels:
    codes = {text: code for code, text in enumerate(dict.fromkeys(texts))}
    return Labels(np.fromiter(map(codes.__getitem__, texts), np.int32, len(texts)), list(codes))
