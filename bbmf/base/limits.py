"""The largest matrix, and the check on every whole number that a user gives."""

from numbers import Integral
from typing import Any

from bbmf.base.errors import InputError

MAX_CELLS = 100_000_000


def whole_number(name: str, value: Any, low: int, high: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        raise InputError(f"{name} is {value!r}. Give a whole number from {low} to {high:,}.")
    return int(value)
