import pandas as pd
import pytest

from bbmf.paper import headlines
from bbmf.paper.claims import simulations
from bbmf.paper.claims.numbers import PLAIN_GRECOND
from bbmf.paper.claims.verdicts import Finding
from tests.paper.known_results import NAMES, as_published


def findings(*rows):
    """Each row has a topic, a claim, and its verdict in each scenario."""
    return pd.DataFrame(
        Finding(topic, claim, "", "", verdict, NAMES[scenario])
        for topic, claim, *verdicts in rows
        for scenario, verdict in enumerate(verdicts, start=1)
    )


@pytest.mark.parametrize(
    ("measures", "ending"),
    [
        ([], "It holds in both scenarios."),
        (["f1"], "It holds in Scenario 1 and partly holds in Scenario 2."),
        (["f1", "mcc", "error_rate"], "It holds in Scenario 1 and does not hold in Scenario 2."),
    ],
)
def test_the_main_claim_follows_its_three_verdicts(measures, ending):
    trials = as_published()
    spoiled = (trials["scenario"] == 2) & (trials["method"] == "BBMF")
    trials.loc[spoiled, measures] = 0.5
    assert headlines.main_claim(pd.DataFrame(simulations.rankings(trials))).endswith(ending)


def test_a_short_run_claims_nothing():
    judged = pd.DataFrame(simulations.rankings(as_published(replicates=2)))
    assert headlines.main_claim(judged).endswith("This run is too short to test it.")
    assert list(headlines.paragraphs(judged)) == ["What this run cannot test."]


def test_each_claim_is_named_under_its_verdict_with_the_places_where_it_has_it():
    judged = findings(
        ("Methods", "BBMF has the best F1", "holds", "holds"),
        ("Methods", "BBMF has the best MCC", "holds", "holds"),
        ("Methods", "Asso is slow", "holds", "does not hold"),
        ("Surplus rank", "Factors end up empty (spike)", "partly holds", "does not hold"),
        ("Surplus rank", "Factors end up empty (no spike)", "does not hold", "does not hold"),
        ("Myeloma", "No factor holds 13q", "not testable"),
        ("Our check", "The chains converge", "holds", "does not hold"),
    )
    assert headlines.paragraphs(judged) == {
        "What reproduces.": "We confirm that BBMF has the best F1 and MCC; and that Asso is slow "
        "in Scenario 1.",
        "What reproduces in part.": "We find some support that factors end up empty in Scenario 1 "
        "with spike.",
        "What does not reproduce.": "We do not find that Asso is slow in Scenario 2; or that "
        "factors end up empty in Scenario 1 with no spike and Scenario 2.",
        "What this run cannot test.": "It gives no verdict on its findings on myeloma, which need "
        "gains in real tumours.",
    }


@pytest.mark.parametrize(("verdict", "said"), [("holds", True), ("partly holds", False)])
def test_the_numbers_are_counted_and_plain_grecond_is_named_only_if_all_fit_it(verdict, said):
    judged = findings(
        ("Table 1", "BBMF: F1", "consistent", "consistent"),
        ("Table 2", "GreConD+: cells at -1", "not consistent", "consistent"),
        ("Our check", PLAIN_GRECOND, verdict, "does not hold"),
    )
    paragraph = headlines.paragraphs(judged)["Its numbers."]
    assert paragraph.startswith("In Scenario 1, 1 of its 2 numbers lie within the central 95%")
    assert "the rest are of GreConD+. In Scenario 2, 2 of its 2 numbers" in paragraph
    assert ("numbers of Scenario 1 all fit plain GreConD" in paragraph) == said
