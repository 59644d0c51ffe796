"""A row of the "paper and ours" table, and the verdicts that it can carry."""

from typing import NamedTuple

HOLDS = "holds"
PARTLY_HOLDS = "partly holds"
FAILS = "does not hold"
CONSISTENT = "consistent"
INCONSISTENT = "not consistent"
NOT_TESTABLE = "not testable"

# The topic of the findings that are about this reproduction, not about the paper.
OUR_CHECK = "Our check"
FEWEST_REPLICATES = 10


class Finding(NamedTuple):
    topic: str
    claim: str
    paper: str
    ours: str
    verdict: str
    data: str

    def given(self, replicates: int) -> "Finding":
        """This finding, without its verdict if it rests on too few replicates."""
        if replicates >= FEWEST_REPLICATES:
            return self
        return self._replace(ours=f"{self.ours}; too few replicates", verdict=NOT_TESTABLE)


def grade(*, fully: bool, partly: bool) -> str:
    return HOLDS if fully else PARTLY_HOLDS if partly else FAILS
