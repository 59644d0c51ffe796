"""Checksums of the package's own code, a whole folder at a time."""

import hashlib
from functools import cache

from bbmf.base.home import PACKAGE

# Each row imports only from those above it. import-linter holds the code to the same order.
LAYERS = (
    ("base",),
    ("tables", "kernels"),
    ("dataset",),
    ("model",),
    ("readers",),
    ("calling", "sampler", "baselines"),
    ("links",),
    ("atlas",),
    ("posterior",),
    ("inference",),
    ("outcomes", "replication"),
    ("plots",),
    ("report",),
    ("paper", "atlas_build"),
    ("workflow",),
    ("cli",),
)


def reach(folder: str) -> list[str]:
    """A folder, and every other that it may import."""
    row = next(row for row, folders in enumerate(LAYERS) if folder in folders)
    return [*(name for folders in LAYERS[:row] for name in folders), folder]


@cache
def code_checksum(*folders: str) -> str:
    """Of every file in these folders, templates and reference tables included."""
    digest = hashlib.sha256()
    for folder in sorted(set(folders)):
        for path in sorted((PACKAGE / folder).rglob("[!.]*")):
            if path.is_file() and "__pycache__" not in path.relative_to(PACKAGE).parts:
                digest.update(path.relative_to(PACKAGE).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()[:16]
