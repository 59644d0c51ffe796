"""The genome model's promises, on synthetic cohorts whose events are whole chromosomes."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

import bbmf
from bbmf.dataset.chromosomes import Chromosomes
from bbmf.dataset.dataset import Dataset
from bbmf.dataset.features import feature_table
from bbmf.inference import fitting, resampling
from bbmf.model import recurrence
from bbmf.model.settings import FitSettings

ARMS = [f"{number}{arm}" for number in range(1, 19) for arm in "pq"]
QUICK = {"sweeps": 1200, "burn_in": 800, "chains": 2, "refits": 8, "threads": 1}


def cohort(*patterns, samples=300):
    """Trisomies at each tumour's own rate, one of them very common, and the patterns' arms."""
    random = np.random.default_rng(1)
    logits = random.normal(-2.5, 1.2, (samples, 1)) + 2 * (np.arange(18) == 4)
    X = pd.DataFrame((random.random(logits.shape) < expit(logits)).repeat(2, axis=1), columns=ARMS)
    for arms in patterns:
        X[arms] |= (random.random((samples, 1)) < 0.25) & (
            random.random((samples, len(arms))) < 0.9
        )
    return X.astype(float)


def held(fit):
    return sorted(list(row.index[row == 1]) for _, row in fit.H.iterrows() if row.any())


@pytest.mark.slow
def test_trisomies_and_unstable_tumours_make_no_factor_as_they_do_for_independent_cells():
    assert held(bbmf.fit(cohort(), "auto", **QUICK)) == []
    assert held(bbmf.fit(cohort(), 3, model="adaptive", **QUICK)) != []


@pytest.mark.slow
def test_a_factor_of_two_arms_is_kept_and_reliable(tmp_path):
    patterns = [["1q", "13q"], ["3p", "3q", "7p", "7q", "9q"]]
    bbmf.fit(cohort(*patterns), "auto", **QUICK).save(tmp_path)
    fit = bbmf.load(tmp_path)
    assert (fit.summary["model"], fit.summary["rank_chosen_by"]) == ("genome", "recurrence")
    assert held(fit) == patterns
    assert fit.factors["reliable"].tolist() == [True, True]
    np.testing.assert_array_equal(fit.Z, fit.W.to_numpy() @ fit.H.to_numpy() > 0)
    row = fit.frequencies.set_index(["factor", "feature"]).loc["F1", "5p"]
    by_carrying = fit.X["5p"].groupby(fit.W["F1"]).mean()
    assert (row["others"], row["carriers"]) == pytest.approx(by_carrying.tolist())


def test_neighbouring_regions_make_no_factor():
    X = pd.concat([cohort().add_suffix(band) for band in ("11", "21", "31")], axis=1)
    assert held(bbmf.fit(X, 3, **QUICK | {"refits": 0})) == []


@pytest.mark.parametrize(("names", "model"), [(ARMS, "genome"), (range(36), "adaptive")])
def test_the_default_follows_the_features_and_no_refits_leave_support_untested(names, model):
    fit = bbmf.fit(cohort(samples=30).set_axis(names, axis=1), sweeps=20, refits=0)
    assert fit.summary["model"] == model
    assert fit.factors["support"].isna().all() and not fit.factors["reliable"].any()


def test_support_counts_one_match_a_factor_and_none_within_one_chromosome():
    chromosomes = Chromosomes.of(feature_table(["1p", "1q", "2p", "3p", "4p"]))
    H = np.array([[1, 1, 1, 0, 0], [1, 1, 1, 1, 0]], bool)
    refits = [H[:1], H[::-1], np.array([[1, 1, 0, 0, 1]], bool), H[:0]]
    found = recurrence.describe_support(H, refits, chromosomes)
    assert found["support"].tolist() == [0.5, 0.25]


def test_parts_are_bounded_and_take_any_one_sample_of_a_patient():
    X = pd.DataFrame(np.zeros((10_000, 2)))
    samples = pd.DataFrame({"patient": (X.index // 2).astype(str), "time": X.index % 2})
    chosen = resampling.part(Dataset(X, samples=samples), 1, 0)
    assert chosen.sum() == resampling.MOST_SAMPLES
    assert not (chosen[::2] & chosen[1::2]).any()
    assert chosen[::2].sum() == pytest.approx(chosen[1::2].sum(), rel=0.1)


def test_finished_refits_and_folds_are_not_repeated(tmp_path, monkeypatch):
    dataset, settings = Dataset(cohort(samples=40)), FitSettings(rank="auto", sweeps=60, refits=3)
    first = fitting.fit_dataset(dataset, settings, checkpoints=tmp_path)
    monkeypatch.setattr(resampling, "sample", None)
    monkeypatch.setattr("bbmf.inference.rank.sample", None)
    again = fitting.fit_dataset(dataset, settings, checkpoints=tmp_path)
    pd.testing.assert_frame_equal(again.X_probability, first.X_probability)


@pytest.mark.slow
def test_one_patients_many_samples_make_no_recurring_factor():
    arms = [f"{number}q_gain" for number in range(1, 17)]
    X = pd.DataFrame(1.0 * (np.random.default_rng(1).random((60, 16)) < 0.03), columns=arms)
    X.iloc[:8, :8] = 1
    patients = pd.DataFrame({"patient": ["one"] * 8 + list(map(str, range(52))), "time": 0})
    settings = FitSettings(rank=1, chains=1, sweeps=600, refits=6)
    apart, related = (
        fitting.fit_dataset(Dataset(X, samples=s), settings) for s in (None, patients)
    )
    assert (apart.factors["support"]["F1"], related.factors["support"]["F1"]) == (1, 0)


@pytest.mark.slow
@pytest.mark.parametrize("time", [np.nan, np.arange(200)], ids=["untimed", "timed"])
def test_no_patient_outweighs_the_rest(time, tmp_path):
    pattern = ["3p", "3q", "7p", "7q", "9q"]
    X = cohort(pattern, samples=300)
    X.iloc[100:] = 1.0 * X.columns.isin([*pattern, "12p", "12q", "15q"])
    samples = pd.DataFrame({"patient": [*map(str, range(100)), *["one"] * 200], "time": 0.0})
    samples.loc[100:, "time"] = time
    bbmf.fit(X, "auto", samples=samples, **QUICK).save(tmp_path)
    fit = bbmf.load(tmp_path)
    assert held(fit) == [pattern] and fit.factors["reliable"].all()
    assert fit.factors["prevalence"]["F1"] == pytest.approx(0.25, abs=0.1)
    assert fit.W["F1"][100:].all() and all(draw.W[100:].mean() > 0.9 for draw in fit.draws)
    assert "no patient outweighs" in fit.summary["advice"][-1] and "of patients" in repr(fit)


@pytest.mark.slow
def test_a_copy_of_an_arms_gain_with_no_place_makes_no_factor_with_that_arm():
    X = cohort().add_suffix("_gain")
    assert held(bbmf.fit(X.assign(MYC_gain=X["8q_gain"]), 1, **QUICK)) != [["8q_gain", "MYC_gain"]]
    assert "MYC" in held(bbmf.fit(X.assign(MYC=X["8q_gain"]), 1, **QUICK))[0]
