"""Odds ratios of carrying each factor, for each annotation."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.sparse import csr_array
from scipy.special import expit, logit

from bbmf.annotations import design
from bbmf.annotations.penalised import Surface, fit_full, fit_null, pooled_effect
from bbmf.prose import listed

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
) -> tuple[pd.DataFrame, list[str]]:
    """A row for each factor and term, and sentences on what could not be tested.

    `carriers` holds draws × samples for each factor, for the samples in the rows of `values`.
    """
    rows: list[list[Any]] = []
    notes: list[str] = []
    for name in columns:
        table = values[[name, *(other for other in adjust if other != name)]]
        complete = table.notna().all(axis=1).to_numpy()
        table = table[complete]
        covariates = np.column_stack(
            [np.ones(len(table)), design.covariate_matrix(table.iloc[:, 1:])]
        )
        terms, left_out = _testable_terms(table[name], covariates)
        notes += left_out
        if terms:
            known = {factor: draws[:, complete] for factor, draws in carriers.items()}
            rows += _test_terms(known, table, covariates, terms)
    return pd.DataFrame(rows, columns=COLUMNS), notes


def _testable_terms(column: pd.Series, covariates: np.ndarray) -> tuple[list[Term], list[str]]:
    needed = design.SAMPLES_PER_COEFFICIENT * (covariates.shape[1] + 1)
    if len(column) < needed:
        reason = f"it needs {needed} samples with complete values and has {len(column)}"
        return [], [f"“{column.name}” was not tested: {reason}."]
    terms, rare = _terms(column)
    testable = [term for term in terms if not design.follows_from(covariates, term.values)]
    notes = []
    if rare:
        reason = f"have under {design.FEWEST_IN_GROUP} samples and were not tested"
        notes.append(f"These groups of “{column.name}” {reason}: {listed(rare)}.")
    if len(testable) < len(terms):
        part = "Some groups of " if testable else "The values of "
        reason = "they do not vary once the adjusted columns are held fixed"
        notes.append(f"{part}“{column.name}” were not tested: {reason}.")
    return testable, notes


def _terms(column: pd.Series) -> tuple[list[Term], list[str]]:
    """The comparisons that a column offers, and its groups that are too small for one."""
    if not design.holds_groups(column):
        return [Term(None, f"per {column.std():.3g} more (1 SD)", design.standardise(column))], []
    sizes = column.value_counts(sort=False)
    sizes = sizes[sizes > 0]
    rare = list(sizes.index[sizes < design.FEWEST_IN_GROUP])
    levels, others = sizes.index, "the rest"
    if len(levels) == 2:
        levels, others = levels[1:], levels[0]
    terms = [
        Term(level, f"{level} vs {others}", (column == level).to_numpy(float))
        for level in levels
        if design.FEWEST_IN_GROUP <= sizes[level] <= len(column) - design.FEWEST_IN_GROUP
        or len(sizes) == 1
    ]
    return terms, rare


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
    for factor, draws in carriers.items():
        likelihood = partial(_binomial, successes=draws @ gather, trials=trials)
        start = np.zeros((len(draws), covariates.shape[1]))
        start[:, 0] = logit((draws.sum(axis=1) + 0.5) / (len(table) + 1))
        null = fit_null(partial(likelihood, matrix=covariates[first]), start)
        start = np.pad(null.coefficients, ((0, 0), (0, 1)))
        chance = draws.mean(axis=0)
        for term in terms:
            matrix = np.column_stack([covariates[first], term.values[first]])
            effect = pooled_effect(fit_full(partial(likelihood, matrix=matrix), start), null)
            names = [factor, table.columns[0], term.level, term.contrast]
            yield [*names, len(table), *_shares(term, chance), *effect]


def _shares(term: Term, chance: np.ndarray) -> list[float]:
    """The size of a group, and the share of carriers within it and outside it."""
    if term.level is None:
        return [np.nan] * 3
    inside = term.values == 1
    return [inside.sum(), chance[inside].mean(), chance[~inside].mean()]


def _binomial(
    coefficients: np.ndarray, *, matrix: np.ndarray, successes: np.ndarray, trials: np.ndarray
) -> Surface:
    log_odds = coefficients @ matrix.T
    chance = expit(log_odds)
    spread = trials * chance * (1 - chance)
    return Surface(
        (successes * log_odds - trials * np.logaddexp(0, log_odds)).sum(axis=1),
        (successes - trials * chance) @ matrix,
        np.stack([(matrix.T * weights) @ matrix for weights in spread]),
    )
