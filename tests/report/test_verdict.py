"""The three answers at the top of a cohort's page."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import bbmf
from bbmf.plots.loci import arrange
from bbmf.report import findings, verdict
from bbmf.report.factor_rows import describe_factors
from bbmf.report.methods import methods_paragraph
from tests import commands
from tests.report import known_cohorts


@pytest.fixture
def run():
    return known_cohorts.awkward()


def text(answer):
    return " ".join([answer.answer, answer.reason, *answer.points])


def reliability(fit):
    return verdict.reliability(fit, describe_factors(fit, arrange(fit), None))


def misses(fit):
    return verdict.misses(fit, arrange(fit), pd.DataFrame(index=fit.X.index))


@pytest.mark.parametrize(
    ("changes", "mixed", "tone", "phrase"),
    [
        ({}, True, "good", "Yes. Its 2 independent runs"),
        ({}, False, "caution", "For the reliable factors."),
        ({"converged": False}, False, "bad", "Do not rely on this fit yet"),
        ({"converged": False, "chains": 5}, False, "bad", "as the only answer"),
        ({"start": "asso"}, True, "caution", "--start spread"),
        ({"rank_chosen_by": "recurrence"}, True, "good", "2 runs (chains), which started from the"),
        ({"rank": 0, "converged": False}, False, "good", "has no factors"),
    ],
)
def test_the_first_answer_follows_the_chains(changes, mixed, tone, phrase):
    summary = {"converged": True, "advice": ["Advice."], "chains": 2, "start": "spread", "rank": 2}
    diagnostics = {"mixed": mixed, "chains_used": [1, 2]}
    answer = verdict.computation(summary | changes | {"diagnostics": diagnostics})
    assert answer.tone == tone
    assert phrase in text(answer) and "Advice." in text(answer)


@pytest.mark.parametrize(
    ("support", "tone", "phrases"),
    [
        ([1, 1, 0], "good", ["F1 and F2. Each has a core of events"]),
        ([1, 0.5, 0], "caution", ["F1. It has a core", "Do not build on F2 "]),
        ([0.5, 0.5, 0], "bad", ["None."]),
        ([np.nan] * 3, "caution", ["Untested.", "--refits 20"]),
    ],
)
def test_the_second_answer_follows_the_support(run, support, tone, phrases):
    factors = run.fit.factors.assign(support=support, reliable=np.equal(support, 1))
    answer = reliability(replace(run.fit, factors=factors))
    assert answer.tone == tone
    assert all(phrase in text(answer) for phrase in phrases)


def test_few_samples_are_only_described():
    assert "5 samples can say little" in text(reliability(known_cohorts.five_samples().fit))


def test_a_fit_of_format_1_is_untested_and_its_rank_cross_validated(run):
    fit = bbmf.load(commands.ROOT / "tests/saved/format_1/fit")
    assert {factor.standing for factor in describe_factors(fit, arrange(fit), None)} == {"untested"}
    methods = methods_paragraph(fit, arrange(fit), run.cohort, None)
    assert "chosen by cross-validation" in methods and "not tested by resampling" in methods
    assert verdict.computation(fit.summary).answer and misses(fit).answer


def test_a_rank_from_recurrence_is_not_credited_to_the_curves(run):
    curves = {"hidden": "cells", "rank": [0, 3], "log_loss": 0.2, "standard_error": 0.01}
    summary = run.fit.summary | {"rank_chosen_by": "recurrence"}
    fit = replace(run.fit, summary=summary, rank_curves=pd.DataFrame(curves))
    methods = methods_paragraph(fit, arrange(fit), run.cohort, None)
    assert "recurred in at least" in methods and "4 random subsets" in methods
    assert "cross-validation" not in methods and "dispersed" not in methods
    key = [entry.get_text() for entry in bbmf.plots.rank_curves(fit).legends[0].texts]
    assert "Chosen by refits and links: 3" in key


@pytest.mark.parametrize(
    ("arms", "shown", "ploidy", "is_named"),
    [(30, 39, np.nan, True), (30, 15, 1.2, True), (30, 15, 2, False), (15, 39, 1.2, False)],
)
def test_a_factor_of_most_of_the_genome_is_ploidy_if_its_carriers_bear_that_out(
    run, arms, shown, ploidy, is_named
):
    losses = [f"{arm.name}_loss" for arm in known_cohorts.ARMS]
    X, H, carries = run.fit.X.copy(), run.fit.H.copy(), run.fit.W["F2"] == 1
    H.loc["F2"] = 1.0 * H.columns.isin(losses[:arms])
    X.loc[carries, losses[:shown]] = 1
    samples = run.fit.samples.assign(ploidy=np.where(carries, ploidy, 2))
    said = text(reliability(replace(run.fit, X=X, H=H, samples=samples)))
    assert ("F2 is a loss of most of the genome. That is ploidy" in said) == is_named


def test_the_page_names_the_links_that_no_factor_holds(run):
    links = pd.DataFrame(
        {
            "feature": ["1q_gain", "3p_gain", "5p_gain", "7p_gain"],
            "other": ["2p_gain", "4p_gain", "6p_gain", "8p_gain"],
            "z": [6, 5, -5, 1],
            "q": [0, 0, 0, 0.5],
            "factors": ["F1", "", "", ""],
        }
    )
    said = findings.linked(replace(run.fit, links=links), arrange(run.fit))
    assert said.endswith("in no factor: 3p gain with 4p gain. Apart: 5p gain with 6p gain.")


def test_opposite_arms_in_a_factor_are_named_as_an_isochromosome(run):
    X, H = run.fit.X.copy(), run.fit.H.copy()
    H.loc["F2", "8p_loss"] = 1
    X["8p_gain"], X["8p_loss"] = 0.0, run.fit.W["F1"] * run.fit.W["F2"]
    fit = replace(run.fit, X=X, H=H)
    assert [factor.notes for factor in describe_factors(fit, arrange(fit), None)] == [
        [],
        ["Looks like an isochromosome: i(8q) in 50% of carriers"],
    ]


def test_common_events_and_isochromosomes_outside_the_factors_are_named(run):
    assert misses(run.fit).tone == "good"
    X = run.fit.X.copy()
    X["4q_gain"] = X["17p_gain"] = 0.0
    X["17q_gain"] = X["17p_loss"] = 1.0 * (np.arange(60) < 6)
    X["4q_loss"] = 1.0 * (np.arange(60) < 24)
    said = text(misses(replace(run.fit, X=X)))
    assert "in no factor: 4q loss (40%)." in said and "i(17q) in 10%." in said


def test_only_clear_links_between_chromosomes_are_named_and_each_once(run):
    pairs = [
        ("2p_gain", "2q_gain", 30, 5, 9),
        ("3p_loss", "5q_gain", 20, 5, 7),
        ("3q_loss", "5q_gain", 19, 5, 6),
        ("4p_loss", "6q_gain", 2, 20, -6),
        ("11p_loss", "12q_gain", 3, 0, 6),
        ("18p_loss", "20q_gain", 20, 14, 2),
    ]
    check = pd.DataFrame(pairs, columns=["feature_a", "feature_b", "observed", "expected", "z"])
    assert misses(replace(run.fit, pair_check=check)).points == [
        "Together more often than predicted: 3p loss with 5q gain (20 samples, against 5).",
        "Together less often than predicted: 4p loss with 6q gain (2 samples, against 20).",
    ]


def test_a_fit_of_gains_says_how_many_losses_it_leaves_out(run, tmp_path, caplog):
    known_cohorts.write_page(run, tmp_path)
    assert "leaves out" not in caplog.text
    page = known_cohorts.write_page(known_cohorts.gains_only(), tmp_path).read_text("utf-8")
    # 30 samples lose three arms, and 20 one.
    for said in (page, caplog.text):
        assert "The fit leaves out losses, which are 110 of" in said
