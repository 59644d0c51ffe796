import itertools
from collections import Counter

import numpy as np
import pandas as pd
from scipy.stats import chisquare

from bbmf.dataset.features import feature_table
from benchmarks.shuffling import shuffled, traded


def test_a_shuffle_keeps_burden_and_chromosomes_and_breaks_the_links_between_them():
    random = np.random.default_rng(0)
    X = pd.DataFrame({f"{n}{arm}": random.random(400) < 0.3 for n in range(1, 13) for arm in "pq"})
    X = X.astype(float).assign(**{"2p": X["1p"] * 1.0, "2q": X["1q"] * 1.0, "TP53": X["3p"] * 1.0})
    X.loc[:20, ["5p", "5q"]] = np.nan
    result = shuffled(X, feature_table(X.columns), seed=1)

    def burden(table):
        return table.T.groupby(table.columns.str[:-1]).max().sum()

    assert burden(result).equals(burden(X))
    assert result.isna().equals(X.isna())
    assert result.value_counts(["4p", "4q"]).to_dict() == X.value_counts(["4p", "4q"]).to_dict()
    assert result.sum().equals(X.sum())
    assert abs(result["1p"].corr(result["2p"])) < 0.2
    assert result.equals(shuffled(X, feature_table(X.columns), seed=1))


def test_trades_reach_every_table_with_the_same_counts_equally_often():
    states = np.array([[1, 0, 2, 0], [0, 1, 0, 2], [0, 0, 1, 1]], np.int8)
    tumours = [set(itertools.permutations(column)) for column in states.T]
    tables = [np.array(columns).T for columns in itertools.product(*tumours)]
    alike = {tuple(t.flat) for t in tables if (np.sort(t) == np.sort(states)).all()}
    random = np.random.default_rng(0)
    seen = Counter(tuple(traded(states, random).flat) for _ in range(400))
    assert seen.keys() == alike
    assert chisquare(list(seen.values())).pvalue > 0.001
