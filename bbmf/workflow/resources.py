"""What a job asks a scheduler for. Memory and time double with each retry."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

MAX_THREADS = 8
# Below this, a sweep is too short to repay the threads' meeting at its end.
MILLION_CELLS_PER_THREAD = 1


def growing(base: float, per_million_cells: float = 0) -> Callable[[Any, Any, int], int]:
    """A resource of `base`, plus a share for the size of the rule's input `dataset`."""

    def amount(wildcards: Any, input: Any, attempt: int) -> int:
        share = per_million_cells and per_million_cells * million_cells(input.dataset[0])
        return round((base + share) * 2 ** (attempt - 1))

    return amount


def threads_for(matrix: str, limit: int | None) -> int:
    """For one chain. Chains side by side use cores better than threads inside one do."""
    wanted = 1 + int(million_cells(matrix) / MILLION_CELLS_PER_THREAD)
    return min(wanted, limit or MAX_THREADS)


def million_cells(matrix: str) -> float:
    """A cell is a digit and a tab. Snakemake asks again once a missing matrix has been made."""
    path = Path(matrix)
    return path.stat().st_size / 2e6 if path.exists() else 0
