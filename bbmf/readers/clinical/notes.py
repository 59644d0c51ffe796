"""Say what was not tested, in one sentence for each reason."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from bbmf.base.prose import listed


class Note(NamedTuple):
    """`reason` is a sentence without its full stop, and `subject` is what it applies to."""

    reason: str
    subject: str


def by_reason(notes: Iterable[Note], most: int = 6) -> list[str]:
    subjects = defaultdict(list)
    for reason, subject in notes:
        subjects[reason].append(subject)
    return [f"{reason}: {listed(names, most)}." for reason, names in subjects.items()]
