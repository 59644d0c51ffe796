"""Turn an error that is not bbmf's own fault into a message and an exit status."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from bbmf.base.errors import InputError

BAD_INPUT = 2
OTHER = 1

DISK_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_MAKE_ROOM = "Free some space or choose another --out, then run the same command again."
_CURES = {
    **dict.fromkeys(DISK_FULL, _MAKE_ROOM),
    errno.EACCES: "Change its permissions, or choose another folder.",
    errno.EROFS: "Choose a folder that can be written.",
}


class Failure(Exception):
    """A command cannot go on, for a reason that its message explains in full."""

    def __init__(self, message: str, status: int = OTHER) -> None:
        super().__init__(message)
        self.status = status


class Explanation(NamedTuple):
    message: str
    status: int


INTERRUPTED = Explanation("Interrupted. Run the same command again to resume.", OTHER)


def killed(subject: str) -> str:
    """SIGKILL leaves no word of its cause."""
    return (
        f"{subject} was killed (SIGKILL), most likely for lack of memory. Use fewer --threads, or "
        "a machine or allocation with more memory, then run the same command again to resume."
    )


@contextmanager
def writing_to(folder: Path) -> Iterator[None]:
    """A write that finds the disk full does not say which file it was for. Name the folder."""
    try:
        yield
    except OSError as error:
        if error.errno in DISK_FULL:
            error.filename = error.filename or folder
        raise


def explain(error: BaseException) -> Explanation | None:
    """What to tell the user, or None for a bug, whose traceback is worth showing."""
    if isinstance(error, InputError):
        return Explanation(str(error), BAD_INPUT)
    if isinstance(error, Failure):
        return Explanation(str(error), error.status)
    if isinstance(error, KeyboardInterrupt):
        return INTERRUPTED
    if isinstance(error, MemoryError):
        return Explanation(
            "Out of memory. Use a larger machine, a smaller matrix or, for a fit, fewer --threads.",
            OTHER,
        )
    if isinstance(error, OSError):
        place = f"{Path(str(error.filename)).absolute()}: " if error.filename else ""
        cure = _CURES.get(error.errno or 0, "")
        return Explanation(f"{place}{error.strerror or error}. {cure}".strip(), OTHER)
    return None
