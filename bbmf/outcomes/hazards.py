"""What each factor says about one endpoint: alone, with the others, and beyond its arms."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from survival.core import (  # type: ignore
    CountingProcessData,
    CovariateMatrix,
    SurvivalData,
    concordancefit,
    concordancefit_counting,
)

from bbmf.outcomes import design
from bbmf.outcomes.carriers import pool_p, pool_ratio
from bbmf.outcomes.core_events import NAMES, Events
from bbmf.outcomes.cox import Cox, NoEstimate, proportional_hazards_p, regress
from bbmf.tables.messages import Notes

FOLDS = 5
MOST_OWN_FEATURES = 100
RATIO_COLUMNS = ["factor", "samples", "events", "hazard_ratio", "low", "high", "p"]

Rows = list[list[Any]]


class Hazards:
    """The Cox models of one endpoint. Each method gives a table, and adds to `notes` what it omits.

    Numeric covariates enter the models. Groups are strata, each with a baseline hazard of its own.
    `carriers` holds draws × samples for each factor, for the samples in the rows of `outcome`.
    """

    def __init__(
        self, carriers: Mapping[str, np.ndarray], outcome: pd.DataFrame, covariates: pd.DataFrame
    ) -> None:
        self.notes = Notes()
        self.ratios: dict[str, float] = {}
        self.complete = complete = (
            outcome.notna().all(axis=1) & covariates.notna().all(axis=1)
        ).to_numpy()
        covariates = covariates[complete]
        groups = [name for name, column in covariates.items() if design.holds_groups(column)]
        strata = covariates.groupby(groups, observed=True).ngroup() if groups else 0
        self.outcome = outcome[complete].assign(stratum=strata)
        self.numbers = design.covariate_matrix(covariates.drop(columns=groups))
        self.adjusted = design.covariate_matrix(covariates)
        self.carriers: dict[str, np.ndarray] = {}
        if self._has_events(self.outcome, self.numbers.shape[1] + 1, "hazard ratios"):
            for factor, draws in carriers.items():
                if self._differs(draws[:, complete], self.adjusted):
                    self.carriers[factor] = draws[:, complete]
                else:
                    self.notes.add("No hazard ratio, as too few samples differ", factor)

    def singly(self) -> pd.DataFrame:
        """A model for each factor."""

        def rows() -> Rows:
            return [
                [factor, *_pooled_effect(self.outcome, self.numbers, draws)]
                for factor, draws in self.carriers.items()
            ]

        table = self._table(rows, RATIO_COLUMNS, "hazard ratios")
        self.carriers = {factor: self.carriers[factor] for factor in table["factor"]}
        self.ratios = dict(zip(table["factor"], table["hazard_ratio"], strict=True))
        return table

    def of_events(self, cores: Mapping[str, Sequence[Events]]) -> pd.DataFrame:
        """After `singly`: its models again, with plain events in place of the carriers."""

        def rows() -> Rows:
            found = []
            for factor, ratio in self.ratios.items():
                for events in cores[factor]:
                    known = ~np.isnan(values := events.values[self.complete])
                    outcome, having = self.outcome[known], values[None, known] == 1
                    has_events = _size(outcome)[1] >= design.SAMPLES_PER_COEFFICIENT
                    if has_events and self._differs(having, self.adjusted[known]):
                        effect = _pooled_effect(outcome, self.numbers[known], having)
                        found.append([factor, *events[:2], having.sum(), *effect, ratio])
                    elif events.term == "all":
                        self.notes.add("No hazard ratio for all of the core, as few differ", factor)
            return found

        columns = ["factor", *NAMES, *RATIO_COLUMNS[1:], "factor_hazard_ratio"]
        return self._table(rows, columns, "the hazard ratios of the cores' events")

    def jointly(self) -> pd.DataFrame:
        """One model of all factors, with Wald tests."""

        def rows() -> Rows:
            rank = len(self.carriers)
            if not rank or not self._has_events(self.outcome, self.numbers.shape[1] + rank, what):
                return []
            fits: list[Cox] = []
            # A factor with fewer usable draws than the others repeats its own.
            for draw in range(max(map(len, self.carriers.values()))):
                W = np.column_stack([draws[draw % len(draws)] for draws in self.carriers.values()])
                fits.append(regress(self.outcome, self.numbers, W, *fits[-1:]))
            estimates = np.transpose([fit.coefficients[-rank:] for fit in fits])
            variances = np.transpose([fit.variances[-rank:] for fit in fits])
            return [
                [factor, *_size(self.outcome), *pool_ratio(b, v), pool_p(b / np.sqrt(v))]
                for factor, b, v in zip(self.carriers, estimates, variances, strict=True)
            ]

        what = "the joint model"
        return self._table(rows, RATIO_COLUMNS, what)

    def beyond(self, own_features: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
        """Each factor in a model that already has a term for each of its features."""

        def rows() -> Rows:
            found = (self._beyond(factor, own_features[factor]) for factor in self.carriers)
            return list(filter(None, found))

        return self._table(rows, ["factor", "features", *RATIO_COLUMNS[1:]], "added value")

    def proportionality(self, W: pd.DataFrame) -> pd.DataFrame:
        """Whether each factor's hazard ratio changes with time, for the point estimate `W`."""
        carried = W.loc[self.outcome.index] == 1
        rows = [
            [factor, proportional_hazards_p(self.outcome, self.numbers, carried[factor].to_numpy())]
            for factor in self.carriers
        ]
        table = pd.DataFrame(rows, columns=["factor", "p"])
        reason = "Proportional hazards were not tested, for too few events in a group"
        self.notes.add(reason, *table["factor"][table["p"].isna()])
        return table.dropna()

    def concordance(self) -> pd.DataFrame:
        """Harrell's C of held-out samples. Here groups are terms, so that they predict too."""

        def rows() -> Rows:
            width = len(self.carriers) + self.adjusted.shape[1]
            if not self.carriers or not self._has_events(self.outcome, max(width, FOLDS), what):
                return []
            probabilities = np.column_stack(
                [draws.mean(axis=0) for draws in self.carriers.values()]
            )
            models = {"factors": (self.adjusted[:, :0], probabilities)}
            if self.adjusted.size:
                models["adjusted columns"] = (self.adjusted, probabilities[:, :0])
                models["factors and adjusted columns"] = (self.adjusted, probabilities)
            return [
                [name, *_size(self.outcome), *_cross_validated(self.outcome, *terms)]
                for name, terms in models.items()
            ]

        what = "the C-index"
        return self._table(rows, ["model", "samples", "events", "c_index", "low", "high"], what)

    def _beyond(self, factor: str, features: pd.DataFrame) -> list[Any] | None:
        if features.shape[1] > MOST_OWN_FEATURES:
            reason = f"Added value is not tested beyond {MOST_OWN_FEATURES} features"
            self.notes.add(reason, factor)
            return None
        cells = features.loc[self.outcome.index].to_numpy(float)
        # Filling a gap would let the factor take credit for the call that is missing.
        known = ~np.isnan(cells).any(axis=1)
        outcome, draws = self.outcome[known], self.carriers[factor][:, known]
        nuisance = np.column_stack([self.numbers, cells])[known]
        if not self._has_events(outcome, nuisance.shape[1] + 1, f"the added value of {factor}"):
            return None
        if not self._differs(draws, np.column_stack([self.adjusted, cells])[known]):
            reason = "Added value was not tested, as carrying it follows from its own features"
            self.notes.add(reason, factor)
            return None
        return [factor, cells.shape[1], *_pooled_effect(outcome, nuisance, draws)]

    def _has_events(self, outcome: pd.DataFrame, coefficients: int, what: str) -> bool:
        events, needed = _size(outcome)[1], design.SAMPLES_PER_COEFFICIENT * coefficients
        if events < needed:
            reason = "Not computed, for too few events among samples with complete values"
            self.notes.add(reason, f"{what} ({events} of the {needed} needed)")
        return events >= needed

    @staticmethod
    def _differs(draws: np.ndarray, fixed: np.ndarray) -> bool:
        usual = draws.mean(axis=0) >= 0.5
        if min(usual.sum(), (~usual).sum()) < design.FEWEST_IN_GROUP:
            return False
        return not design.follows_from(np.column_stack([np.ones(len(usual)), fixed]), 1.0 * usual)

    def _table(self, rows: Callable[[], Rows], columns: list[str], what: str) -> pd.DataFrame:
        try:
            return pd.DataFrame(rows(), columns=columns)
        except NoEstimate:
            reason = (
                "Not computed, as the columns all but fix the order of events. Adjust for fewer"
            )
            self.notes.add(reason, what)
            return pd.DataFrame(columns=columns)


