from itertools import product

import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis.extra.numpy import arrays

from bbmf.paper import bicliques


def labelled(W, H):
    factors = [f"F{r + 1}" for r in range(len(H))]
    samples, features = list("abcde")[: len(W)], ["1p", "1q", "2p", "2q"][: len(H[0])]
    return pd.DataFrame(W, samples, factors, float), pd.DataFrame(H, factors, features, float)


@given(arrays(bool, (5, 3)), arrays(bool, (3, 4)))
def test_the_bicliques_cover_exactly_the_ones_of_the_product(W, H):
    W, H = labelled(W, H)
    edges = {e for b in bicliques.from_factors(W, H) for e in product(b.samples, b.features)}
    overlap = (W @ H).stack()
    assert edges == set(overlap.index[overlap > 0])


def test_the_table_lists_members_and_leaves_out_what_nobody_observed():
    W, H = labelled([[1, 0], [np.nan, np.nan], [1, 0]], [[0, 1, 1, np.nan], [1, 0, 0, np.nan]])
    assert bicliques.table(bicliques.from_factors(W, H)).to_numpy().tolist() == [
        ["F1", 2, 2, "1q, 2p", "a, c"],
        ["F2", 0, 0, "", ""],
    ]


def test_each_feature_falls_in_one_region_of_the_venn_diagram():
    found = bicliques.from_factors(*labelled([[1, 1]], [[1, 1, 1, 0], [0, 1, 1, 0]]))
    assert bicliques.overlaps(found, ["1p", "1q", "2p", "2q"]) == {
        (True, False): ["1p"],
        (True, True): ["1q", "2p"],
        (False, False): ["2q"],
    }
