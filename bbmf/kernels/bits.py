"""Binary matrices as 64-bit words: entry j of a row is bit j % 64 of its word j // 64."""

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from bbmf.kernels.jit import inline

ZERO = np.uint64(0)
ONE = np.uint64(1)


def word_count(bits: int) -> int:
    return (bits + 63) // 64


def pack(matrix: np.ndarray) -> np.ndarray:
    """Pack the last axis into words. Spare bits are 0."""
    *leading, bits = matrix.shape
    packed = np.zeros((*leading, 8 * word_count(bits)), np.uint8)
    packed[..., : (bits + 7) // 8] = np.packbits(matrix != 0, axis=-1, bitorder="little")
    return packed.view("<u8")


def unpack(words: np.ndarray, bits: int) -> np.ndarray:
    """The Boolean array that `pack` made `words` from, given the length of its last axis."""
    as_bytes = np.ascontiguousarray(words).view(np.uint8)
    return np.unpackbits(as_bytes, axis=-1, count=bits, bitorder="little").view(bool)


def _popcount(typing_context: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.uint64), generate


def _lowest_bit(typing_context: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(types.boolean, False))

    return types.int64(types.uint64), generate


# Inside kernels only: the number of set bits, and the position of the lowest one.
popcount: Any = intrinsic(_popcount)
lowest_bit: Any = intrinsic(_lowest_bit)


@inline
def bit(word: np.uint64, position: int) -> int:
    return int(np.int64((word >> np.uint64(position)) & ONE))
