import subprocess
import sys
from functools import partial

import numpy as np
import pandas as pd
import pytest

from bbmf import baselines
from bbmf.base.errors import InputError


@pytest.fixture(params=baselines.__all__)
def method(request):
    if request.param == "ormachine":
        # Most of its chains stick in a poor mode on clean data, so four would rest on the seed.
        return partial(baselines.ormachine, chains=24, sweeps=40)
    if request.param == "least_error":
        return partial(baselines.least_error, effort=1)
    return getattr(baselines, request.param)


def covered(factors):
    return factors.Z > 0.5


def test_separate_blocks_are_found_exactly(method, blocks):
    assert np.array_equal(covered(method(blocks, 3)), blocks)


def test_missing_cells_are_filled_in_and_not_read_as_zeros(method, blocks):
    hidden = np.random.default_rng(0).random(blocks.shape) < 0.6
    found = covered(method(np.where(hidden, np.nan, blocks), 3))
    assert (found == blocks)[hidden & blocks].mean() > 0.9
    assert (found == blocks).mean() > 0.95


def test_a_sample_or_feature_that_nobody_observed_joins_no_factor(method, blocks):
    X = blocks.astype(float)
    X[0] = X[:, 0] = np.nan
    W, H = method(X, 3)
    assert not W[0].any()
    assert not H[:, 0].any()


@pytest.mark.parametrize("shape", [(1, 1), (1, 65), (65, 1), (8, 9)])
@pytest.mark.parametrize("value", [0, np.nan])
def test_a_matrix_without_ones_gives_empty_factors(method, shape, value):
    W, H = method(np.full(shape, value), 3)
    assert (W.shape, H.shape) == ((shape[0], 3), (3, shape[1]))
    assert not W.any()
    assert not H.any()


@pytest.mark.parametrize("shape", [(1, 1), (1, 65), (65, 1), (8, 9)])
def test_a_matrix_of_ones_is_covered(method, shape):
    assert covered(method(np.ones(shape), 1)).all()


def test_the_rank_may_exceed_both_sides(method, matrix):
    W, H = method(matrix("110", "011"), 70)
    assert (W.shape, H.shape) == ((2, 70), (70, 3))
    assert np.isfinite(W).all()
    assert np.isfinite(H).all()


def test_every_kind_of_table_gives_the_same_factors_and_is_left_unchanged(method, matrix):
    X = matrix("1100", "11?0", "0011", "0111", "?011")
    before, expected = X.copy(), method(X, 2)
    tables = [
        X.tolist(),
        np.asfortranarray(X, np.float32),
        np.ma.masked_array(np.nan_to_num(X), np.isnan(X)),
        pd.DataFrame(X),
        pd.DataFrame(X).astype("Int8"),
        pd.DataFrame(X).astype("boolean"),
    ]
    for table in tables:
        np.testing.assert_equal(method(table, 2), expected)
    np.testing.assert_equal(X, before)


@pytest.mark.parametrize(
    ("X", "message"),
    [
        ([[0, 1], [1, 2]], "holds 2 at sample 1, feature 1"),
        ([[0.5]], "holds 0.5"),
        ([[np.inf]], "holds inf"),
        ([0, 1], "1 dimension"),
        (np.zeros((0, 3)), "0 samples"),
        ([[0, 1], [1]], "different lengths"),
        (pd.DataFrame({"sample": ["a"], "1p": [1]}), "holds a at"),
    ],
)
def test_a_bad_matrix_is_refused_by_name(method, X, message):
    with pytest.raises(InputError, match=message):
        method(X, 2)


@pytest.mark.parametrize("rank", [0, -1, 2.5, True, "auto", None, 10**9])
def test_a_bad_rank_is_refused(method, rank):
    with pytest.raises(InputError, match="rank is"):
        method(np.eye(2), rank)


@pytest.mark.parametrize(
    ("name", "setting", "value"),
    [
        ("asso", "threshold", 0),
        ("asso", "threshold", 1.5),
        ("asso", "threshold", "high"),
        ("grecond_plus", "penalty", -1),
        ("grecond_plus", "penalty", np.nan),
        ("bmf", "seed", -1),
        ("least_error", "seed", 0.5),
        ("least_error", "effort", 0),
        ("ormachine", "seed", None),
        ("ormachine", "chains", 0),
        ("ormachine", "sweeps", 0.5),
    ],
)
def test_a_bad_setting_is_refused(name, setting, value):
    with pytest.raises(InputError, match=f"{setting} is"):
        getattr(baselines, name)(np.eye(2), 1, **{setting: value})


@pytest.mark.parametrize("name", ["bmf", "ormachine"])
def test_the_seed_alone_decides_a_random_method(name):
    X = np.random.default_rng(0).random((30, 20)) < 0.4
    first, again, other = (getattr(baselines, name)(X, 4, seed=seed).W for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def test_importing_them_loads_no_more_of_scipy_than_numba_does():
    program = (
        "import sys, numba; before = set(sys.modules); import bbmf.baselines; "
        "print(*{name.split('.')[0] for name in set(sys.modules) - before})"
    )
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert "bbmf" in loaded
    assert "scipy" not in loaded
