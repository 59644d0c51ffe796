from types import SimpleNamespace

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import sparse

import bbmf
from bbmf.readers.sample_frame import dataset_of
from bbmf.tables.frames import as_binary_table

X = pd.DataFrame([[1, 0], [np.nan, 1], [0, 0]], ["a", "002", "c"], ["1q_gain", "8q_gain"], float)
CELLS = {"1q_gain": [True, None, False], "8q_gain": [0, 1, 0]}


def like_anndata(frame, shape=None):
    """AnnData itself would hold pandas back to an older release."""
    return SimpleNamespace(var_names=frame.columns, shape=shape or frame.shape, to_df=frame.copy)


@pytest.mark.parametrize(
    "given",
    [
        pl.DataFrame({"tumour": list(X.index), **CELLS}),
        pl.LazyFrame({**CELLS, "sample": list(X.index)}),
        like_anndata(X),
    ],
)
def test_a_frame_keeps_its_names(given):
    pd.testing.assert_frame_equal(as_binary_table(given), X, check_names=False)


def test_a_frame_without_names_of_samples_keeps_those_of_its_features():
    pd.testing.assert_frame_equal(as_binary_table(pl.DataFrame(CELLS)), X.reset_index(drop=True))


@pytest.mark.parametrize("huge", [sparse.coo_array((10**6, 10**6)), like_anndata(X, (10**6,) * 2)])
def test_a_matrix_that_is_too_large_is_refused_before_it_is_made_dense(huge):
    with pytest.raises(bbmf.InputError, match="1,000,000 by 1,000,000 is over"):
        as_binary_table(huge)


def test_a_polars_frame_is_fitted_and_assigned_by_name():
    arms = [f"{number}q_gain" for number in range(1, 9)]
    cells = (np.arange(40) < 15)[:, None] & (np.arange(8) < 3)
    frame = pl.DataFrame(1 * cells, arms)
    fit = bbmf.fit(frame, 1, sweeps=200, chains=1, refits=0)
    assert (fit.summary["model"], list(fit.H)) == ("genome", arms)
    assert bbmf.assign(fit, frame.select(arms[::-1])).W["F1"].tolist() == [1] * 15 + [0] * 25


@pytest.mark.parametrize(
    "samples",
    [
        pd.DataFrame({"patient": [None, 7, 7], "time": [None, 1, 0]}, X.index[::-1], dtype=object),
        pd.DataFrame({"Patient ID": ["7", "7", "NA"], "timepoint": ["diagnosis", "relapse", ""]}),
        pl.DataFrame({"sample": ["002", "a"], "patient": [7, 7], "time": [1, 0], "age": [60, 59]}),
    ],
)
def test_a_table_of_samples_is_read_as_a_sample_sheet_is(samples):
    found = dataset_of(X, samples).samples
    assert found["patient"].tolist() == ["7", "7", ""]
    np.testing.assert_array_equal(found["time"], [0, 1, np.nan])


@pytest.mark.parametrize(
    ("samples", "message"),
    [
        (["p", "p", "q"], "no column 'patient'"),
        (pd.DataFrame({"time": 0}, X.index), "no column 'patient'"),
        (pd.DataFrame({"patient": ["p"]}), "1 rows and the matrix 3"),
        (pd.DataFrame({"patient": "p"}, ["x", "y"]), "None of the rows"),
        (pd.DataFrame({"patient": "p"}, ["a", "a"]), "two rows for 'a'"),
        (pd.DataFrame({"patient": "p", "time": [0, "ascites", 1]}, X.index), "row 002: time is"),
    ],
)
def test_a_table_of_samples_that_cannot_be_used_is_refused(samples, message):
    with pytest.raises(bbmf.InputError, match=message):
        bbmf.fit(X, samples=samples)
