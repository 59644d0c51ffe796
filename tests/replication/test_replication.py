from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import bbmf
from bbmf.dataset.dataset import Dataset
from bbmf.links.confirmation import verdicts
from tests.links import test_links

ARMS = [f"{number}{arm}_gain" for number in range(1, 13) for arm in "pq"]
FIRST, SECOND = ARMS[:6], ARMS[6:10]
H = pd.DataFrame([np.isin(ARMS, held) for held in (FIRST, SECOND)], ["F1", "F2"], ARMS)


def cohort(seed, planted=(), samples=200, instability=0.0):
    """Whole chromosomes are gained, each tumour at its own rate, and so are the planted sets."""
    random = np.random.default_rng(seed)
    rates = 0.05 + instability * random.random((samples, 1)) ** 2
    X = (random.random((samples, 12)) < rates).repeat(2, axis=1)
    for held in planted:
        X |= (random.random((samples, 1)) < 0.3) & np.isin(ARMS, held)
    return pd.DataFrame(1.0 * X, [f"cohort {seed}, {n}" for n in range(samples)], ARMS)


def test_only_a_planted_set_replicates_among_unstable_tumours():
    found = verdicts(H, Dataset(cohort(1, [FIRST], instability=0.5)), 1)
    assert found["replicates"].tolist() == [True, False]


def test_burden_and_trisomies_replicate_nothing():
    X = cohort(2, samples=1000, instability=0.9)
    assert X[FIRST[0]].corr(X[FIRST[-1]]) > 0.25
    assert not verdicts(H, Dataset(X), 1)["replicates"].any()


def test_one_linked_pair_does_not_replicate_a_larger_factor():
    assert not verdicts(H, Dataset(cohort(3, [FIRST[:4]])), 1)["replicates"].any()


def test_a_factor_that_cannot_be_tested_says_why():
    X = cohort(1, [FIRST, SECOND]).assign(**dict.fromkeys([*FIRST[2:], *SECOND[2:]], np.nan))
    found = verdicts(H, Dataset(X), 1)
    assert not found["replicates"].any()
    assert "not measured" in found["reason"]["F1"] and "one chromosome" in found["reason"]["F2"]


def test_gains_alone_do_not_test_a_factor_of_losses():
    X = cohort(1, [FIRST])
    losses = [name.replace("gain", "loss") for name in FIRST]
    X = X.assign(**dict.fromkeys(losses, np.nan))
    found = verdicts(pd.DataFrame([X.columns.isin(losses)], columns=X.columns), Dataset(X), 1)
    assert "not measured" in found["reason"].item()


@pytest.fixture(scope="module")
def fit():
    return bbmf.fit(cohort(1, [FIRST, SECOND]), 2, sweeps=1000, chains=2, refits=0)


@pytest.mark.slow
def test_factors_are_matched_and_those_of_one_cohort_are_named(fit):
    new = cohort(4, [FIRST, ARMS[16:20]]).drop(columns=ARMS[-1]).assign(TP53=0.0).iloc[:, ::-1]
    result = bbmf.compare(fit, new)
    table = result.table
    assert table["replicates"].tolist() == [True, False]
    assert table["match"].fillna("none").tolist() == ["F1", "none"]
    assert table["similarity"]["F1"] == 1 and table["agreement"]["F1"] > 0.9
    assert table["new_prevalence_low"]["F1"] < 0.3 < table["new_prevalence_high"]["F1"]
    assert result.only_in_second == ["F2"]
    assert result.overlap[1:] == ([ARMS[-1]], ["TP53"], [])


@pytest.mark.slow
def test_samples_in_both_cohorts_get_a_warning(fit, caplog):
    bbmf.compare(fit, pd.concat([fit.X[:3], cohort(4, samples=30)]))
    assert "in both cohorts for 3 samples of the 33 new" in caplog.text


@pytest.mark.slow
def test_too_few_shared_features_are_refused(fit):
    with pytest.raises(bbmf.InputError, match="share 4 of the fit's 24 features"):
        bbmf.compare(fit, cohort(4)[ARMS[:4]])


def test_a_gain_with_no_place_is_no_second_chromosome_beside_an_arm():
    X = cohort(1).assign(MYC_gain=lambda X: X["8q_gain"], MYC=lambda X: X["8q_gain"])
    pairs = [X.columns.isin(["8q_gain", other]) for other in ("MYC_gain", "MYC")]
    found = verdicts(pd.DataFrame(pairs, columns=X.columns), Dataset(X), 1)
    assert found["reason"].tolist() == [
        "not tested: it lies on one chromosome",
        "linked beyond burden",
    ]


def test_a_patients_repeated_samples_count_once_without_times():
    X = cohort(5, [FIRST], samples=30, instability=0.5)
    repeated = X.iloc[np.arange(180) // 6].reset_index(drop=True)
    patients = pd.DataFrame({"patient": X.index.repeat(6)})
    pd.testing.assert_frame_equal(
        verdicts(H, Dataset(repeated, samples=patients), 1), verdicts(H, Dataset(X), 1)
    )


@pytest.mark.slow
def test_the_new_cohort_takes_a_table_of_samples(fit):
    new = cohort(4, [FIRST], samples=40)
    samples = pd.DataFrame({"patient": np.arange(40) // 2}, new.index)
    result = bbmf.compare(fit, new, samples=samples)
    assert result.second.samples["patient"].nunique() == 20
    assert result.assignment.samples.equals(result.second.samples)
    with pytest.raises(bbmf.InputError, match="has its own samples"):
        bbmf.compare(fit, result.second, samples=samples)


def test_a_graded_core_replicates_though_its_excess_is_small_and_its_periphery_is_idle():
    X = test_links.cohort(3, test_links.PROGRAMME, samples=800)
    idle = ["2p", "4q", "6p", "7q", "9p", "10q", "13p"]
    H, cores = (
        pd.DataFrame(test_links.rows(held), columns=X.columns)
        for held in (test_links.PROGRAMME + idle, test_links.PROGRAMME)
    )
    [found], [whole] = (verdicts(H, Dataset(X), 1, given).itertuples() for given in (cores, None))
    assert found.replicates and found.excess < 0.05
    assert found.link_z > whole.link_z


@pytest.mark.slow
def test_a_cohort_too_small_to_show_a_factor_does_not_fail_it(fit):
    second = bbmf.compare(fit, cohort(6, samples=60)).second
    rare = replace(fit, factors=fit.factors.assign(prevalence=[0.1, 0.3]))
    found, weak = (bbmf.compare(first, second) for first in (rare, replace(fit, X=cohort(8))))
    assert list(found.table["tested"]) == [False, True] and not found.table["replicates"].any()
    assert not weak.table["tested"].any() and "not tested" in repr(weak)


@pytest.mark.slow
def test_a_comparison_says_how_the_cohorts_differ(fit):
    new = cohort(7, [FIRST], samples=100, instability=0.9)
    result = bbmf.compare(fit, new)
    unlike, burden = result.remarks
    assert f"{result.assignment.resemblance['unlike_cohort'].sum()} of 100 new samples" in unlike
    medians = (f" {X.sum(axis=1).median():g} (quartiles" for X in (new, fit.X))
    assert burden.index(next(medians)) < burden.rindex(next(medians))
