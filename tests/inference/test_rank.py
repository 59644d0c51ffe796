import numpy as np
import pandas as pd
import pytest

import bbmf
from bbmf.dataset.dataset import Dataset
from bbmf.inference import rank
from bbmf.model.planted import planted
from bbmf.model.settings import FOLDS, FitSettings

QUICK = {"sweeps": 700, "burn_in": 500, "refits": 0}


@pytest.mark.slow
@pytest.mark.parametrize("true_rank", [0, 3])
def test_the_planted_rank_is_chosen(true_rank, tmp_path):
    X = planted(150, 40, true_rank, 1, W_density=0.3, H_density=0.3)[0]
    bbmf.fit(X, "auto", **QUICK).save(tmp_path)
    fit = bbmf.load(tmp_path)
    assert fit.summary["rank"] == fit.summary["effective_rank"] == true_rank
    assert fit.W.shape == bbmf.assign(fit, X).W.shape == (150, true_rank)
    entropy = -np.log(np.where(X, X.mean(axis=0), 1 - X.mean(axis=0))).mean()
    assert fit.rank_curves.set_index("rank")["log_loss"][0] == pytest.approx(entropy, abs=0.015)


def test_whole_chromosomes_gained_at_random_are_no_structure():
    gained = np.random.default_rng(1).random((200, 4)) < 0.3
    arms = [f"{number}{arm}" for number in range(1, 5) for arm in "pq"]
    fit = bbmf.fit(
        pd.DataFrame(gained.repeat(2, axis=1), columns=arms), "auto", model="adaptive", **QUICK
    )
    loss = fit.rank_curves.set_index(["hidden", "rank"])["log_loss"]
    assert loss["cells", 4] < loss["cells", 0] / 2
    assert fit.summary["rank"] == 0


def test_folds_run_apart_give_the_same_curves():
    dataset, settings = Dataset(planted(40, 6, 2, 1)[0]), FitSettings(rank="auto", **QUICK)
    folds = [rank.score_folds(dataset, settings, [fold]) for fold in range(FOLDS)]
    pd.testing.assert_frame_equal(
        rank.summarise(folds),
        rank.summarise([rank.score_folds(dataset, settings, range(FOLDS), 2)]),
    )
    assert pd.concat(folds).query("rank == 0")["cells"].sum() == 40 * 6


def test_the_smallest_rank_within_a_standard_error_of_the_best_is_chosen():
    losses = {"log_loss": [0.6, 0.42, 0.405, 0.4, 0.41], "standard_error": 0.01}
    assert rank.choose(pd.DataFrame({"hidden": "cells", "rank": range(5), **losses})) == 2


@pytest.mark.parametrize("X", [[[1]], [[1, 0]], [[1], [0]]], ids=str)
def test_fewer_cells_than_folds_give_no_factors(X):
    assert bbmf.fit(X, "auto", **QUICK).summary["effective_rank"] == 0
