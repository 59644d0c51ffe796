from itertools import product

import numpy as np
import pandas as pd
import pytest

from bbmf.dataset.chromosomes import Chromosomes
from bbmf.dataset.dataset import Dataset
from bbmf.dataset.features import feature_table
from tests.report import known_cohorts

NAN = np.nan
NAMES = ["8p_gain", "8q_gain", "9p_loss", "MYC_gain", "MYC_amp", "PVT1_gain", "TP53"]


@pytest.mark.parametrize(
    ("held", "spans"),
    [
        ("", False),
        ("8p_gain 8q_gain", False),
        ("8q_gain 9p_loss", True),
        ("8q_gain MYC_gain", False),
        ("8q_gain MYC_gain PVT1_gain", False),
        ("MYC_gain MYC_amp", False),
        ("MYC_gain PVT1_gain", True),
        ("8q_gain TP53", True),
        ("MYC_gain TP53", True),
    ],
)
def test_which_features_span_two_chromosomes(held, spans):
    assert Chromosomes.of(feature_table(NAMES)).spanned(np.isin(NAMES, held.split())) == spans


def test_a_pair_is_apart_if_it_spans_two_chromosomes():
    chromosomes, one = Chromosomes.of(feature_table(NAMES)), np.eye(len(NAMES), dtype=bool)
    first, second = np.array(list(product(range(len(NAMES)), repeat=2))).T
    expected = chromosomes.spanned(one[first] | one[second])
    np.testing.assert_array_equal(chromosomes.are_apart(first, second), expected)


def test_what_another_event_rules_out_is_known_but_not_modelled():
    kinds = ["8q_gain", "8q_loss", "8q_loh", "8q_amp"]
    cells = [[1, 0, 1, 1], [0, 1, 0, 0], [0, 0, 0, 0], [NAN] * 4]
    dataset = Dataset(pd.DataFrame(cells, columns=kinds))
    modelled = [[1, NAN, 1, 1], [0, 1, NAN, NAN], [0, 0, 0, NAN], [NAN] * 4]
    np.testing.assert_array_equal(dataset.X, modelled)
    np.testing.assert_array_equal(dataset.events, cells)


def test_an_amplifications_frequency_is_a_share_of_all_samples_and_not_of_the_gained():
    fit = known_cohorts.every_kind().fit
    row = fit.frequencies.set_index(["factor", "feature"]).loc["F1", "8q24_amp"]
    shares = (fit.X["8q24_amp"] == 1).groupby(fit.W["F1"]).mean()
    assert (row["others"], row["carriers"]) == pytest.approx(shares.tolist())
    assert row["others_measured"] + row["carriers_measured"] == len(fit.X)


def with_samples(patients, times):
    samples = pd.DataFrame({"patient": patients, "time": times})
    return Dataset(np.ones((len(samples), 2)), samples=samples)


def test_a_patient_is_one_with_or_without_times():
    dataset = with_samples(["a", "", "a", "", "b", "b", "b"], [NAN, NAN, NAN, 1, NAN, 4, 4])
    assert dataset.patients.tolist() == [0, 1, 0, 2, 3, 3, 3]
    assert np.flatnonzero(dataset.one_per_patient()).tolist() == [0, 1, 3, 5]
    assert not dataset.is_paired and dataset.training.shape == (4, 2)


def test_only_a_few_of_one_patients_many_times_shape_the_factors():
    dataset = with_samples([*"abc", *"d" * 101], [0, 0, NAN, *range(100, -1, -1)])
    times = dataset.samples["time"][dataset.is_training].tolist()
    assert times == pytest.approx([0, 0, NAN, 100, 80, 60, 40, 20, 0], nan_ok=True)


def test_long_series_stay_whole_where_they_are_typical():
    assert with_samples([*"abc"] * 20, np.arange(60)).is_training.all()


def test_the_checksum_follows_every_part():
    X = pd.DataFrame([[0, 1], [1, NAN]], ["a", "b"], ["1p", "1q"])
    parts = {"X": X, "features": feature_table(X.columns), "samples": None}
    changes = [
        {"X": X.fillna(0)},
        {"X": X.rename({"a": "c"})},
        {"X": X.rename(columns={"1p": "2p"})},
        {"features": parts["features"].assign(chromosome=["1", "2"])},
        {"features": parts["features"].assign(kind="loss")},
        *({"samples": pd.DataFrame({name: 1}, X.index)} for name in ("patient", "time", "purity")),
    ]
    checksums = {Dataset(**parts | change).checksum for change in ({}, {"X": X.copy()}, *changes)}
    assert len(checksums) == 1 + len(changes)
