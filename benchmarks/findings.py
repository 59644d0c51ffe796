"""The factors that each method finds in a real cohort. One run makes each fit once."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import pandas as pd

import bbmf
from bbmf.posterior.fit import filled_factors
from benchmarks import parallel
from benchmarks.bench import FIRST_SEED
from benchmarks.cohorts import Cohort
from benchmarks.peers import latent_classes, nmf

OURS, NMF = "bbmf", "NMF"
STEPMIX = {f"stepmix, {coding}": coding for coding in latent_classes.CODINGS}
METHODS = (OURS, *STEPMIX, NMF)
CLASSES, COMPONENTS = 7, 6
TOY_SETTINGS = {"sweeps": 300, "refits": 3}


class Factor(NamedTuple):
    events: frozenset[str]
    # A peer does not say which of its factors to believe, so all of them count.
    reliable: bool = True
    support: float | None = None
    prevalence: float | None = None
    core: frozenset[str] = frozenset()
    holds_in: tuple[str, ...] = ()


class Findings(NamedTuple):
    factors: list[Factor]
    advice: list[str]


class Search(NamedTuple):
    method: str
    cohort: Cohort
    seed: int = FIRST_SEED
    rank: int | None = None  # the method's own by default. If it is given, support is skipped.

    def advises_longer(self) -> bool:
        next(found([self]))
        return any("Run longer" in line for line in MADE[self].advice)

    def run(self, threads: int = 1) -> Findings:
        X = self.cohort.matrix()
        if self.method == OURS:
            options = {"rank": self.rank, "refits": 0} if self.rank else {}
            fit = our_fit(self.cohort, X, seed=self.seed, threads=threads, **options)
            rows = fit.factors.loc[filled_factors(fit), ["reliable", "support", "prevalence"]]
            holding = fit.strata.query("holds == 'yes'").groupby("factor")["stratum"].agg(tuple)
            factors = [
                Factor(
                    _held(fit.H.loc[name]), *row, _held(fit.H_core.loc[name]), holding.get(name, ())
                )
                for name, *row in rows.itertuples()
            ]
            return Findings(factors, fit.summary["advice"])
        if self.method == NMF:
            H = nmf.factors(X, self.rank or COMPONENTS, self.seed)
        else:
            coding, classes = STEPMIX[self.method], self.rank or CLASSES
            H = latent_classes.factors(X, latent_classes.memberships(X, coding, classes, self.seed))
        return Findings([Factor(frozenset(X.columns[row])) for row in H if row.any()], [])


MADE: dict[Search, Findings] = {}


def found(searches: Sequence[Search]) -> Iterator[list[Factor]]:
    """Each search's factors, in order."""
    due = [search for search in dict.fromkeys(searches) if search not in MADE]
    for search in due:  # read here, once, for all the processes
        search.cohort._replace(shuffle=None).matrix(), search.cohort.strata()
    results = parallel.results(search.run for search in due)
    for search in searches:
        if search not in MADE:
            MADE[search] = next(results)
        yield MADE[search].factors


def our_fit(cohort: Cohort, X: pd.DataFrame, **options: Any) -> bbmf.Fit:
    usual = {"rank": "auto", "strata": cohort.strata(), **(TOY_SETTINGS if cohort.most else {})}
    return bbmf.fit(X, **usual | options)


def _held(row: pd.Series) -> frozenset[str]:
    return frozenset(row.index[row == 1])
