"""From a file's bytes to UTF-8 text with Unix line ends."""

import bz2
import codecs
import gzip
import io
import lzma
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

from bbmf.base.errors import InputError
from bbmf.tables.bounds import MAX_BYTES
from bbmf.tables.messages import Notes

_DECOMPRESSORS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh91AY": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16's, with which it starts
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_BGZIP_FIELD = b"BC\x02\x00"
_BGZIP_END = b"\x1b\x00\x03" + bytes(9)


def read_bytes(path: Path) -> bytes:
    if path.stat().st_size > MAX_BYTES:
        raise _too_large(path, "is")
    if path.is_file():
        return path.read_bytes()
    with path.open("rb") as pipe:
        return _read_to_limit(pipe, path, "is")


def as_text(content: bytes, path: Path, notes: Notes) -> bytes:
    """Decompress and decode. A workbook becomes tab-separated text."""
    content = _decompress(content, path)
    if content.startswith(_OLD_EXCEL):
        raise InputError(f"{path}: an old or encrypted Excel file. Save it as .xlsx or as text.")
    if content.startswith(_ZIP):
        from bbmf.tables.workbook import workbook_text

        content = workbook_text(content, path, notes)
    text = _as_utf8(content, path, notes)
    if b"\r" in text:
        # Two returns and a line feed come from Python's csv module, misused on Windows.
        text = text.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    for control in (b"\x00", b"\x1f"):
        if (position := text.find(control)) >= 0:
            line = text.count(b"\n", 0, position) + 1
            raise InputError(
                f"{path}, line {line}: binary data, so the file is damaged or not a table. "
                "Export it again, as text or .xlsx."
            )
    return text


def _decompress(content: bytes, path: Path) -> bytes:
    for magic, decompressor in _DECOMPRESSORS.items():
        if content.startswith(magic):
            try:
                # bgzip writes many whole gzip streams, so only its end marker shows a cut.
                if content[12:16] == _BGZIP_FIELD and not content.endswith(_BGZIP_END):
                    raise EOFError
                return _read_to_limit(decompressor(io.BytesIO(content)), path, "decompresses to")
            except (EOFError, OSError, zlib.error, lzma.LZMAError):
                raise InputError(
                    f"{path}: the compressed data is truncated or damaged. "
                    "Copy or download the file again."
                ) from None
    return content


def _read_to_limit(stream: IO[bytes], path: Path, verb: str) -> bytes:
    content = io.BytesIO()
    while piece := stream.read(1 << 20):
        if content.tell() + len(piece) > MAX_BYTES:
            raise _too_large(path, verb)
        content.write(piece)
    return content.getvalue()


def _too_large(path: Path, verb: str) -> InputError:
    return InputError(
        f"{path}: the file {verb} more than the limit of {MAX_BYTES // 10**6} MB. "
        "Split it by sample, or drop the columns that are not needed."
    )


def _as_utf8(content: bytes, path: Path, notes: Notes) -> bytes:
    if encoding := _wide_encoding(content):
        try:
            return content.decode(encoding).encode()
        except UnicodeError:
            raise InputError(
                f"{path}: its {encoding.upper()} text is truncated or damaged. Export it again."
            ) from None
    content = content.removeprefix(codecs.BOM_UTF8)
    try:
        if not content.isascii():
            content.decode()
    except UnicodeDecodeError:
        # A few accented letters are too little for a statistical guess at the code page.
        notes.add("Not UTF-8, so read as Windows-1252; check names with accents", path.name)
        return content.decode("cp1252", errors="replace").encode()
    return content


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    even, odd = content[0:16:2], content[1:16:2]
    if any(even) != any(odd) and even and odd:
        return "utf-16-le" if any(even) else "utf-16-be"
    return None
