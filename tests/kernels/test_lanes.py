"""`load` and `store` check no bounds, so they must refuse an array of any other layout."""

import numba
import numpy as np
import pytest
from numba.core.errors import TypingError

from bbmf.kernels.lanes import LANES, load, store

REALS = np.arange(2.0 * LANES).reshape(2, LANES)
WRONG_ARRAYS = {
    "float32": REALS.astype(np.float32),
    "signed integers": REALS.astype(np.int64),
    "too few axes": REALS.ravel(),
    "too many axes": REALS[None],
    "strided": np.zeros((2, 2 * LANES))[:, ::2],
    "in column order": np.asfortranarray(REALS),
}


@numba.njit
def load_row(array):
    load(array, 0)


@numba.njit
def clear_row(array):
    store(array, 0, 0)


@numba.njit
def copy_row(source, target):
    store(target, 0, load(source, 1))


@pytest.mark.parametrize("dtype", [np.float64, np.uint64])
def test_a_row_is_copied_whole_and_alone(dtype):
    source, target = REALS.astype(dtype), np.zeros(REALS.shape, dtype)
    load_row(source)
    copy_row(source, target)
    assert target.tolist() == [list(range(LANES, 2 * LANES)), [0] * LANES]
    clear_row(target)
    assert not target.any()


@pytest.mark.parametrize("kernel", [load_row, clear_row], ids=["load", "store"])
@pytest.mark.parametrize("name", WRONG_ARRAYS)
def test_an_array_that_is_not_in_lanes_is_refused(kernel, name):
    with pytest.raises(TypingError, match="No implementation of function"):
        kernel(WRONG_ARRAYS[name])


@pytest.mark.parametrize(("source", "target"), [(np.float64, np.uint64), (np.uint64, np.float64)])
def test_lanes_of_the_other_type_are_not_stored(source, target):
    with pytest.raises(TypingError, match="_store"):
        copy_row(REALS.astype(source), REALS.astype(target))
