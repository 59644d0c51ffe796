"""Gather a cohort's problems and warnings, so that the user meets them all at once."""

import logging
from collections.abc import Container, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from bbmf.base.errors import InputError
from bbmf.base.prose import listed

logger = logging.getLogger(__name__)

MOST_PROBLEMS_SHOWN = 50


def listing(names: Iterable[object], most: int = 8) -> str:
    """As `listed`, for text from files, which can be of any length."""
    return printable(shortened(listed(names, most), 250 * max(most, 8)))


def printable(text: str) -> str:
    """With the bytes of a file's name that are not UTF-8 spelt out, as in `caf\\xe9`."""
    return text.encode(errors="surrogateescape").decode(errors="backslashreplace")


def shortened(text: str, most: int = 40) -> str:
    return text if len(text) <= most else f"{text[: most // 2]}...{text[-most // 2 :]}"


class Problems(list[str]):
    """What the user must fix before anything is written."""

    @contextmanager
    def catching(self, path: Path | str) -> Iterator[None]:
        """Record what stops the reading of one file, and go on to the next."""
        try:
            yield
        except InputError as error:
            self.append(str(error))
        except OSError as error:
            self.append(f"{path}: {error.strerror}. Check the path and its permissions.")
        except MemoryError:
            self.append(f"{path}: too large for the memory at hand. Split it, or allow more.")

    def stop_if_any(self) -> None:
        if len(self) == 1:
            raise InputError(self[0])
        if self:
            lines = [f"The input has {len(self):,} problems:"]
            lines += [f"- {problem}" for problem in self[:MOST_PROBLEMS_SHOWN]]
            if len(self) > MOST_PROBLEMS_SHOWN:
                lines.append(f"and {len(self) - MOST_PROBLEMS_SHOWN:,} more.")
            raise InputError("\n".join(lines))


class Notes:
    """Remarks that stop nothing. Each is said once, followed by all that it applies to."""

    def __init__(self) -> None:
        self._subjects: dict[tuple[str, bool], list[object]] = {}

    def add(self, remark: str, *subjects: object, warn: bool = True) -> None:
        """With no subjects, nothing is said."""
        if subjects:
            self._subjects.setdefault((remark, warn), []).extend(subjects)

    def extend(self, other: "Notes", suffix: str = "") -> None:
        for (remark, warn), subjects in other._subjects.items():
            self.add(remark, *(f"{subject}{suffix}" for subject in subjects), warn=warn)

    def forget(self, subjects: Container[object]) -> None:
        kept = {key: [s for s in own if s not in subjects] for key, own in self._subjects.items()}
        self._subjects = {key: own for key, own in kept.items() if own}

    def sentences(self, most: int = 8) -> dict[str, bool]:
        """Each, with whether it is a warning."""
        return {
            f"{printable(remark)}: {listing(subjects, most)}.": warn
            for (remark, warn), subjects in self._subjects.items()
        }

    def log(self) -> list[str]:
        """Log every remark, and return those that are warnings."""
        for sentence, warn in (sentences := self.sentences()).items():
            logger.log(logging.WARNING if warn else logging.INFO, sentence)
        return [sentence for sentence, warn in sentences.items() if warn]
