import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis.extra.numpy import arrays

from bbmf.paper import published
from bbmf.paper.scores import Confusion, confusion

# The paper does not print how many ones each truth holds, so these are solved from its scores:
# one unknown for each scenario's twelve numbers. The error rates do not depend on it.
TRUE_ONES = {1: 806, 2: 541}


def published_confusion(scenario, method):
    missed, correct, added = published.TABLE_2[scenario, method]
    found = TRUE_ONES[scenario] - missed
    return Confusion(found, added, missed, correct - found)


@pytest.mark.parametrize(("scenario", "method"), published.TABLE_1)
def test_the_published_counts_give_all_the_published_scores(scenario, method):
    cells = published_confusion(scenario, method)
    truth = np.repeat([1, 0, 1, 0], cells)
    Z = np.repeat([1, 1, 0, 0], cells)
    assert truth.size == {1: 70 * 44, 2: 62 * 44}[scenario]
    expected = published.TABLE_1[scenario, method]
    assert confusion(truth, Z).scores() == pytest.approx(tuple(expected), abs=0.0005)


@given(arrays(bool, 40), arrays(bool, 40))
def test_mcc_is_the_correlation_of_the_cells_or_zero_if_one_side_is_constant(truth, Z):
    expected = np.corrcoef(truth, Z)[0, 1] if truth.std() and Z.std() else 0
    assert confusion(truth, Z).scores().mcc == pytest.approx(expected, abs=1e-12)


def test_scores_without_a_denominator_are_missing():
    assert math.isnan(confusion(np.zeros(3), np.zeros(3)).scores().f1)
    assert math.isnan(confusion(np.ones(3), np.ones(3)).scores().specificity)


def test_mcc_does_not_overflow_on_a_large_matrix():
    truth = np.arange(1_000_000) % 2
    assert confusion(truth, truth).scores().mcc == 1


def test_matrices_of_different_shapes_are_not_broadcast():
    with pytest.raises(ValueError, match=r"\(2, 3\)"):
        confusion(np.ones((2, 3)), np.ones((1, 3)))
