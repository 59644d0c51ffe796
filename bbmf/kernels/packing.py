"""Binary matrices as 64-bit words: entry j of a row is bit j % 64 of its word j // 64."""

import numpy as np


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
