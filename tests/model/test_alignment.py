from itertools import permutations

import numpy as np
import pytest

from bbmf.kernels.packing import pack, unpack
from bbmf.model.alignment import afas, best_orders, jaccard, packed_jaccard


def test_jaccard_counts_shared_over_either_and_two_empty_rows_score_one():
    found = jaccard([[1, 1, 0], [0, 0, 0]], [[0, 1, 1], [0, 0, 0]])
    np.testing.assert_allclose(found, [[1 / 3, 0], [0, 1]])


def test_afas_ignores_labels_and_pads_the_smaller():
    H = np.array([[1, 1, 0, 0], [0, 0, 1, 1]])
    assert afas(H, H[::-1]) == 1
    assert afas(H, [[0, 0, 1, 0]]) == afas([[0, 0, 1, 0]], H) == 0.25


@pytest.mark.parametrize("rank", [1, 4, 6])
def test_no_matching_beats_the_one_found(rank):
    similarities = np.random.default_rng(1).random((20, rank, rank))
    for similarity, order in zip(similarities, best_orders(similarities), strict=True):
        best = max(permutations(range(rank)), key=lambda other: similarity[:, other].trace())
        assert tuple(order) == best


@pytest.mark.parametrize("size", [1, 63, 64, 65, 129])
def test_bits_give_what_arrays_give(size):
    draws = np.random.default_rng(1).random((5, 3, size)) < 0.3
    np.testing.assert_array_equal(unpack(pack(draws), size), draws)
    expected = [jaccard(draws[0], draw) for draw in draws]
    np.testing.assert_allclose(packed_jaccard(pack(draws[0]), pack(draws)), expected)
