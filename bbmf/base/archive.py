"""bbmf's one binary format: a NumPy .npz file of plain arrays, with a JSON header. No pickle."""

import json
import zipfile
import zlib
from pathlib import Path
from tokenize import TokenError
from typing import Any

import numpy as np

from bbmf.base.errors import InputError
from bbmf.base.files import atomic

FORMAT_VERSION = 6


def write_archive(
    path: Path | str, kind: str, header: dict[str, Any], arrays: dict[str, np.ndarray]
) -> None:
    text = json.dumps({"kind": kind, "format_version": FORMAT_VERSION, **header})
    members = {"header": np.frombuffer(text.encode(), np.uint8), **arrays}
    # np.savez would stamp each member with the time, and equal results should be equal files.
    with atomic(path) as scratch, zipfile.ZipFile(scratch, "w") as archive:
        for name, values in members.items():
            with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w", force_zip64=True) as member:
                np.lib.format.write_array(member, np.asarray(values), allow_pickle=False)


def read_archive(path: Path | str, kind: str) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
    """The header and the arrays, each checked against its CRC."""
    try:
        with Path(path).open("rb") as file, np.lib.npyio.NpzFile(file) as archive:
            header = json.loads(archive["header"].tobytes())
            check_version(header["format_version"], path)
            if header["kind"] != kind:
                raise InputError(f"{path} holds a {header['kind']}, not a {kind}. Check the path.")
            return header, {name: archive[name] for name in archive.files if name != "header"}
    except InputError:
        raise
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(f"{path} does not exist, so there is no {kind}. Check the path.") from None
    except PermissionError:
        raise InputError(f"{path} cannot be read. Check its permissions.") from None
    except _SIGNS_OF_DAMAGE as error:
        raise InputError(
            f"{path} is damaged, or is no bbmf {kind} ({error}). Restore it, or fit again."
        ) from None


def check_version(version: Any, path: Path | str) -> None:
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {version}, which is newer than this bbmf reads "
            f"({FORMAT_VERSION}). Upgrade bbmf to open it."
        )


_SIGNS_OF_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    KeyError,
    OSError,
    RuntimeError,
    SyntaxError,
    TokenError,
    TypeError,
    ValueError,
)
