"""Arrays laid out for lanes: unit n sits in lane n % LANES of block n // LANES."""

import math
from typing import Any

import numpy as np

from bbmf.kernels.lanes import CACHE_LINE, LANES


def block_count(units: int) -> int:
    return math.ceil(units / LANES)


def in_blocks(values: np.ndarray, dtype: Any, spare: int = 0) -> np.ndarray:
    """[unit, ...] as [block, ..., lane]."""
    blocks = block_count(len(values))
    padded = np.full((blocks * LANES, *values.shape[1:]), spare, dtype)
    padded[: len(values)] = values
    result = aligned((blocks, *values.shape[1:], LANES), dtype)
    result[:] = np.moveaxis(padded.reshape(blocks, LANES, *values.shape[1:]), 1, -1)
    return result


def aligned(shape: tuple[int, ...], dtype: Any = float) -> np.ndarray:
    """Zeros that start on a cache line, so that no vector straddles two."""
    size, width = math.prod(shape), np.dtype(dtype).itemsize
    room = np.zeros(size + CACHE_LINE // width, dtype)
    skip = -room.ctypes.data % CACHE_LINE // width
    return room[skip : skip + size].reshape(shape)
