from functools import partial

import numpy as np
import pytest

import bbmf
from bbmf.base.tasks import run_tasks
from bbmf.dataset.dataset import Dataset
from bbmf.inference import fitting
from bbmf.inference.chains import recipe_for, sample
from bbmf.model.factors import Factors
from bbmf.model.settings import FitSettings
from bbmf.posterior.combine import combine
from bbmf.posterior.diagnostics import rhat_and_ess

# Two blocks, of which one factor can hold either, but not both.
BLOCKS = np.kron(np.eye(2), np.ones((60, 10))) == 1
BLOCKS[50:60] = False


def combined(*blocks, sweeps=1000):
    """A fit of one factor, whose chains start at these blocks."""
    dataset = Dataset(BLOCKS ^ (np.random.default_rng(1).random(BLOCKS.shape) < 0.05))
    settings = FitSettings(rank=1, model="paper", start="asso", chains=len(blocks), sweeps=sweeps)
    plan = fitting.plan(dataset, settings)
    starts = [Factors(BLOCKS[:, [10 * block]], BLOCKS[[60 * block]]) for block in blocks]
    recipes = [
        recipe_for(dataset.data, plan)._replace(chain=i, start=start)
        for i, start in enumerate(starts)
    ]
    tasks = [
        partial(sample, dataset.data, recipe, plan.origin(dataset), None) for recipe in recipes
    ]
    chains = run_tasks(tasks, 1, "Sampling", len(tasks) * plan.sweeps)
    return combine(dataset, plan, chains)


def test_chains_in_one_mode_converge():
    summary = combined(1, 1, 1).summary
    assert (summary["converged"], summary["advice"]) == (True, [])


def test_chains_in_different_modes_are_named_and_not_averaged():
    fit = combined(0, 1, 0, 1)
    assert not fit.summary["converged"]
    assert "found different factors" in fit.summary["advice"][0]
    assert fit.summary["diagnostics"]["chains_used"] == [2, 4]
    assert fit.H_probability.loc["F1"].tolist() == pytest.approx(1.0 * BLOCKS[60], abs=0.01)
    assert fit.factors["stability"]["F1"] == pytest.approx(0.5, abs=0.01)


@pytest.mark.parametrize(("sweeps", "is_advised"), [(200, True), (4000, False)])
def test_a_longer_run_is_not_advised_for_level_chains_in_different_modes(sweeps, is_advised):
    summary = combined(0, 1, sweeps=sweeps).summary
    assert not summary["converged"]
    assert ("Run longer" in " ".join(summary["advice"])) == is_advised


def test_rank_0_needs_no_advice():
    noise = np.random.default_rng(1).random((70, 12)) < 0.3
    summary = bbmf.fit(noise, "auto", sweeps=60, refits=0).summary
    assert (summary["rank"], summary["advice"]) == (0, [])


@pytest.mark.parametrize(
    ("options", "advice"), [({"chains": 1, "sweeps": 2000}, "One chain"), ({"sweeps": 4}, "longer")]
)
def test_too_little_sampling_is_never_called_converged(options, advice):
    summary = bbmf.fit(BLOCKS, 2, **options).summary
    assert not summary["converged"]
    assert advice in " ".join(summary["advice"])


def test_factors_of_pure_noise_come_with_a_warning():
    noise = np.random.default_rng(1).random((70, 44)) < 0.3
    assert "may be noise" in bbmf.fit(noise, 2, model="paper", sweeps=3000).summary["advice"][-1]


def test_rhat_and_ess_match_theory():
    steps = np.random.default_rng(1).normal(size=(4, 5000))
    for draw in range(1, 5000):
        steps[:, draw] += 0.6 * steps[:, draw - 1]
    rhat, ess = rhat_and_ess(steps)
    assert rhat < 1.005
    assert ess == pytest.approx(steps.size * (1 - 0.6) / (1 + 0.6), rel=0.1)
    assert rhat_and_ess(steps + np.array([[0], [0], [0], [2]]))[0] > 1.1
    assert rhat_and_ess(np.ones((4, 100))) == (None, None)
