"""The bits of a word, inside kernels."""

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from bbmf.kernels.jit import inline

ZERO = np.uint64(0)
ONE = np.uint64(1)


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
