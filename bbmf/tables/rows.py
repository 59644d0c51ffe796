"""Bring a table's rows into one plain form: no quotes, no blank lines, all of one width."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from bbmf.tables.layout import MAX_LINE_BYTES, Layout, is_comment, split_line, too_wide, usual_width

_BLOCK_BYTES = 1 << 22
_UNIT_SEPARATOR = "\x1f"  # no cell holds it: `as_text` refuses files that do
_MOST_LINES_IN_A_CELL = 50
_MOST_RAGGED_ROWS = 1000  # past these, the rest of the file is not worth the time


class Block(NamedTuple):
    """Some rows in plain form, with the line of the file that each came from."""

    text: bytes
    separator: str
    lines: np.ndarray


class Rows(NamedTuple):
    blocks: list[Block]
    ragged: list[tuple[int, int]]  # the line and width of each row that was left out


def column_names(layout: Layout) -> list[str]:
    """The header, with an empty name added for R's row names or a trailing separator."""
    header, rows = layout.header, layout.first_rows
    width = usual_width(rows)
    if width == len(header) + 1:
        ends_empty = not any(row[-1] for row in rows if len(row) == width)
        return [*header, ""] if ends_empty and header[-1] else ["", *header]
    if 0 < width < len(header) and not any(header[width:]):
        return header[:width]
    return header


def plain_rows(text: bytes, layout: Layout, width: int, path: Path) -> Rows:
    """Blocks that are plain already are not split, which saves seconds on a pan-cancer `.seg`."""
    rows = Rows([], [])
    first_line = layout.header_line + 1
    for piece in _pieces(text, layout.body_offset):
        ends = _line_ends(piece)
        count = len(ends)
        if len(piece) > _BLOCK_BYTES + MAX_LINE_BYTES:
            raise too_wide(path, first_line + count - 1)
        if plain := _if_plain(piece, layout, width, ends):
            lines = np.arange(first_line, first_line + count, dtype=np.int32)
            rows.blocks.append(Block(plain, layout.separator, lines))
        elif not piece.isspace():
            _tidy(piece.decode().split("\n")[:-1], first_line, layout, width, rows)
        if len(rows.ragged) > _MOST_RAGGED_ROWS:
            break
        first_line += count
    return rows


def block_of(rows: list[list[str]], lines: list[int]) -> Block:
    text = "".join(_UNIT_SEPARATOR.join(row) + "\n" for row in rows)
    return Block(text.encode(), _UNIT_SEPARATOR, np.array(lines, dtype=np.int32))


def _pieces(text: bytes, start: int) -> Iterator[bytes]:
    """Whole lines, few enough to be split within a fixed amount of memory."""
    while start < len(text):
        end = text.find(b"\n", start + _BLOCK_BYTES) + 1 or len(text)
        yield text[start:end].removesuffix(b"\n") + b"\n"
        start = end


def _line_ends(piece: bytes) -> np.ndarray:
    return np.flatnonzero(np.frombuffer(piece, np.uint8) == ord("\n"))


def _if_plain(piece: bytes, layout: Layout, width: int, ends: np.ndarray) -> bytes | None:
    """The piece without its quotes, if each line has `width` fields and quotes only wrap them."""
    separator = layout.separator.encode()
    others = bytes(range(256)).translate(None, separator + b'\n"')
    skeleton = piece.translate(None, others)
    if b'"' in skeleton:
        skeleton = skeleton.replace(b'""', b"")
        if b'"' in skeleton or not _quotes_wrap_fields(piece, separator):
            return None
        piece = piece.translate(None, b'"')
        ends = _line_ends(piece)
    empty_row = separator * (width - 1) + b"\n"
    if len(skeleton) != width * len(ends) or skeleton != empty_row * len(ends):
        return None
    # A row that starts like this may be blank, a comment or the header, and takes a closer look.
    firsts = np.frombuffer(piece, np.uint8)[ends + 1 - len(piece)].tobytes()
    header = layout.separator.join(layout.header).encode()
    is_doubtful = any(first in firsts for first in b"\n #`" + separator)
    return None if is_doubtful or (header[:1] in firsts and header in piece) else piece


def _quotes_wrap_fields(piece: bytes, separator: bytes) -> bool:
    characters = np.frombuffer(piece, np.uint8)
    quotes = np.flatnonzero(characters == ord('"'))
    outside = characters[np.concatenate([quotes[::2] - 1, quotes[1::2] + 1])]
    return bool(np.isin(outside, list(separator + b"\n")).all())


def _tidy(lines: list[str], first_line: int, layout: Layout, width: int, rows: Rows) -> None:
    kept, numbers = [], []
    for index, fields in _records(lines, layout.separator, width):
        is_blank = not any(fields) or (is_comment(fields[0]) and not any(fields[1:]))
        if is_blank or fields == layout.header:  # files joined end to end repeat the header
            continue
        if len(fields) >= width and not any(fields[width:]):
            kept.append(fields[:width])
            numbers.append(first_line + index)
        elif not is_comment(fields[0]):
            rows.ragged.append((first_line + index, len(fields)))
    if kept:
        rows.blocks.append(block_of(kept, numbers))


def _records(lines: list[str], separator: str, width: int) -> Iterator[tuple[int, list[str]]]:
    """Each record's first line and its fields. A line break within quotes becomes a space."""
    resume = 0
    for index, line in enumerate(lines):
        if index < resume:
            continue
        fields = split_line(line, separator)
        if line.count('"') % 2 and any(field.startswith('"') for field in fields):
            for end in range(index + 2, min(index + _MOST_LINES_IN_A_CELL, len(lines)) + 1):
                if lines[end - 1].count('"') % 2:
                    joined = split_line(" ".join(lines[index:end]), separator)
                    if len(joined) == width:
                        fields, resume = joined, end
                    break
        yield index, fields
