from itertools import product

import numpy as np
import pytest

import bbmf
from bbmf.dataset.data import Data
from bbmf.kernels.packing import pack
from bbmf.model.factors import Factors
from bbmf.model.planted import planted
from bbmf.posterior import modes
from bbmf.posterior.estimate import least_error_factors
from bbmf.posterior.labels import aligned, relabelled, shares
from bbmf.sampler.chain import Chain, Draws
from bbmf.sampler.models.independent_prediction import Z_probabilities, cell_probabilities


def draws_of(W, H, faint, rates):
    return Draws(pack(W), pack(H), pack(faint), rates, {"factor_effects": W.mean(axis=2)})


@pytest.mark.parametrize(("samples", "features", "rank"), [(3, 4, 0), (65, 4, 3), (130, 70, 64)])
def test_cell_means_match_the_formula(samples, features, rank):
    random = np.random.default_rng(1)
    W, H = (random.random((9, rank, size)) < (rank + 2) ** -0.5 for size in (samples, features))
    faint, rates = random.random((9, features)) < 0.2, random.random((9, 2, features), np.float32)
    data = Data.of(np.zeros((samples, features)))
    data.rivals[[0, -1]], data.kinds[-1] = (features - 1, 0), 1
    Z = W.transpose(0, 2, 1) @ H
    X = np.where(Z, rates[:, :1], rates[:, 1:])
    X[..., -1] *= 1 - X[..., 0]
    found = [
        mean(draws_of(W, H, faint, rates), data) for mean in (Z_probabilities, cell_probabilities)
    ]
    np.testing.assert_allclose(found, [(Z & ~faint[:, None]).mean(axis=0), X.mean(axis=0)], 1e-5)


@pytest.mark.parametrize("rank", [3, 7])
def test_switched_labels_are_switched_back(rank):
    random = np.random.default_rng(1)
    W, H = (
        (random.random((rank, size)) < 0.3) ^ (random.random((40, rank, size)) < 0.05)
        for size in (90, 30)
    )
    draws = draws_of(W, H, np.zeros((40, 30), bool), np.zeros((40, 2, 30)))
    switched = relabelled(draws, random.permuted(np.tile(np.arange(rank), (40, 1)), axis=1))
    np.testing.assert_equal(aligned(switched, draws.take([0])).arrays, draws.arrays)


def test_the_estimate_beats_rounding_where_either_factor_may_cover_a_cell():
    W_probability = np.array([[1, 0], [0, 1], [0.45, 0.45]])
    H_probability = np.array([[1, 1, 0.0], [1, 1, 1]])
    Z_probability = np.array([[1, 1, 0], [1, 1, 1], [0.9, 0.9, 0.45]])
    found = least_error_factors(W_probability, H_probability, Z_probability, np.full(3, -1))
    every_Z = (np.reshape(cells, (3, 3)) for cells in product([0, 1], repeat=9))
    best = min(every_Z, key=lambda Z: abs(Z - Z_probability).sum())
    np.testing.assert_array_equal(found.Z, best)


def test_a_draw_is_a_better_start_where_labels_have_blurred_the_means():
    draw = Factors(np.kron(np.eye(3), np.ones((4, 1))) == 1, np.kron(np.eye(3), np.ones(4)) == 1)
    means = np.full((12, 3), 1 / 3), np.full((3, 12), 1 / 3), 0.9 * draw.Z, np.full(12, -1)
    assert not least_error_factors(*means).Z.any()
    np.testing.assert_array_equal(least_error_factors(*means, [draw]).Z, draw.Z)


def test_intervals_hold_the_true_prevalence_and_rates():
    X, truth = planted(600, 60, 3, 1, W_density=0.3, H_density=0.3)
    fit = bbmf.fit(X, 3, sweeps=2000, chains=2)
    width = fit.factors["prevalence_high"] - fit.factors["prevalence_low"]
    assert width.tolist() == pytest.approx([2 * 1.96 * np.sqrt(0.3 * 0.7 / 600)] * 3, rel=0.15)
    assert sorted(fit.factors["prevalence"]) == pytest.approx(sorted(truth.W.mean(0)), abs=0.01)
    for name, rate in (("p11", 0.85), ("p10", 0.08)):
        assert (fit.noise.eval(f"{name}_low < {rate} < {name}_high")).mean() > 0.9


def test_the_predictive_check_singles_out_a_pair_that_no_factor_explains():
    X = planted(500, 20, 2, 1, W_density=0.4, H_density=0.5)[0]
    X[:, 3] = X[:, 7] = np.random.default_rng(1).random(500) < 0.1
    fit = bbmf.fit(X, 2, sweeps=1000, chains=2)
    first, second = fit.pair_check.head(2).itertuples()
    assert (first.feature_a, first.feature_b, first.observed) == ("3", "7", X[:, 3].sum())
    assert first.z > 10 > 4 > abs(second.z)
    assert fit.event_check[["observed", "expected"]].sum().tolist() == pytest.approx([500, 500])


def test_a_factor_is_pooled_over_the_chains_that_share_it_and_over_no_others():
    def chain(second_factor, carriers, rate):
        W = np.array([np.arange(8) < carriers, np.arange(8) >= 2 * rate])
        H = np.array([np.arange(12) < 4, np.arange(12) // 4 == second_factor])
        parameters = {"factor_effects": np.full(2, rate), "feature_logits": np.full((7, 12), rate)}
        arrays = {
            "W": pack(W),
            "H": pack(H),
            "faint": np.zeros(1, "u8"),
            "rates": np.full((2, 12), rate),
        }
        draws = Draws.from_arrays({name: one[None] for name, one in (arrays | parameters).items()})
        return Chain(0, "", {}, draws, draws, {})

    comparison = modes.compare([chain(1, 2, rate=2), chain(2, 3, rate=3)], 0, 12)
    assert comparison.agreeing.tolist() == [0]
    pooled = modes.pooled_by_factor(comparison, 12)
    assert shares(pooled.W, 8).tolist() == [[1, 1, 0.5, 0, 0, 0, 0, 0], [0] * 4 + [1] * 4]
    assert shares(pooled.H, 12)[1].tolist() == [0] * 4 + [1] * 4 + [0] * 4
    assert pooled.parameters["factor_effects"][1].tolist() == [3, 2]
    for values in (pooled.parameters["feature_logits"], pooled.rates):
        assert values[1, 0].tolist() == [3] * 4 + [2] * 8
