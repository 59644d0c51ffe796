"""The first screen of the reproduction's page: its verdicts, in sentences."""

import re
from collections.abc import Iterator

import pandas as pd

from bbmf.base.prose import counted, listed
from bbmf.paper.claims import verdicts
from bbmf.paper.claims.numbers import PLAIN_GRECOND
from bbmf.paper.claims.simulations import MAIN_CLAIMS
from bbmf.paper.experiments import BASELINES, METHODS

# For each verdict, its paragraph's heading, first words and conjunction.
OPENINGS = {
    verdicts.HOLDS: ("What reproduces.", "We confirm", "and"),
    verdicts.PARTLY_HOLDS: ("What reproduces in part.", "We find some support", "and"),
    verdicts.FAILS: ("What does not reproduce.", "We do not find", "or"),
}
UNTESTED = {
    "Myeloma": "its findings on myeloma, which need gains in real tumours",
    "Chains": "the agreement of chains, which needs two or more",
}
OTHERS_UNTESTED = f"its claims on the methods, which need {verdicts.FEWEST_REPLICATES} replicates"


def main_claim(findings: pd.DataFrame) -> str:
    rows = findings[findings["claim"].isin(MAIN_CLAIMS)]
    claim = (
        "The paper ranks three methods, and its main claim is that BBMF reconstructs the truth "
        "better than Asso and GreConD+."
    )
    if (rows["verdict"] == verdicts.NOT_TESTABLE).any():
        return f"{claim} This run is too short to test it."
    scenarios = rows.groupby(_place(rows), sort=False)["verdict"]
    outcomes = scenarios.agg(
        lambda each: verdicts.grade(
            fully=(each == verdicts.HOLDS).all(), partly=(each != verdicts.FAILS).any()
        )
    )
    if outcomes.nunique() == 1:
        return f"{claim} It {outcomes.iloc[0]} in both scenarios."
    return f"{claim} It {listed(f'{how} in {where}' for where, how in outcomes.items())}."


def paragraphs(findings: pd.DataFrame) -> dict[str, str]:
    """By heading: the paper's claims under each verdict, and then its numbers."""
    is_number = findings["topic"].str.startswith("Table")
    claims = findings[~is_number & (findings["topic"] != verdicts.OUR_CHECK)]
    said = {
        heading: f"{opening} {_series(clauses, conjunction)}."
        for verdict, (heading, opening, conjunction) in OPENINGS.items()
        if (clauses := _clauses(claims, verdict, conjunction))
    }
    if numbers := [*_numbers(findings[is_number]), *_plain_grecond(findings)]:
        said["Its numbers."] = " ".join(numbers)
    untested = claims.loc[claims["verdict"] == verdicts.NOT_TESTABLE, "topic"]
    if reasons := list(dict.fromkeys(UNTESTED.get(topic, OTHERS_UNTESTED) for topic in untested)):
        said["What this run cannot test."] = f"It gives no verdict on {'; or on '.join(reasons)}."
    return said


def median_errors(errors: pd.DataFrame, sweeps: int) -> str:
    """`errors` has the error rate's rows of the replicates' summary."""
    sentences = []
    for scenario, rows in errors.groupby("scenario"):
        median = rows.set_index("method")["median"]
        best = median[list(BASELINES)].idxmin()
        sentences.append(
            f"in Scenario {scenario}, {median['BBMF']:.3f} for BBMF, "
            f"{median['BBMF-adaptive']:.3f} for BBMF-adaptive and {median[best]:.3f} for {best}, "
            "the best baseline"
        )
    replicates = counted(int(errors["replicates"].max()), "replicate")
    return f"Over {replicates}, with chains of {sweeps:,} sweeps: {'; '.join(sentences)}."


def _place(findings: pd.DataFrame) -> pd.Series:
    return findings["data"].str.replace(r" \(.*", "", regex=True)


def _clauses(claims: pd.DataFrame, verdict: str, conjunction: str) -> list[str]:
    """Each claim with this verdict, and where it has it unless that is everywhere."""
    parts = claims["claim"].str.extract(r"(?P<claim>[^(]*[^( ])(?: \((?P<condition>.*)\))?")
    rows = parts.assign(place=_place(claims), verdict=claims["verdict"])
    endings: dict[tuple[str, str], list[str]] = {}
    for claim, cases in rows.groupby("claim", sort=False):
        if len(chosen := cases[cases["verdict"] == verdict]):
            # Claims that differ only in their last words are said as one.
            stem, ending = re.split(r"(?<=has the best )|(?<=matrix is )|$", claim, maxsplit=1)
            endings.setdefault((stem, _where(chosen, cases)), []).append(ending)
    return [
        _inside_a_sentence(stem) + listed(words, last=conjunction) + where
        for (stem, where), words in endings.items()
    ]


def _where(chosen: pd.DataFrame, cases: pd.DataFrame) -> str:
    if len(chosen) == len(cases):
        return ""
    places = [
        place
        if len(rows) == (cases["place"] == place).sum()
        else f"{place} with {listed(rows['condition'])}"
        for place, rows in chosen.groupby("place")
    ]
    return f" in {listed(places)}"


def _inside_a_sentence(claim: str) -> str:
    return claim if claim.startswith(METHODS) else claim[0].lower() + claim[1:]


def _series(clauses: list[str], conjunction: str) -> str:
    *others, last = (f"that {clause}" for clause in clauses)
    return "; ".join([*others, f"{conjunction} {last}"]) if others else last


def _numbers(numbers: pd.DataFrame) -> Iterator[str]:
    judged = numbers[numbers["verdict"] != verdicts.NOT_TESTABLE]
    for place, rows in judged.groupby(_place(judged)):
        outside = rows.loc[rows["verdict"] == verdicts.INCONSISTENT, "claim"]
        methods = listed(outside.str.partition(":")[0].unique()) if len(outside) else ""
        yield (
            f"In {place}, {len(rows) - len(outside)} of its {len(rows)} numbers lie within the "
            f"central 95% of our replicates{methods and f'; the rest are of {methods}'}."
        )


def _plain_grecond(findings: pd.DataFrame) -> Iterator[str]:
    fitting = findings[
        (findings["claim"] == PLAIN_GRECOND) & (findings["verdict"] == verdicts.HOLDS)
    ]
    if len(fitting):
        yield (
            f"Its “GreConD+” numbers of {listed(_place(fitting))} all fit plain GreConD, the "
            "method that it cites and describes. Our figures and verdicts use GreConD+ proper."
        )
