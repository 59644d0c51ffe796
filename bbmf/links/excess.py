"""How closely a factor's chromosomes go together, beyond what burden explains."""

from collections.abc import Iterable
from itertools import chain, islice
from typing import Any

import numpy as np
import pandas as pd

from bbmf.base.spacing import evenly_spaced
from bbmf.dataset.dataset import Dataset
from bbmf.dataset.features import KINDS
from bbmf.links.null import chromosome_states, shuffles, tail_z
from bbmf.links.pairs import RAREST

SHUFFLES = 499
# A matrix without a genome has a chromosome for each column, and pairs grow with the square.
MOST_CHROMOSOMES_PER_FACTOR, MOST_FOR_BURDEN = 24, 100
COLUMNS = ["correlation", "shuffled", "excess", "p", "tail_z"]


def excess(dataset: Dataset, H: pd.DataFrame, seed: int) -> pd.DataFrame:
    """For each factor, its chromosomes' median `correlation`, and the same in `shuffled` cohorts.

    The shuffles keep each tumour's stratum, and its number of chromosomes with each event. A pair's
    excess is (r − r₀) / (1 − r₀), where r₀ is its mean in them. `excess` is what most pairs reach,
    and `p` the share of shuffles that reach as much. A factor on one chromosome has only NaN.
    """
    result = pd.DataFrame(np.nan, H.index, COLUMNS)
    rows = np.flatnonzero(dataset.one_per_patient())
    rows = rows[np.argsort(dataset.stratum[rows], kind="stable")]
    X = dataset.events.iloc[dataset.rows[rows]]
    is_measured = dataset.X.iloc[dataset.rows[rows]].notna().any().to_numpy()
    counted = dataset.chromosomes.counted(H.to_numpy(bool) & is_measured)
    kept = _kept_features(pd.factorize(dataset.chromosomes.numbers)[0], is_measured, counted)
    X, features = X.loc[:, kept], dataset.features[kept]
    chromosomes = pd.factorize(dataset.chromosomes.numbers[kept])[0]
    parts = {
        factor: _by_chromosome(X.loc[:, held], chromosomes[held])
        for factor, held in zip(H.index, counted[:, kept], strict=True)
        if len(set(chromosomes[held])) > 1
    }
    if not parts:
        return result
    # A cohort's own patterns make up most of a plain count, so rare events weigh more.
    tables = [_by_chromosome(X / (X.mean() + RAREST), chromosomes), *parts.values()]
    values = np.hstack(tables)
    places = np.concatenate([table.columns for table in tables])
    edges = np.cumsum([table.shape[1] for table in tables])[:-1]

    def correlations(strata: Iterable[np.ndarray]) -> list[np.ndarray]:
        loads, *shares = np.split(np.hstack(list(strata)).T, edges, axis=1)
        return [
            _partial_correlations(share, np.delete(loads, part.columns, axis=1))
            for share, part in zip(shares, parts.values(), strict=True)
        ]

    kinds = pd.Index(KINDS).get_indexer(features["kind"])
    states = chromosome_states(X.to_numpy(), chromosomes, kinds, by_extent=False)
    starts, random = np.flatnonzero(np.diff(dataset.stratum[rows])) + 1, np.random.default_rng(seed)
    real = [_centred(own.T) for own in np.split(values, starts)]  # no shuffle moves these means
    shuffled = [
        shuffles(own, places, its_states, random)
        for own, its_states in zip(real, np.split(states, starts, axis=1), strict=True)
    ]
    found = list(map(correlations, chain([real], islice(zip(*shuffled, strict=True), SHUFFLES))))
    for factor, pairs in zip(parts, zip(*found, strict=True), strict=True):
        result.loc[factor] = _against_shuffles(np.array(pairs))
    return result


def _kept_features(chromosomes: np.ndarray, is_measured: np.ndarray, H: np.ndarray) -> np.ndarray:
    """Those that were measured. Of very many chromosomes, an evenly spaced choice."""
    chosen = [_evenly(chromosomes[is_measured], MOST_FOR_BURDEN)]
    chosen += [_evenly(chromosomes[held], MOST_CHROMOSOMES_PER_FACTOR) for held in H]
    return is_measured & np.isin(chromosomes, np.concatenate(chosen))


def _evenly(numbers: np.ndarray, most: int) -> np.ndarray:
    distinct = np.unique(numbers)
    return distinct[evenly_spaced(len(distinct), most)]


def _by_chromosome(table: pd.DataFrame, chromosomes: np.ndarray) -> pd.DataFrame:
    return table.T.groupby(chromosomes).mean().T


def _partial_correlations(shares: np.ndarray, loads: np.ndarray) -> np.ndarray:
    """Of each pair of columns of `shares`, given the sum of `loads`. Both are centred."""
    burden = loads.sum(axis=1)
    residuals = shares - np.outer(burden, burden @ shares / max(burden @ burden, 1e-12))
    residuals /= np.linalg.norm(residuals, axis=0).clip(1e-6)
    return (residuals.T @ residuals)[np.triu_indices(shares.shape[1], 1)]


def _centred(values: np.ndarray) -> np.ndarray:
    """Each row about its mean, which also stands in for NaN."""
    means = np.nansum(values, axis=1) / (values == values).sum(axis=1).clip(1)
    return np.ascontiguousarray(np.nan_to_num(values - means[:, None]))


def _against_shuffles(correlations: np.ndarray) -> list[Any]:
    """`correlations` is cohorts × pairs, with the real cohort first."""
    expected = correlations.mean(axis=0)
    excess = _most_reach((correlations - expected) / (1 - expected).clip(1e-6))
    p = np.mean(excess >= excess[0] - 1e-9)
    return [_most_reach(correlations[0]), _most_reach(expected), excess[0], p, tail_z(excess)]


def _most_reach(pairs: np.ndarray) -> np.ndarray:
    """The largest value that more than half of the pairs reach."""
    return np.quantile(pairs, 0.5, axis=-1, method="lower")
