import numpy as np
import pandas as pd
import pytest

import bbmf
from bbmf.model.alignment import afas
from bbmf.model.planted import planted
from tests.commands import thorough

QUICK = {"sweeps": 1500, "burn_in": 500, "chains": 2, "threads": 1, "refits": 2}
MATRICES = ("W", "H", "Z", "W_probability", "H_probability", "Z_probability", "X_probability")
both_models = pytest.mark.parametrize("model", ["adaptive", "paper"])


@both_models
@pytest.mark.parametrize("start", ["spread", "asso"])
def test_planted_factors_are_found(model, start):
    X, truth = planted(200, 70, 3, 1, W_density=0.3)
    fit = bbmf.fit(X, 3, model=model, start=start, **QUICK)
    assert afas(truth.H, fit.H.to_numpy()) > 0.95
    assert (fit.Z.to_numpy() != truth.Z).mean() < 0.01
    assert fit.noise[["p11", "p10"]].mean().tolist() == pytest.approx([0.85, 0.08], abs=0.02)
    np.testing.assert_array_equal(fit.Z, fit.W.to_numpy() @ fit.H.to_numpy() > 0)
    assert (fit.W.sum() * fit.H.sum(axis=1)).is_monotonic_decreasing


@pytest.mark.slow
def test_surplus_factors_end_up_empty_and_raise_no_alarm():
    fit = bbmf.fit(planted(200, 44, 2, 1, W_density=0.3)[0], 4, threads=1)
    assert (fit.summary["effective_rank"], fit.summary["converged"]) == (2, True)
    assert not fit.W[["F3", "F4"]].any(axis=None)


@thorough
def test_the_race_finds_factors_that_a_single_start_misses():
    def misses(burn_in):
        for seed in range(6):
            X, truth = planted(400, 44, 8, seed, H_density=0.25)
            fit = bbmf.fit(X, 8, chains=1, burn_in=burn_in, sweeps=burn_in + 200)
            yield afas(truth.H, fit.H.to_numpy()) < 0.95

    assert any(misses(burn_in=0))
    assert not any(misses(burn_in=3000))


@pytest.mark.slow
@both_models
def test_the_highest_rank_fits_more_than_a_word_each_way(model):
    X = np.kron(np.eye(3), np.ones((44, 43)))
    fit = bbmf.fit(X, 64, model=model, sweeps=400, chains=1)
    np.testing.assert_array_equal(fit.Z, X)


@both_models
def test_labels_are_kept_and_what_was_never_observed_is_missing(model):
    X = pd.DataFrame(planted(30, 8, 2, 1, W_density=0.4, H_density=0.5)[0], dtype=float)
    X = X.rename(index="patient {}".format, columns="arm {}".format)
    X.loc["patient 3"] = X["arm 5"] = X.loc["patient 0", "arm 0"] = np.nan
    fit = bbmf.fit(X, 2, model=model, **QUICK)
    unseen = np.zeros(X.shape, bool)
    unseen[3] = unseen[:, 5] = True
    for table in (fit.Z, fit.Z_probability, fit.X_probability):
        pd.testing.assert_frame_equal(table.isna(), pd.DataFrame(unseen, X.index, X.columns))
    without = bbmf.fit(X.drop(index="patient 3", columns="arm 5"), 2, model=model, **QUICK)
    pd.testing.assert_frame_equal(fit.W_probability.dropna(), without.W_probability)
    assert not any(draw.W[3].any() or draw.H[:, 5].any() for draw in fit.draws)


@both_models
@pytest.mark.parametrize(
    "X",
    [np.zeros((20, 9)), np.ones((20, 9)), [[1, 0, 1]], [[1], [0], [1]], [[1]], [[0, np.nan]]],
    ids=["zeros", "ones", "one sample", "one feature", "one cell", "one observed cell"],
)
def test_degenerate_matrices_fit(X, model, tmp_path):
    fit = bbmf.fit(X, model=model, **QUICK)
    probabilities = fit.X_probability.dropna(axis=1).to_numpy()
    assert ((probabilities > 0) & (probabilities < 1)).all()
    if np.size(X) > 100:
        assert probabilities == pytest.approx(X, abs=0.1)
    fit.save(tmp_path)
    assert repr(bbmf.load(tmp_path)) == repr(fit)


def test_an_event_that_nobody_has_is_in_no_factor():
    assert bbmf.fit(np.zeros((20, 9)), **QUICK).summary["effective_rank"] == 0


