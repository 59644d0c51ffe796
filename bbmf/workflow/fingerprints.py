"""Checksums of code and of input, so that a change reruns the jobs that it can reach."""

import hashlib
from collections.abc import Callable, Iterable
from itertools import chain
from pathlib import Path

from bbmf.base import files
from bbmf.base.checksums import code_checksum, reach


def code(*folders: str) -> Callable[[object], str]:
    """A rule's parameter that changes with these folders, or any that they may import."""
    return lambda wildcards: code_checksum("workflow", *chain(*map(reach, folders)))


def contents_of(paths: Iterable[Path]) -> str:
    """Unlike a time stamp, this notices a file that was replaced by an older one."""
    listing = [(str(path), path.is_file() and files.sha256(path)) for path in paths]
    return hashlib.sha256(ascii(listing).encode()).hexdigest()[:16]
