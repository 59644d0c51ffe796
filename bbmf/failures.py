"""Turn an error that is not bbmf's own fault into a message and an exit status."""

import errno
from typing import NamedTuple

from bbmf.errors import InputError

BAD_INPUT = 2
OTHER = 1

_MAKE_ROOM = "Free some space or choose another --out, then run the same command again."
_CURES = {
    errno.ENOSPC: _MAKE_ROOM,
    errno.EDQUOT: _MAKE_ROOM,
    errno.EFBIG: _MAKE_ROOM,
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


def explain(error: BaseException) -> Explanation | None:
    """What to tell the user, or None for a bug, whose traceback is worth showing."""
    if isinstance(error, InputError):
        return Explanation(str(error), BAD_INPUT)
    if isinstance(error, Failure):
        return Explanation(str(error), error.status)
    if isinstance(error, KeyboardInterrupt):
        return INTERRUPTED
    if isinstance(error, MemoryError):
        return Explanation("Out of memory. Use fewer --threads, or a larger machine.", OTHER)
    if isinstance(error, OSError):
        place = f"{error.filename}: " if error.filename else ""
        cure = _CURES.get(error.errno or 0, "")
        return Explanation(f"{place}{error.strerror or error}. {cure}".strip(), OTHER)
    return None
