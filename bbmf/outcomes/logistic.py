"""Odds ratios of carrying each factor, for each annotation."""

import warnings
from collections.abc import Container, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.sparse import csr_array
from statsmodels.genmod.families import Binomial
from statsmodels.genmod.generalized_linear_model import GLM, GLMResults
from statsmodels.tools.sm_exceptions import PerfectSeparationWarning

from bbmf.base.prose import listed
from bbmf.outcomes import design
from bbmf.outcomes.associations import THE_REST
from bbmf.outcomes.carriers import pool_p, pool_ratio
from bbmf.tables.messages import Notes

# Imaginary samples, half of them carriers, keep each coefficient finite. One for the tested
# coefficient is the log-F(1,1) prior. More for the others would leave confounding behind.
_TESTED_PRIOR = 1.0
_NUISANCE_PRIOR = 0.01

COLUMNS = ["factor", "column", "level", "contrast", "samples", "level_samples"]
COLUMNS += ["level_share", "other_share", "odds_ratio", "low", "high", "p"]


class Term(NamedTuple):
    """One comparison within a column: a group against others, or a rise in a number."""

    level: str | None
    contrast: str
    values: np.ndarray


def odds_ratios(
    carriers: Mapping[str, np.ndarray],
    values: pd.DataFrame,
    columns: Sequence[str],
    adjust: Sequence[str],
    notes: Notes,
    only: Container[tuple[str, str | None]] | None = None,
) -> pd.DataFrame:
    """A row for each factor and term, or for `only` some levels. `notes` get the untested.

    `carriers` holds draws × samples for each factor, for the samples in the rows of `values`.
    """
    rows: list[list[Any]] = []
    for name in columns:
        table = values[[name, *(other for other in adjust if other != name)]]
        complete = table.notna().all(axis=1).to_numpy()
        table = table[complete]
        covariates = np.column_stack(
            [np.ones(len(table)), design.covariate_matrix(table.iloc[:, 1:])]
        )
        terms = _testable_terms(table[name], covariates, notes)
        if terms := [term for term in terms if only is None or (name, term.level) in only]:
            known = {factor: draws[:, complete] for factor, draws in carriers.items()}
            rows += _test_terms(known, table, covariates, terms)
    return pd.DataFrame(rows, columns=COLUMNS)


def _testable_terms(column: pd.Series, covariates: np.ndarray, notes: Notes) -> list[Term]:
    name = f"“{column.name}”"
    needed = design.SAMPLES_PER_COEFFICIENT * (covariates.shape[1] + 1)
    if len(column) < needed:
        reason = "Not tested, for too few samples with complete values"
        notes.add(reason, f"{name} (has {len(column)}, needs {needed})")
        return []
    if column.nunique() == 1:
        notes.add("Not tested, as every sample with complete values has the same", name)
        return []
    terms, rare = _terms(column)
    testable = [term for term in terms if not design.follows_from(covariates, term.values)]
    if rare:
        reason = f"Groups of under {design.FEWEST_IN_GROUP} samples were not tested"
        notes.add(reason, f"{name} ({listed(rare, 3)})")
    if len(testable) < len(terms):
        reason = "Not tested, as they do not vary once the adjusted columns are held fixed"
        notes.add(reason, f"some groups of {name}" if testable else name)
    return testable


def _terms(column: pd.Series) -> tuple[list[Term], list[str]]:
    """The comparisons that a column offers, and its groups that are too small for one."""
    if not design.holds_groups(column):
        return [
            Term(None, f"per {_plainly(column.std())} more (1 SD)", design.standardise(column))
        ], []
    sizes = column.value_counts(sort=False)
    sizes = sizes[sizes > 0]
    rare = list(sizes.index[sizes < design.FEWEST_IN_GROUP])
    levels, others = sizes.index, THE_REST
    if len(levels) == 2:
        levels, others = levels[1:], levels[0]
    terms = [
        Term(level, f"{level} vs {others}", (column == level).to_numpy(float))
        for level in levels
        if design.FEWEST_IN_GROUP <= sizes[level] <= len(column) - design.FEWEST_IN_GROUP
    ]
    return terms, rare


def _plainly(value: float) -> str:
    """Three significant digits, never in scientific notation."""
    return np.format_float_positional(value, 3, fractional=False, trim="-")


def _test_terms(
    carriers: Mapping[str, np.ndarray],
    table: pd.DataFrame,
    covariates: np.ndarray,
    terms: Sequence[Term],
) -> Iterator[list[Any]]:
    # Samples with the same annotations form one binomial row, which makes groups nearly free.
    pattern = table.groupby(list(table), observed=True).ngroup().to_numpy()
    _, first, trials = np.unique(pattern, return_index=True, return_counts=True)
    gather = csr_array((np.ones(len(pattern)), (np.arange(len(pattern)), pattern)))
    priors = np.full(covariates.shape[1], _NUISANCE_PRIOR)
    for factor, draws in carriers.items():
        counts = draws @ gather
        expected, probability = counts.mean(axis=0), draws.mean(axis=0)
        null = _regress(expected, trials, covariates[first], priors)
        for term in terms:
            matrix = np.column_stack([covariates[first], term.values[first]])
            full = _regress(expected, trials, matrix, np.append(priors, _TESTED_PRIOR))
            effect = _pooled_effect(full, null, (counts - expected) @ matrix)
            names = [factor, table.columns[0], term.level, term.contrast]
            yield [*names, len(table), *_shares(term, probability), *effect]


def _regress(
    carriers: np.ndarray, trials: np.ndarray, matrix: np.ndarray, priors: np.ndarray
) -> GLMResults:
    """A logistic regression, with a row of `priors[j]` imaginary samples for coefficient j."""
    model = GLM(
        np.append(carriers / trials, np.full(len(priors), 0.5)),
        np.vstack([matrix, np.eye(len(priors))]),
        Binomial(),
        var_weights=np.append(trials, priors),
    )
    # statsmodels takes any exact fit for separation, and overflow here means a probability of 0.
    with (
        warnings.catch_warnings(action="ignore", category=PerfectSeparationWarning),
        np.errstate(over="ignore"),
    ):
        return model.fit(tol=1e-6)


def _pooled_effect(full: GLMResults, null: GLMResults, scores: np.ndarray) -> list[float]:
    """The last coefficient's odds ratio, interval and likelihood-ratio p-value, over all draws.

    `full` was fitted to the mean draw, and `scores` holds each draw's gradient there. One Newton
    step then gives each draw's estimate, at a twentieth of the cost of fitting them all.
    """
    covariance = full.cov_params()[-1]
    estimate, shifts = full.params[-1], scores @ covariance
    z = np.sign(estimate) * np.sqrt(max(null.deviance - full.deviance, 0))
    p = pool_p(z + shifts / np.sqrt(covariance[-1]))
    return [*pool_ratio(estimate + shifts, covariance[-1:]), p]


def _shares(term: Term, probability: np.ndarray) -> list[float]:
    """The size of a group, and the share of carriers within it and outside it."""
    if term.level is None:
        return [np.nan] * 3
    inside = term.values == 1
    return [inside.sum(), probability[inside].mean(), probability[~inside].mean()]
