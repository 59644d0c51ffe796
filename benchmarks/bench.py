"""What every section is given."""

import math
import time
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple, TypeVar

from benchmarks.matrices import PAPER_SIZE, Case
from benchmarks.peers.client import Peers

Value = TypeVar("Value")
# Seeds from here up played no part in the development of the models.
FIRST_SEED = 10_000


class Bench(NamedTuple):
    peers: Peers
    scratch: Path
    # Tiny sizes and short runs, which show only that the benchmark works.
    toy: bool
    # When the whole run must end, by `time.monotonic`.
    deadline: float = math.inf
    # How many times the usual number of synthetic sets to fit.
    sets: int = 1

    @property
    def seconds_left(self) -> float:
        return max(self.deadline - time.monotonic(), 0.0)

    def size(self, full: Value, toy: Value) -> Value:
        return toy if self.toy else full

    def cases(self, full: Mapping[Case, Value]) -> Mapping[Case, Value]:
        """A section's cases with their targets. A toy run has one small case in their place."""
        return {PAPER_SIZE: next(iter(full.values()))} if self.toy else full
