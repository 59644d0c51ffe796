import pandas as pd
import pytest

import bbmf
from bbmf.model.settings import FitSettings
from bbmf.paper.experiments import EXPERIMENTS, METHODS, Design
from bbmf.paper.paper_tables import experiment_tables
from bbmf.paper.scenarios import simulate
from bbmf.paper.trials import run_batch

FIT = FitSettings(model="paper", start="asso", sweeps=100_000, burn_in=20_000).describe()


def design(**changes):
    simulation = {"noise": 0.2, "replicates": 100, "experiment_replicates": 20}
    simulation |= {"sweeps": 300, "burn_in": 100, "noise_levels": [0, 0.4]}
    return Design(simulation | changes, FIT)


@pytest.mark.parametrize("replicates", [2, 37, 1000])
def test_batches_hold_each_replicate_once_in_a_bounded_number_of_jobs(replicates):
    plan = design(replicates=replicates, experiment_replicates=replicates)
    numbers = [number for batch in plan.batches("replicates") for number, _ in batch]
    assert sorted(numbers) == list(range(1, replicates + 1))
    assert 2 * sum(len(plan.batches(experiment)) for experiment in EXPERIMENTS) <= 28


def test_only_the_check_of_chain_length_runs_full_chains():
    lengths = {
        (trial["name"] == "full", trial["fit"]["sweeps"], trial["adaptive"].get("sweeps"))
        for experiment in EXPERIMENTS
        for batch in design().batches(experiment)
        for _, trial in batch
    }
    assert lengths == {(False, 300, 300), (True, 100_000, None)}


def test_noise_levels_change_the_noise_sweep_alone():
    before, after = design(), design(noise_levels=[0.1])
    assert [e for e in EXPERIMENTS if before.batches(e) != after.batches(e)] == ["noise_sweep"]


@pytest.fixture(scope="module")
def batch():
    (batch,) = design(replicates=2).batches("replicates")
    return batch


@pytest.fixture(scope="module")
def tables(batch):
    return experiment_tables("replicates", [run_batch(1, batch)], {1: "Scenario 1"})


def test_every_method_is_scored_against_the_truth_not_the_data(tables):
    trials = tables["replicates_trials"].query("replicate == 2")
    assert list(trials["method"]) == ["BBMF", "BBMF-mean", *METHODS[1:]]
    ones = simulate(1, seed=1, replicate=2, noise=0.2).truth.Z.sum()
    found = ones - trials["missed"]
    f1 = 2 * found / (2 * found + trials["missed"] + trials["added"])
    assert list(trials["f1"]) == pytest.approx(list(f1))
    # No method could come this close to the data, of which a fifth is noise.
    assert trials["error_rate"].min() < 0.1


@pytest.mark.parametrize(
    ("method", "options"), [("BBMF", {"model": "paper", "start": "asso"}), ("BBMF-adaptive", {})]
)
def test_a_replicate_scores_the_very_Z_that_a_user_would_get(tables, method, options):
    X, truth = simulate(1, seed=1, replicate=1, noise=0.2)
    Z = bbmf.fit(X, 4, sweeps=300, burn_in=100, threads=1, **options).Z.to_numpy()
    trial = tables["replicates_trials"].set_index(["replicate", "method"]).loc[1, method]
    assert trial["error_rate"] == pytest.approx((Z != truth.Z).mean())
    assert (trial["p11"], trial["p10"]) == pytest.approx((0.8, 0.2), abs=0.06)


def test_the_table_of_replicates_has_the_promised_columns_and_methods(tables):
    table = tables["replicates"]
    assert " ".join(table) == "scenario method specificity f1 mcc error_rate replicate afas"
    assert tuple(table["method"]) == METHODS * 2
    assert table.notna().all(axis=None)


def test_tables_do_not_depend_on_how_replicates_were_batched(batch, tables):
    apart = [run_batch(1, [trial]) for trial in reversed(batch)]
    for name, table in experiment_tables("replicates", apart, {1: "Scenario 1"}).items():
        pd.testing.assert_frame_equal(*(t.reset_index(drop=True) for t in (table, tables[name])))
