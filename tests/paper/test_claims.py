import numpy as np
import pandas as pd
import pytest

from bbmf.paper.bicliques import Biclique
from bbmf.paper.claims import biology, checks, numbers, simulations
from bbmf.paper.experiments import BASELINES, ESTIMATES
from bbmf.paper.paper_tables import CELLS
from tests.paper.known_results import as_published


def verdicts(findings):
    return [finding.verdict for finding in findings]


def number_findings(trials):
    single = trials[trials["replicate"] == 0].rename(columns=CELLS)
    return list(numbers.published_numbers(single, single, trials))


def test_the_papers_own_numbers_bear_out_its_claims():
    assert verdicts(simulations.rankings(as_published())) == ["holds"] * 12
    assert verdicts(number_findings(as_published())) == ["consistent"] * 42
    assert verdicts(simulations.better_in_scenario_2(as_published())) == ["holds"] * 3


def test_no_method_does_better_in_scenario_2_once_the_scenarios_are_swapped():
    trials = as_published().replace({"scenario": {1: 2, 2: 1}})
    assert verdicts(simulations.better_in_scenario_2(trials)) == ["does not hold"] * 3


@pytest.mark.parametrize(
    ("on", "off", "expected"),
    [
        (0.95, 0.15, ["holds", "partly holds"]),
        (0.8, 0.3, ["partly holds", "does not hold"]),
        (0.6, 0.05, ["does not hold", "holds"]),
    ],
)
def test_the_diagonal_and_the_rest_of_the_similarity_matrix_are_judged_apart(on, off, expected):
    trials = as_published().assign(afas=on, diagonality=on - off)
    assert verdicts(simulations.similarity(trials)) == expected * 2


def test_a_claim_about_grecond_plus_is_also_judged_for_plain_grecond():
    trials = as_published()
    plain = trials[trials["method"] == "GreConD+"].assign(method="GreConD")
    trials.loc[trials["method"] == "GreConD+", "specificity"] = 0.5
    found = {row.claim: row for row in simulations.rankings(pd.concat([trials, plain]))}
    specificity = found["GreConD+ has the best specificity"]
    assert specificity.verdict == "does not hold"
    assert specificity.ours.endswith("For plain GreConD: holds")


def test_the_papers_grecond_numbers_are_tried_on_plain_grecond():
    trials = as_published()
    plain = trials[trials["method"] == "GreConD+"].assign(method="GreConD")
    plain.loc[plain["scenario"] == 2, [*CELLS, "f1"]] = 0
    trials.loc[trials["method"] == "GreConD+", "f1"] = 0
    trials = pd.concat([trials, plain])
    single = trials[trials["replicate"] == 0].rename(columns=CELLS)
    first, second = numbers.which_grecond(single, single, trials)
    assert (first.verdict, second.verdict) == ("holds", "does not hold")
    assert first.ours == "7 of 7 are consistent with GreConD, and 6 with GreConD+ proper"


@pytest.mark.parametrize(
    ("used", "rhat", "verdict"),
    [([1, 2], 1.01, "holds"), ([1], 1.01, "partly holds"), ([1], 1.2, "does not hold")],
)
def test_the_cohorts_chains_must_agree_in_their_traces_and_their_factors(used, rhat, verdict):
    diagnostics = {"chains_used": used, "rhat": {"p11": None, "log_likelihood": rhat}}
    summary = {"chains": 2, "converged": False, "diagnostics": diagnostics}
    assert checks.cohort_chains_agree(summary, "made up").verdict == verdict


@pytest.mark.parametrize(
    ("losses", "verdict"), [(5, "holds"), (6, "partly holds"), (10, "does not hold")]
)
def test_a_ranking_weakens_as_one_rival_wins_more(losses, verdict):
    trials = as_published()
    trials.loc[(trials["method"] == "Asso") & (trials["replicate"] < losses), "error_rate"] = 0
    found = {finding.claim: finding.verdict for finding in simulations.rankings(trials)}
    assert found["BBMF has the best error rate"] == verdict
    assert found["BBMF has the best F1"] == "holds"


def test_only_a_number_outside_our_replicates_is_inconsistent():
    trials = as_published()
    trials.loc[(trials["method"] == "Asso") & (trials["scenario"] == 2), "mcc"] -= 0.01
    (odd,) = [finding for finding in number_findings(trials) if finding.verdict != "consistent"]
    assert (odd.claim, odd.paper, odd.verdict) == ("Asso: MCC", "0.887", "not consistent")


def test_too_few_replicates_give_no_verdict():
    trials = as_published(replicates=2)
    findings = [*simulations.rankings(trials), *number_findings(trials)]
    assert set(verdicts(findings)) == {"not testable"}


@pytest.mark.parametrize(
    ("shift", "verdict"), [(0.01, "holds"), (0.07, "partly holds"), (0.2, "does not hold")]
)
def test_chains_overlap_until_one_drifts_away(shift, verdict):
    afas = np.linspace(0.6, 0.7, 101)
    traces = pd.DataFrame({"chain": np.repeat([1, 2], 101), "afas": [*afas, *(afas + shift)]})
    assert simulations.chains_overlap(traces, "made up").verdict == verdict


