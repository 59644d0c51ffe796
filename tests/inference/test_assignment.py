from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

import bbmf
from bbmf.kernels.bits import unpack
from bbmf.model.planted import planted

X = pd.DataFrame(planted(130, 12, 2, 1, W_density=0.4, H_density=0.4, p11=0.8, p10=0.15)[0])
X = X.add_prefix("arm").astype(float)
OLD, NEW = X[:100], X[100:].mask(np.random.default_rng(1).random((30, 12)) < 0.3)
ROWS = np.array(list(product([False, True], repeat=2)))


@pytest.fixture(scope="module")
def fit():
    return bbmf.fit(OLD, 2, sweeps=2000, chains=2)


def exact_chances(fit, X):
    """Sum over a sample's four possible rows of W, at each of the fit's draws."""
    packed, results = fit.draws.packed, []
    nodes, weights = np.polynomial.hermite_e.hermegauss(20)
    for draw in map(packed.take, range(0, len(packed.W), 2)):
        if fit.summary["model"] == "paper":
            prior = np.array([1 / 3, 1 / 6, 1 / 6, 1 / 3])
        else:
            carried = expit(
                draw.parameters["spread"] * nodes[:, None, None] + draw.parameters["factor_effects"]
            )
            prior = weights @ np.where(ROWS, carried, 1 - carried).prod(axis=2)
        chance = np.where(ROWS @ unpack(draw.H, X.shape[1]), *np.nan_to_num(draw.rates, nan=0.5))
        joint = prior * np.exp((X == 1) @ np.log(chance).T + (X == 0) @ np.log1p(-chance).T)
        results.append(joint @ ROWS / joint.sum(axis=1, keepdims=True))
    return np.mean(results, axis=0)


@pytest.mark.parametrize("model", ["adaptive", "paper"])
def test_chances_match_enumeration(model):
    fit = bbmf.fit(OLD.assign(arm0=np.nan), 2, model=model, sweeps=2000, chains=2)
    found = bbmf.assign(fit, NEW).W_probability.to_numpy()
    assert found == pytest.approx(exact_chances(fit, NEW.assign(arm0=np.nan).to_numpy()), abs=0.03)


def test_columns_are_matched_by_name(fit, caplog):
    expected = bbmf.assign(fit, NEW.assign(arm3=np.nan))
    found = bbmf.assign(fit, NEW.drop(columns="arm3").iloc[:, ::-1].assign(TP53=1))
    pd.testing.assert_frame_equal(found.W_probability, expected.W_probability)
    assert "count as missing: arm3" in caplog.text
    assert "ignored: TP53" in caplog.text


def test_a_sample_with_nothing_observed_is_missing(fit):
    new = NEW.copy()
    new.iloc[0] = np.nan
    assert bbmf.assign(fit, new).W.isna().any(axis=1).tolist() == [True] + [False] * 29


@pytest.mark.parametrize(
    ("new", "message"),
    [
        (NEW.add_prefix("x"), "No column"),
        (np.ones((2, 3)), "3 columns"),
        (NEW * np.nan, "no value"),
    ],
)
def test_samples_that_cannot_be_matched_are_refused(fit, new, message):
    with pytest.raises(bbmf.InputError, match=message):
        bbmf.assign(fit, new)
