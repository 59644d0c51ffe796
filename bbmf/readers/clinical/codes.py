"""Numbers such as 999 and −99, which statistics packages write for a missing value."""

import numpy as np
import pandas as pd

from bbmf.tables.cells import NumberReader

_NINES = [10**digits - 1 for digits in range(2, 8)]
_LARGE = [*_NINES, 777, 888, 997, 998, 999.9, 999.99, 7777, 8888, 9997, 9998]
_CODES = [*_LARGE, *(-code for code in _LARGE), -1, -7, -8, -9, -77, -88, -97, -98]
_FEWEST_OTHERS, _FEWEST_IN_A_HEAP = 5, 3


def is_code(cells: pd.Series) -> pd.Series:
    """A code is such a number that lies far from all others, or of which there is a heap."""
    numbers = pd.Series(NumberReader().read(cells.tolist()), cells.index)
    others = numbers[np.isfinite(numbers) & ~numbers.isin(_CODES)]
    found = []
    if len(others) >= _FEWEST_OTHERS:
        counts = numbers[numbers.isin(_CODES)].value_counts()
        found = [code for code, count in counts.items() if _stands_out(code, count, others)]
    return numbers.isin(found)


def _stands_out(code: float, count: int, others: pd.Series) -> bool:
    low, high = others.min(), others.max()
    if code < 0 <= low:
        return code < -1 or high >= 10  # among small numbers, −1 may be a loss
    gap = max(low - code, code - high)
    is_heap = abs(code) > 100 and count >= max(_FEWEST_IN_A_HEAP, 2 * others.value_counts().max())
    return is_heap or (abs(code) > 10 and gap > (high - low) / 2)
