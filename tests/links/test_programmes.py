"""The factors of `rank="auto"`, on synthetic cohorts."""

import itertools

import numpy as np
import pandas as pd
import pytest

import bbmf
from bbmf.dataset.dataset import Dataset
from bbmf.links.cores import CoreFinder
from bbmf.links.pairs import find_links
from bbmf.links.programmes import choose_factors
from bbmf.model.planted import planted_graded
from bbmf.readers.sample_frame import dataset_of
from tests.links.test_links import ARMS, PROGRAMME, cohort, rows

CRISP = ["2p", "4q", "6p", "7q", "9p", "10q"]


def outline(X, refits, strata=None):
    dataset = dataset_of(X, None, strata)
    return choose_factors(refits, find_links(dataset), dataset.data)


def with_crisp(X, features, share=0.35, shown=1.0):
    """The last tumours carry it."""
    random = np.random.default_rng(0)
    is_shown = random.random((len(X), len(features))) < shown
    return X.assign(**np.maximum(X[features], is_shown & (X.index > len(X) * (1 - share))[:, None]))


@pytest.mark.parametrize(
    "refits",
    [[rows(part) for part in itertools.combinations(PROGRAMME, 3)], [rows(["2p", "4q"])[:0]] * 3],
    ids=["split", "missed"],
)
def test_a_graded_programme_is_one_fixed_factor_whatever_the_refits_make_of_it(refits):
    guess, core, allowed, graded = outline(cohort(1, PROGRAMME), refits)
    assert guess[0].tolist() == rows(PROGRAMME)[0].tolist()
    assert guess.tolist() == core.tolist() == allowed.tolist()
    assert graded.tolist() == guess.any(axis=0).tolist()


def test_a_false_programme_beside_a_true_one_is_about_as_rare_as_stated():
    ranks = [len(outline(cohort(seed, PROGRAMME), [rows(ARMS)[:0]]).guess) for seed in range(12)]
    assert min(ranks) == 1 and sum(ranks) <= 12 + 3


def test_the_events_that_a_crisp_factor_leaves_to_other_tumours_are_no_programme():
    X = with_crisp(cohort(1, samples=3000), CRISP)
    assert CoreFinder(find_links(Dataset(X))).best(~rows(CRISP)[0]).p < 0.05
    found = outline(X, [rows(CRISP)] * 3)
    assert found.guess.tolist() == rows(CRISP).tolist() and not found.graded.any()


def test_a_crisp_factor_takes_its_graded_companions():
    X = with_crisp(with_crisp(cohort(1), CRISP), ["12p"], shown=0.6)
    found = outline(X, [rows(CRISP)] * 3)
    assert found.core.tolist() == rows([*CRISP, "12p"]).tolist()
    assert found.graded.tolist() == rows(["12p"])[0].tolist()


def test_an_event_that_only_exceeds_what_a_quiet_factors_burden_predicts_is_no_companion():
    X = cohort(1, samples=3000)
    X["12p"] = X[["12p", "13q"]].max(axis=1)
    X.iloc[2000:] = 0
    X.loc[2000:, CRISP[:2]] = 1
    X.loc[2000:, "12p"] = 1.0 * (np.arange(1000) < 1000 * X["12p"][:2000].mean())
    assert outline(X, [rows(CRISP[:2])] * 3).core[0].tolist() == rows(CRISP[:2])[0].tolist()


def test_the_partner_of_one_event_of_a_crisp_factor_is_no_companion():
    X, pair = cohort(1, samples=3000), CRISP[:2]
    X.loc[:900, [pair[0], "12p"]] = 1
    X.loc[2700:, pair], X.loc[2700:, "12p"] = 1, 0
    found = outline(X, [rows(pair)] * 3, strata=1 * (X.index < 2400))
    assert found.core[0].tolist() == rows(pair)[0].tolist()


def test_the_links_of_a_small_factor_that_refits_nearly_agree_on_found_no_second_programme():
    small = CRISP[:3]
    X = with_crisp(cohort(2, PROGRAMME, samples=1500), small, share=0.05, shown=0.9)
    assert outline(X, [rows(ARMS)[:0]]).graded[rows(small)[0]].all()
    found = outline(X, [rows([*small, extra]) for extra in ("12p", "13q", "14p")])
    assert found.guess[-1].tolist() == rows(small)[0].tolist()
    assert not found.graded[rows(small)[0]].any()


def test_a_factor_that_is_another_and_more_keeps_only_the_more():
    X = with_crisp(with_crisp(cohort(1), CRISP[:3]), CRISP, share=0.15)
    found = outline(X, [rows(CRISP[:3], CRISP)] * 3)
    assert found.guess.tolist() == rows(CRISP[:3], CRISP[3:]).tolist()
    assert not found.allowed[1, found.guess[0]].any()


def test_a_loose_variant_of_a_programme_is_dropped_but_another_factor_is_kept():
    other = ["13q", "14p", PROGRAMME[0]]
    refits = [
        rows([*PROGRAMME[:3], *ARMS[12:20], *ARMS[n : n + 3]], [*other, ARMS[n]])
        for n in (2, 5, 22)
    ]
    guess = outline(cohort(1, PROGRAMME), refits).guess
    assert guess[guess[:, ARMS.index(PROGRAMME[0])]].tolist() == rows(PROGRAMME, other).tolist()


@pytest.mark.slow
def test_a_programme_that_multiplies_the_odds_comes_once_with_its_core_and_its_carriers(tmp_path):
    events, carries = planted_graded(600, rows(PROGRAMME)[0], seed=1)
    X = pd.DataFrame(1.0 * events, columns=ARMS)
    bbmf.fit(X, "auto").save(tmp_path)
    fit = bbmf.load(tmp_path)
    [factor] = fit.factors.query("reliable").itertuples()
    assert factor.prevalence == pytest.approx(0.3, abs=0.1)
    assert np.corrcoef(fit.W_probability["F1"], carries)[0, 1] > 0.6
    assigned = bbmf.assign(fit, X).W_probability
    assert abs(assigned - fit.W_probability).to_numpy().mean() < 0.04

    frequencies, links = (
        pd.read_csv(tmp_path / f"{name}.tsv", sep="\t") for name in ("frequencies", "links")
    )
    frequencies = frequencies.query("factor == 'F1'")
    core = frequencies[frequencies["core"]]
    assert core["feature"].tolist() == PROGRAMME and core["held"].all()
    assert core["link_z"].min() > 3 > frequencies["link_z"][~frequencies["core"]].max()
    inside = links["feature"].isin(PROGRAMME) & links["other"].isin(PROGRAMME)
    assert links["factors"].str.contains("F1").fillna(False).tolist() == inside.tolist()