def test_a_feature_that_carriers_seldom_show_is_faint():
    random = np.random.default_rng(1)
    carriers = random.random((2000, 1)) < 0.4
    X = random.random((2000, 6)) < np.where(carriers, [0.97, 0.9, 0.8, 0.6, 0.5, 0.15], 0.01)
    fit = bbmf.fit(X, 1, **QUICK)
    assert fit.H.loc["F1"].tolist() == [1, 1, 1, 1, 1, 0]
    assert fit.noise["faint"].tolist() == [0, 0, 0, 0, 0, 1]
    assert fit.X_probability[5][carriers[:, 0]].mean() == pytest.approx(0.15, abs=0.03)


@both_models
def test_gains_and_losses_are_three_states_of_one_arm(model):
    random = np.random.default_rng(1)
    names = [f"{arm}_{event}" for event in ("gain", "loss") for arm in range(8)]
    H = np.zeros((2, 16), bool)
    H[0, [0, 1, 2, 14, 15]] = H[1, [3, 4, 5, 8, 9]] = True
    X = random.random((900, 16)) < np.where((random.random((900, 2)) < [0.5, 0.3]) @ H, 0.9, 0.05)
    X[:, 8:] &= ~X[:, :8]
    X = pd.DataFrame(X, columns=names)
    fit = bbmf.fit(X, 2, model=model, **QUICK)
    np.testing.assert_array_equal(fit.H, H)
    assert not any((draw.H[:, :8] & draw.H[:, 8:]).any() for draw in fit.draws)
    probabilities = fit.X_probability.to_numpy()
    assert (probabilities[:, :8] + probabilities[:, 8:] < 1).all()
    assert probabilities.mean(axis=0) == pytest.approx(X.mean().to_numpy(), abs=0.04)


@pytest.mark.slow
@both_models
def test_threads_change_nothing_and_the_seed_does(model):
    X = planted(70, 44, 4, 1)[0]
    one, two, other = (
        bbmf.fit(X, model=model, sweeps=600, threads=threads, seed=seed)
        for threads, seed in ((1, 1), (2, 1), (2, 2))
    )
    for name in (*MATRICES, "traces", "factors", "pair_check"):
        pd.testing.assert_frame_equal(getattr(one, name), getattr(two, name), check_exact=True)
    assert not one.Z_probability.equals(other.Z_probability)


@pytest.mark.parametrize(
    ("X", "options", "message"),
    [
        ([[0, 2]], {}, "holds 2 at sample 0, feature 1"),
        ([[0, np.inf]], {}, "holds inf"),
        (pd.DataFrame({"1q": ["gain"]}), {}, "holds gain at sample 0, feature 1q"),
        ([0, 1], {}, "1 dimension"),
        ([[0, 1], [1]], {}, "different lengths"),
        (np.zeros((0, 3)), {}, "0 samples"),
        ([[np.nan]], {}, "Every cell"),
        (pd.DataFrame([[0], [1]], ["A", "A"]), {}, "two samples named 'A'"),
        ([[1]], {"rank": 0}, "rank is 0"),
        ([[1]], {"rank": 65}, "from 1 to 64"),
        ([[1]], {"rank": 2.5}, "whole number"),
        ([[1]], {"sweeps": 10, "burn_in": 10}, "not below the sweeps"),
        ([[1]], {"model": "papre"}, "no model 'papre'"),
        ([[1]], {"start": "random"}, "no start 'random'"),
        ([[1]], {"seed": -1}, "seed is -1"),
        ([[1]], {"threads": 0}, "threads is 0"),
    ],
)
def test_bad_input_is_named(X, options, message):
    with pytest.raises(bbmf.InputError, match=message):
        bbmf.fit(X, **options)


@pytest.mark.parametrize("bad", [{"a": (0, 1)}, {"b": 1}, {"p11": 1}, {"p11": 0.2, "p10": 0.3}])
def test_bad_hyperparameters_are_named(bad):
    with pytest.raises(bbmf.InputError, match=next(iter(bad))):
        bbmf.PaperModel(**bad)


def test_a_notebook_shows_names_as_text():
    X = pd.DataFrame(np.kron(np.eye(2), np.ones((20, 3))), columns=["<script>", *"bcdef"])
    page = bbmf.fit(X, 2, **QUICK)._repr_html_()
    assert "&lt;script&gt;" in page
    assert "<script>" not in page


@pytest.mark.slow
def test_myelomas_factors_hold_the_hyperdiploid_trisomies(real_data):
    from bbmf.calling.binarization import binarize
    from bbmf.dataset.calling_settings import CallingSettings

    path = real_data / "cohorts" / "commpass_gistic_broad_values_by_arm.txt"
    H = bbmf.fit(binarize([path], CallingSettings()).matrix, sweeps=8000).H
    held = set(H.columns[(H == 1).any()])
    assert held >= {f"{number}{arm}" for number in (3, 5, 7, 9, 11, 19) for arm in "pq"} | {"15q"}
    assert "13q" not in held
