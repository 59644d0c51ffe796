"""What the paper finds in its myelomas, looked for in the cohort's factors."""

from collections.abc import Iterator, Sequence

from bbmf.paper.bicliques import Biclique
from bbmf.paper.claims.verdicts import NOT_TESTABLE, Finding, grade
from bbmf.paper.published import HYPERDIPLOID_ARMS


def myeloma_findings(bicliques: Sequence[Biclique], data: str, testable: bool) -> Iterator[Finding]:
    """A finding holds if it is true of every arm that it names, and partly if of at least half.

    Only gains in real tumours are `testable`: the synthetic cohort was built from this biology.
    """

    def holders(arm: str) -> list[str]:
        return [biclique.factor for biclique in bicliques if arm in biclique.features]

    def where(arms: Sequence[str]) -> str:
        return "; ".join(f"{arm} in {', '.join(holders(arm)) or 'none'}" for arm in arms)

    def together(arms: Sequence[str], apart_from: Sequence[str] = ()) -> list[bool]:
        """Whether each arm lies in one factor alone, taking the factor that suits the most."""
        checks = [
            [holders(arm) == [biclique.factor] for arm in arms]
            for biclique in bicliques
            if [biclique.factor] != apart_from
        ]
        return max(checks, key=sum, default=[False])

    def finding(claim: str, ours: str, checks: Sequence[bool]) -> Finding:
        verdict = grade(fully=all(checks), partly=2 * sum(checks) >= len(checks))
        return Finding(
            "Myeloma", claim, "Figures 10 to 13", ours, verdict if testable else NOT_TESTABLE, data
        )

    absent = [arm for arm in HYPERDIPLOID_ARMS if not holders(arm)]
    yield finding(
        "The factors hold both arms of chromosomes 3, 5, 7, 9, 11, 15, 19 and 21",
        f"all but {', '.join(absent)}" if absent else f"all {len(HYPERDIPLOID_ARMS)} arms",
        [arm not in absent for arm in HYPERDIPLOID_ARMS],
    )
    yield finding("A factor holds the gain of 1q", where(["1q"]), [bool(holders("1q"))])
    yield finding("No factor holds 13q", where(["13q"]), [not holders("13q")])
    arms = ["3p", "3q", "19p", "19q"]
    everywhere = [len(holders(arm)) == len(bicliques) for arm in arms]
    yield finding("Chromosomes 3 and 19 are in every factor", where(arms), everywhere)
    arms = ["7p", "7q"]
    yield finding("Chromosome 7 is in one factor alone", where(arms), together(arms))
    arms = ["5p", "5q", "9p", "9q", "11p"]
    checks = together(arms, apart_from=holders("7q"))
    yield finding("Chromosomes 5 and 9 and 11p are in another factor alone", where(arms), checks)
