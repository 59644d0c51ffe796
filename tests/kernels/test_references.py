import sys
from typing import NamedTuple

import numba
import numpy as np

from bbmf.kernels.jit import routine
from bbmf.kernels.references import by_reference


class Inner(NamedTuple):
    step: int
    values: np.ndarray


class Outer(NamedTuple):
    scale: float
    first: Inner
    second: Inner


@routine
def _raise(inner, scale):
    inner.values[inner.step] += scale


@numba.njit
def _raise_one(whole, is_first):
    outer = by_reference(whole)
    _raise(outer.first if is_first else outer.second, outer.scale)
    return outer.second.values


def test_a_reference_reaches_the_tuples_own_arrays_and_keeps_none_alive():
    outer = Outer(2.5, Inner(0, np.zeros(2)), Inner(1, np.zeros(3)))
    _raise_one(outer, True)
    holders = sys.getrefcount(outer.second.values)
    assert _raise_one(outer, False).tolist() == [0, 2.5, 0]
    assert outer.first.values.tolist() == [2.5, 0]
    after = sys.getrefcount(outer.second.values)
    assert after == holders
