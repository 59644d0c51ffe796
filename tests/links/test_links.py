"""Links and cores, on synthetic cohorts in which burden alone links all but the planted events."""

import itertools
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.special import expit

import bbmf
from bbmf.dataset.dataset import Dataset
from bbmf.links import null, pairs
from bbmf.links.cores import is_discovery
from bbmf.links.reliability import find_cores

ARMS = [f"{number}{arm}" for number in range(1, 15) for arm in "pq"]
PROGRAMME = ["1q", "3p", "5p", "8q", "11p"]


def cohort(seed, programme=(), samples=400):
    """A graded programme: a quarter of the tumours show each of its events half of the time."""
    random = np.random.default_rng(seed)
    logits = random.normal(-1.8, 1, (samples, 1)) + random.normal(0, 0.6, len(ARMS))
    X = pd.DataFrame(random.random(logits.shape) < expit(logits), columns=ARMS)
    shown = random.random((samples, len(programme))) < 0.6
    X[list(programme)] |= shown & (random.random((samples, 1)) < 0.25)
    return X.astype(float)


def table(X, samples=None):
    dataset = Dataset(X, samples=samples)
    return pairs.find_links(dataset).table(dataset.fitted_features.index)


def rows(*factors):
    return np.array([np.isin(ARMS, factor) for factor in factors])


def test_burden_alone_gives_standard_normal_z_and_seldom_a_link():
    tables = [table(cohort(seed)) for seed in range(12)]
    z = pd.concat(tables)["z"]
    assert abs(z.mean()) < 0.05 and 0.85 < z.std() < 1.05
    assert sum((found["q"] <= 0.05).any() for found in tables) <= 2


def test_links_have_a_sign_and_never_lie_on_one_chromosome():
    X = cohort(1)
    X["2p"] = X["2q"] = X["4p"].where(X.index % 2 == 0, X["2p"])
    X["6p"] = (1 - X["7p"]) * (X.index % 2)
    found = table(X).set_index(["feature", "other"])
    assert found["z"]["2p", "4p"] > 5 and found["z"]["6p", "7p"] < -5
    assert found["both"]["2p", "4p"] == (X["2p"] * X["4p"]).sum() > found["expected"]["2p", "4p"]
    assert ("2p", "2q") not in found.index
    assert found["q"].to_numpy() == pytest.approx(stats.false_discovery_control(found["p"]))


def test_a_lone_mutation_is_not_its_own_burden():
    X = cohort(1).add_suffix("_gain")
    found = table(X.assign(TP53=X["3p_gain"].where(X.index % 2 == 0, 0))).iloc[0]
    assert (found["feature"], found["other"]) == ("3p_gain", "TP53") and found["q"] < 1e-4


def test_a_patients_further_samples_add_no_evidence():
    X = cohort(1, PROGRAMME, samples=100)
    many = pd.concat([X] * 4, ignore_index=True)
    patients = pd.DataFrame({"patient": (many.index % 100).astype(str)})
    pd.testing.assert_frame_equal(table(many, patients), table(X))


def test_a_region_that_there_is_no_room_to_test_follows_its_neighbour():
    names = [f"chr{c}:{n}000-{n}999_gain" for c in range(1, 11) for n in range(1, 41)]
    X = pd.DataFrame(1.0 * (np.random.default_rng(1).random((40, 400)) < 0.4), columns=names)
    X[names[5]] = 0.0
    links = pairs.find_links(Dataset(X), wanted=np.arange(400) >= 380)
    assert len(links.tested) == pairs.MOST_FEATURES and set(range(380, 400)) <= set(links.tested)
    stand_ins = np.delete(links.among_all(links.tested), 5)
    features = np.delete(np.arange(400), 5)
    assert (stand_ins // 40 == features // 40).all() and abs(stand_ins - features).max() < 5
    assert links.stand_ins[5] == -1


@pytest.mark.parametrize(
    ("p", "earlier", "passes"),
    [(0.03, 0, True), (0.04, 0, False), (0.13, 2, True), (0.145, 2, False), (1, 99, False)],
)
def test_each_discovery_lets_the_next_core_have_a_larger_p(p, earlier, passes):
    assert is_discovery(p, earlier) == passes


def test_a_wide_matrix_has_a_bounded_table():
    X = pd.DataFrame(1.0 * (np.random.default_rng(1).random((40, 900)) < 0.4))
    assert len(table(X)) == pairs.MOST_FEATURES * (pairs.MOST_FEATURES - 1) // 2


def test_trades_reach_every_table_with_the_same_counts_equally_often():
    states = np.array([[1, 0, 2, 0], [0, 1, 0, 2], [0, 0, 1, 1]])
    tumours = [set(itertools.permutations(column)) for column in states.T]
    tables = [np.array(columns).T for columns in itertools.product(*tumours)]
    alike = {tuple(t.flat) for t in tables if (np.sort(t) == np.sort(states)).all()}
    shuffles = null.shuffles(1.0 * states, np.arange(3), states, np.random.default_rng(0))
    seen = Counter(tuple(cells.flat) for cells in itertools.islice(shuffles, 0, 8000, 10))
    assert seen.keys() == alike
    assert stats.chisquare(list(seen.values())).pvalue > 0.001


def test_a_core_leaves_out_passengers_and_lends_its_evidence_to_no_other_factor():
    links = pairs.find_links(Dataset(cohort(1, PROGRAMME)))
    H = rows([*PROGRAMME, "13q", "14p"], [*PROGRAMME[:3], "9p"], ["2p", "4q", "6p"])
    cores, _, p, is_found = find_cores(H, links)
    assert np.array(ARMS)[cores[0]].tolist() == PROGRAMME
    assert p[0] < 0.01 and (p[1:] > 0.5).all() and is_found.tolist() == [True, False, False]


def test_the_best_set_of_a_cohort_with_no_links_is_no_better_than_a_search_finds_by_chance():
    everything = rows(ARMS)
    p = [
        find_cores(everything, pairs.find_links(Dataset(cohort(seed))))[2][0] for seed in range(12)
    ]
    assert np.mean(p) > 0.3 and sum(np.less(p, 0.03)) <= 1


def test_a_pattern_that_is_all_of_a_quiet_cohorts_burden_is_reliable():
    X = pd.DataFrame(rows(*[PROGRAMME, []] * 30), columns=ARMS)
    fit = bbmf.fit(X, 1, sweeps=400, chains=2, refits=3)
    assert fit.factors["reliable"].all() and fit.H_core.equals(fit.H)


@pytest.mark.parametrize(
    ("X", "refits"),
    [
        (cohort(2, PROGRAMME), 1),
        (pd.DataFrame(rows(PROGRAMME, PROGRAMME, PROGRAMME, [], []), columns=ARMS), 20),
        (pd.DataFrame(rows(*[PROGRAMME] * 60), columns=ARMS), 20),
    ],
    ids=["one refit", "five tumours", "sixty identical tumours"],
)
def test_too_little_evidence_makes_no_reliable_factor(X, refits):
    fit = bbmf.fit(X, 1, sweeps=400, chains=2, refits=refits)
    assert not fit.factors["reliable"].any() and not fit.frequencies["core"].any()