def _size(outcome: pd.DataFrame) -> tuple[int, int]:
    return len(outcome), int(outcome["event"].sum())


def _pooled_effect(outcome: pd.DataFrame, nuisance: np.ndarray, draws: np.ndarray) -> list[float]:
    """The samples, events, hazard ratio, interval and likelihood-ratio p-value, over all draws."""
    fits = [regress(outcome, nuisance, np.zeros(len(outcome)))]
    for carried in draws:
        fits.append(regress(outcome, nuisance, carried, fits[-1]))
    coefficients, variances, likelihoods = map(np.array, zip(*fits[1:], strict=True))
    gains = (likelihoods - fits[0].log_likelihood).clip(min=0)
    p = pool_p(np.sign(coefficients[:, -1]) * np.sqrt(2 * gains))
    return [*_size(outcome), *pool_ratio(coefficients[:, -1], variances[:, -1]), p]


def _cross_validated(outcome: pd.DataFrame, adjusted: np.ndarray, W: np.ndarray) -> list[float]:
    """The C-index and its 95% interval. Only samples that one model predicted are compared."""
    shuffled = np.random.default_rng(0).permutation(len(outcome))
    folds = np.empty(len(outcome), np.int32)
    folds[np.lexsort([shuffled, outcome["event"]])] = np.arange(len(outcome)) % FOLDS
    risk = np.empty(len(outcome))
    for fold in range(FOLDS):
        seen = folds != fold
        fit = regress(outcome[seen].assign(stratum=0), adjusted[seen], W[seen])
        risk[~seen] = np.column_stack([adjusted, W])[~seen] @ fit.coefficients
    ends = outcome["time"].tolist(), outcome["event"].astype(int).tolist()
    risks = CovariateMatrix(risk.tolist(), len(risk), 1)
    if "entry" in outcome:
        spells = CountingProcessData(outcome["entry"].tolist(), *ends)
        found = concordancefit_counting(spells, risks, strata=folds, reverse=True)
    else:
        found = concordancefit(SurvivalData(*ends), risks, strata=folds, reverse=True)
    c_index, reach = found.concordance[0], 1.96 * np.sqrt(found.var[0][0])
    return [c_index, max(c_index - reach, 0), min(c_index + reach, 1)]
