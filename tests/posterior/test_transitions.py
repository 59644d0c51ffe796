import numpy as np
import pandas as pd
import pytest
from scipy import stats

import bbmf
from bbmf.base.files import read_table
from bbmf.dataset.dataset import Dataset
from bbmf.dataset.samples import sample_table
from bbmf.inference.fitting import fit_dataset
from bbmf.model.settings import FitSettings
from bbmf.posterior.transitions import changes, transitions
from bbmf.sampler.chain import Draws
from tests.report.paired_cohort import relapses

SAMPLES = sample_table(
    pd.RangeIndex(9),
    pd.DataFrame({"patient": [*"aaaabbc", "", ""], "time": [9, 0, 2, 2, 0, 1, 0, 0, 1]}),
)
W = pd.DataFrame({"F1": [0, 1, 1, 0, 0, np.nan, 1, 0, 1], "F2": [1, 0, 0, 0, 1, np.nan, 1, 1, 1]})


def test_changes_follow_each_patients_times_in_order():
    assert changes(SAMPLES, W).to_dict("index") == {
        ("a", 0, 2): {"F1": "persisted", "F2": "absent"},
        ("a", 2, 9): {"F1": "vanished", "F2": "appeared"},
        ("b", 0, 1): {"F1": "undetermined", "F2": "undetermined"},
    }


def test_an_interval_reaches_0_or_1_only_where_the_draws_pile_up_there():
    shapes = np.array([[19, 20], [1, 20]])
    drawn = stats.beta.ppf(np.linspace(0, 1, 4001)[1:-1, None], *shapes)
    draws = Draws(*[None] * 4, {"factor_kept": drawn, "factor_acquired": 1 - drawn})
    table = transitions(draws, SAMPLES, W)
    central = stats.beta.interval(0.95, 20, 20)
    expected = np.array([[0.95, 0.05 ** (1 / 19), 1], [0.5, *central]])
    assert table.filter(like="kept").to_numpy() == pytest.approx(expected, abs=0.002)
    assert table["acquired_low"][0] == 0


def test_only_a_patient_with_two_times_makes_a_problem_paired():
    X = np.eye(9)
    assert not Dataset(X, samples=SAMPLES.assign(time=0.0)).is_paired
    assert not Dataset(X, samples=SAMPLES.assign(patient="")).is_paired
    backwards = SAMPLES.assign(time=-SAMPLES["time"])
    assert len({Dataset(X, samples=table).checksum for table in (None, SAMPLES, backwards)}) == 3


def test_the_papers_model_says_that_it_ignores_times(caplog, tmp_path):
    settings = FitSettings(rank=1, model="paper", chains=1, sweeps=20, refits=0)
    fit_dataset(Dataset(np.eye(9), samples=SAMPLES), settings, threads=1).save(tmp_path)
    assert "ignores the samples' times" in caplog.text
    [header] = (tmp_path / "transitions.tsv").read_text().splitlines()
    assert header.startswith("factor\tkept\tkept_low\tkept_high\tacquired\t")


@pytest.mark.slow
def test_a_saved_fit_tells_a_lasting_factor_from_a_new_one(tmp_path):
    relapses().fit.save(tmp_path)
    fit, table = bbmf.load(tmp_path), read_table(tmp_path / "transitions.tsv")
    lasting, new = (table.loc[fit.H[arm].idxmax()] for arm in ("7p_gain", "8q_gain"))
    # Of 30 patients, 12 carry the first at both times, and 10 gain the second. Laplace's rule:
    assert lasting[["kept", "acquired"]].tolist() == pytest.approx([13 / 14, 1 / 20], abs=0.03)
    assert new["acquired"] == pytest.approx(11 / 32, abs=0.03)
    assert (lasting["persisted"], lasting["vanished"], new["appeared"]) == (12, 0, 10)
    assert fit.transitions["kept"].to_numpy() == pytest.approx(table["kept"], abs=1e-5)
    assert bbmf.assign(fit, fit.X).W.equals(fit.W)
