from itertools import product

import numpy as np
import pandas as pd
import pytest
from numpy.polynomial.hermite_e import hermegauss
from scipy.special import expit

import bbmf
from bbmf.dataset.dataset import Dataset
from bbmf.kernels.packing import unpack
from bbmf.model.planted import planted
from bbmf.sampler.models.genome.reference import Variables, log_likelihoods

X = pd.DataFrame(planted(130, 12, 2, 1, W_density=0.4, H_density=0.4, p11=0.8, p10=0.15)[0])
X = X.add_prefix("arm").astype(float)
OLD, NEW = X[:100], X[100:].mask(np.random.default_rng(1).random((30, 12)) < 0.3)
ROWS = np.array(list(product([False, True], repeat=2)))


@pytest.fixture(scope="module")
def fit():
    return bbmf.fit(OLD, 2, sweeps=2000, chains=2)


def exact_probabilities(fit, X):
    """Sum over a sample's four possible rows of W, at each of the fit's draws."""
    packed, results = fit.draws.packed, []
    nodes, weights = hermegauss(20)
    for draw in map(packed.take, range(0, len(packed.W), 2)):
        if fit.summary["model"] == "paper":
            prior = np.array([1 / 3, 1 / 6, 1 / 6, 1 / 3])
        else:
            carried = expit(
                draw.parameters["spread"] * nodes[:, None, None] + draw.parameters["factor_effects"]
            )
            prior = weights @ np.where(ROWS, carried, 1 - carried).prod(axis=2)
        probability = np.where(
            ROWS @ unpack(draw.H, X.shape[1]), *np.nan_to_num(draw.rates, nan=0.5)
        )
        joint = prior * np.exp(
            (X == 1) @ np.log(probability).T + (X == 0) @ np.log1p(-probability).T
        )
        results.append(joint @ ROWS / joint.sum(axis=1, keepdims=True))
    return np.mean(results, axis=0)


@pytest.mark.parametrize("model", ["adaptive", "paper"])
def test_probabilities_match_enumeration(model):
    fit = bbmf.fit(OLD.assign(arm0=np.nan), 2, model=model, sweeps=2000, chains=2)
    found = bbmf.assign(fit, NEW).W_probability.to_numpy()
    assert found == pytest.approx(
        exact_probabilities(fit, NEW.assign(arm0=np.nan).to_numpy()), abs=0.03
    )


def test_the_genome_models_probabilities_match_enumeration():
    arms = [f"{number}{arm}_gain" for number in range(1, 7) for arm in "pq"]
    old, new = (table.set_axis(arms, axis=1) for table in (OLD, NEW))
    fit = bbmf.fit(old, 2, model="genome", sweeps=2000, chains=2, refits=0)
    data, (nodes, weights), results = Dataset(new).data, hermegauss(20), []
    for draw in map(fit.draws.packed.take, range(0, len(fit.draws), 10)):
        drawn, joint = draw.parameters, np.zeros((len(new), len(ROWS)))
        carried = expit(drawn["spread"] * nodes[:, None, None] + drawn["factor_effects"])
        prior = weights @ np.where(ROWS, carried, 1 - carried).prod(axis=2)
        for row, level in product(range(len(ROWS)), range(16)):
            Z = np.tile(ROWS[row] @ unpack(draw.H, len(arms)), (len(new), 1))
            rates = np.full((1, len(new)), level), drawn["feature_logits"].T, drawn["loadings"]
            variables = Variables(Z, *rates, drawn["feature_grades"] == 1)
            log_joint = (
                log_likelihoods(data, variables) + drawn["log_shares_by_stratum"][0, 0, level]
            )
            joint[:, row] += prior[row] * np.exp(log_joint)
        results.append(joint @ ROWS / joint.sum(axis=1, keepdims=True))
    found = bbmf.assign(fit, new).W_probability.to_numpy()
    assert found == pytest.approx(np.mean(results, axis=0), abs=0.06)


def test_an_assignment_describes_the_new_samples(fit):
    found = bbmf.assign(fit, NEW)
    assert found.Z.equals(1.0 * (found.W @ fit.H > 0))
    assert found.factors["samples"].tolist() == found.W.sum().tolist()
    assert found.event_check["observed"].sum() == len(NEW)
    assert repr(found).startswith("30 new samples")


def test_only_samples_unlike_the_cohort_are_flagged():
    random = np.random.default_rng(1)
    arms = [f"{number}q_gain" for number in range(1, 21)]
    carried = (random.random((700, 2)) < 0.4).repeat(5, axis=1)
    rates = np.pad(0.8 * carried, ((0, 0), (0, 10))) + 0.03
    cohort = pd.DataFrame(1.0 * (random.random(rates.shape) < rates), columns=arms)
    fit = bbmf.fit(cohort[:300], 2, model="adaptive", sweeps=200, chains=2, refits=0)
    assert 0.01 < bbmf.assign(fit, cohort[300:]).resemblance["unlike_cohort"].mean() < 0.08
    odd = {
        "flat": [0] * 20,
        "partly measured": [1] * 5 + [np.nan] * 15,
        "other events": [0] * 15 + [1] * 5,
        "tetraploid": [1] * 20,
        "unmeasured": [np.nan] * 20,
    }
    found = bbmf.assign(fit, pd.DataFrame(odd, arms).T).resemblance
    assert found["reason"].str[:13].tolist() == [
        "",
        "",
        "a combination",
        "more events o",
        "nothing was m",
    ]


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
