"""The rule that calls carriers, on probabilities that are given."""

import numpy as np
import pandas as pd
import pytest

import bbmf
from bbmf.dataset.dataset import Dataset
from bbmf.posterior.carriers import call_carriers
from tests.replication.test_replication import FIRST, cohort

FEATURES = ["1p_gain", "1q_gain", "16q_loss", "22q_loss", "8q_gain"]
NA = np.nan


def call(cells, probability, prevalence, held=(1, 1, 1, 1, 0), core=(0, 1, 1, 0, 0)):
    dataset = Dataset(pd.DataFrame([cells], columns=FEATURES))
    H, cores = (pd.DataFrame([row], ["F1"], FEATURES) for row in (held, core))
    probabilities = pd.DataFrame({"F1": [probability]})
    return call_carriers(dataset, H, cores, probabilities, np.array([[prevalence]])).iloc[0, 0]


@pytest.mark.parametrize(
    ("cells", "probability", "prevalence", "expected"),
    [
        pytest.param([0, NA, NA, 0, 1], 0.9, 0.9, NA, id="a common factor, its core unmeasured"),
        pytest.param([0, NA, NA, 0, 1], 0.001, 0.02, NA, id="a rare one, its core unmeasured"),
        pytest.param([0, 1, 0, 0, 0], 0.7, 0.6, NA, id="one event of a common factor"),
        pytest.param([1, 1, 0, 0, 0], 0.95, 0.3, NA, id="two events of one chromosome"),
        pytest.param([0, 1, NA, 0, 0], 0.4, 0.3, NA, id="one event, and the other unmeasured"),
        pytest.param([1, 0, 0, 1, 0], 0.9, 0.3, NA, id="only its periphery"),
        pytest.param([0, 1, 1, 0, 1], 0.1, 0.3, NA, id="its core, which others account for"),
        pytest.param([0, 1, 1, 0, 0], 0.45, 0.6, 1, id="its whole core"),
        pytest.param([0, 1, 0, 1, 0], 0.8, 0.3, 1, id="two chromosomes that tell"),
        pytest.param([0, 1, 0, 1, 0], 0.8, 0.8, NA, id="the same, from the prevalence alone"),
        pytest.param([0, 0, 0, 0, 1], 0.7, 0.95, 0, id="none of its events, however common it is"),
        pytest.param([0, 1, 0, 0, 0], 0.1, 0.2, 0, id="one event of an improbable factor"),
    ],
)
def test_a_call_rests_on_the_samples_own_events(cells, probability, prevalence, expected):
    np.testing.assert_equal(call(cells, probability, prevalence), expected)


def test_a_factor_on_one_chromosome_needs_two_of_its_events_and_an_empty_one_has_no_carrier():
    both, none = (1, 1, 0, 0, 0), (0,) * 5
    assert call([1, 1, 0, 0, 0], 0.9, 0.3, both, both) == 1
    assert np.isnan(call([1, 0, 0, 0, 0], 0.9, 0.3, both, both))
    assert call([1, 1, 1, 1, 1], 0.9, 0.3, none, none) == 0


@pytest.mark.slow
def test_fitted_and_new_samples_get_the_same_calls_whoever_comes_with_them(tmp_path):
    X = cohort(1, [FIRST])
    X.iloc[:5, :6] = np.nan
    fit = bbmf.fit(X, 1, sweeps=1000, chains=2, refits=0)
    fit.save(tmp_path)
    written = pd.read_csv(
        tmp_path / "carriers.tsv", sep="\t", index_col=0, dtype=str, na_filter=False
    )
    shown = X[FIRST].sum(axis=1)
    assert set(written["F1"][:5]) == {"NA"} and fit.W["F1"].notna().all()
    assert set(written["F1"][shown == 6]) == {"1"} and set(written["F1"][5:][shown[5:] == 0]) == {
        "0"
    }
    for rows in (shown == 6, shown == 0):
        assert bbmf.assign(fit, X[rows]).carriers.equals(fit.carriers[rows])