@pytest.mark.parametrize(
    ("used", "verdict"), [(4, "holds"), (6, "partly holds"), (8, "does not hold")]
)
def test_surplus_factors_are_judged_by_how_many_stay_in_use(used, verdict):
    trials = as_published().assign(condition="spike", rank=8, true_rank=4, effective_rank=used)
    assert verdicts(simulations.surplus_factors(trials)) == [verdict] * 2


@pytest.mark.parametrize(("error", "verdict"), [(0.5, "holds"), (0.001, "does not hold")])
def test_unequal_noise_must_also_beat_the_model_with_one_rate(error, verdict):
    trials = as_published().assign(condition="lost ones")
    rival = trials[trials["method"] == "Asso"].assign(method="OrMachine", error_rate=error)
    assert verdicts(simulations.unequal_noise(pd.concat([trials, rival]))) == [verdict] * 2


@pytest.mark.parametrize(
    ("shift", "scatter", "verdict"),
    [(0.001, 0.001, "holds"), (0, 0.05, "partly holds"), (0.01, 0.05, "does not hold")],
)
def test_short_chains_pass_only_if_the_difference_is_surely_small(shift, scatter, verdict):
    full = as_published().query("method == 'BBMF'").assign(condition="full")
    change = shift + scatter * (-1) ** full["replicate"]
    short = full.assign(condition="short", error_rate=full["error_rate"] + change)
    assert verdicts(checks.short_chains(pd.concat([full, short]))) == [verdict] * 2


def with_errors(errors):
    """Twenty replicates of one scenario. A method's error rates repeat the values given for it."""
    return pd.DataFrame(
        {"scenario": 1, "method": method, "replicate": number, "error_rate": error, "data": "x"}
        for method, values in errors.items()
        for number, error in enumerate(np.resize(values, 20))
    )


def test_a_bare_majority_of_wins_is_not_enough_if_the_median_is_behind():
    errors = {method: [0.02, 0.08, 0.08, 0.02, 0.02] for method in BASELINES}
    errors |= {method: [0.01, 0.07, 0.07, 0.05, 0.05] for method in ESTIMATES}
    assert set(verdicts(checks.against_baselines(with_errors(errors)))) == {"does not hold"}


@pytest.mark.parametrize("strongest", BASELINES)
def test_each_estimate_must_beat_even_the_strongest_baseline(strongest):
    errors = dict.fromkeys(BASELINES, 0.1) | {strongest: 0.03}
    errors |= dict(zip(ESTIMATES, (0.04, [0.02, 0.02, 0.04], 0.02), strict=True))
    found = checks.against_baselines(with_errors(errors))
    assert verdicts(found) == ["does not hold", "partly holds", "holds"]


@pytest.mark.parametrize(
    ("adaptive", "verdict"),
    [([0.031, 0.033], "holds"), ([0.012, 0.052], "partly holds"), (0.034, "does not hold")],
)
def test_the_adaptive_model_may_lose_three_thousandths_to_the_papers(adaptive, verdict):
    trials = with_errors({"BBMF": 0.1, "BBMF-mean": 0.03, "BBMF-adaptive": adaptive})
    assert verdicts(checks.adaptive_against_paper(trials)) == ["holds", verdict]


@pytest.mark.parametrize(
    ("chains", "converged", "verdict"),
    [(4, True, "holds"), (4, False, "does not hold"), (1, False, "not testable")],
)
def test_convergence_is_the_verdict_of_the_diagnostics(chains, converged, verdict):
    diagnostics = {"chains_used": [1], "rhat": {"p11": None, "p10": 1.3, "log_likelihood": 1.01}}
    summary = {"chains": chains, "converged": converged, "diagnostics": diagnostics}
    finding = checks.convergence(summary, "made up")
    assert finding.verdict == verdict
    assert finding.ours.endswith("largest R-hat 1.30")


def myeloma(*arms, testable=True):
    found = [Biclique(f"F{r}", ("a",), tuple(held.split())) for r, held in enumerate(arms, 1)]
    return verdicts(biology.myeloma_findings(found, "made up", testable))


SHARED = "3p 3q 19p 19q"
LIKE_THE_PAPER = (
    f"{SHARED} 7p 7q 15p 15q",
    f"{SHARED} 5p 5q 9p 9q 11p 11q",
    f"{SHARED} 21p 21q",
    f"{SHARED} 1q",
)


def test_factors_like_the_papers_bear_out_its_biology_unless_they_are_synthetic():
    assert myeloma(*LIKE_THE_PAPER) == ["holds"] * 6
    assert myeloma(*LIKE_THE_PAPER, testable=False) == ["not testable"] * 6


def test_other_factors_do_not():
    assert myeloma("13q 7p 7q", "7p 7q", "2p", "") == ["does not hold"] * 6


def test_chromosome_5_must_lie_in_another_factor_than_7():
    found = myeloma("7p 7q 5p 5q 9p 9q 11p 3p", "1q")
    assert (found[0], *found[4:]) == ("partly holds", "holds", "does not hold")
