"""The largest inputs that are read. docs/cohorts.md states the same figures."""

from bbmf.base.errors import InputError
from bbmf.base.limits import MAX_CELLS

MAX_BYTES = 500_000_000  # of one file, on disk and after decompression
MAX_LINES = 20_000_000
MAX_COLUMNS = 200_000
MAX_WORKBOOK_BYTES = 200_000_000  # after decompression
MAX_WORKBOOK_CELLS = 10_000_000


def check_cells(rows: int, columns: int, source: object) -> None:
    if rows * columns > MAX_CELLS:
        raise InputError(
            f"{source}: {rows:,} by {columns:,} is over the limit of {MAX_CELLS:,} cells. "
            "Use fewer samples or features."
        )
