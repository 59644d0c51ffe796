import numpy as np
import pytest

from bbmf.outcomes.carriers import draw_carriers
from bbmf.outcomes.cooccurrence import factor_pairs
from tests.report.known_fits import fit_with_draws


def test_a_draw_whose_label_means_other_features_is_not_used():
    W = np.eye(4, 1, dtype=bool)
    H = [np.array([row], bool) for row in ([1, 1, 1, 0], [1, 1, 0, 0], [0, 0, 1, 1])]
    carriers = draw_carriers(fit_with_draws(W, W, ~W, H=H))["F1"]
    assert carriers.usable.tolist() == [[True, False, False, False]] * 2


def test_an_empty_factor_has_no_carriers():
    assert list(draw_carriers(fit_with_draws([[1, 0], [0, 0]]))) == ["F1"]


def test_a_pair_of_factors_gets_the_odds_ratio_of_its_table():
    W = np.repeat([[1, 1], [1, 0], [0, 1], [0, 0]], [30, 10, 0, 60], axis=0)
    pair = factor_pairs(fit_with_draws(W)).iloc[0]
    odds_ratio = 30.5 * 60.5 / (10.5 * 0.5)
    reach = np.exp(1.959964 * np.sqrt(1 / 30.5 + 1 / 10.5 + 1 / 0.5 + 1 / 60.5))
    assert pair.both == 30
    assert [pair.low, pair.odds_ratio, pair.high] == pytest.approx(
        [odds_ratio / reach, odds_ratio, odds_ratio * reach]
    )


def test_rare_factors_that_share_no_carrier_are_not_said_to_go_together():
    W = np.repeat([[1, 0], [0, 1], [0, 0]], [3, 3, 5000], axis=0)
    pair = factor_pairs(fit_with_draws(W)).iloc[0]
    assert np.isnan(pair.odds_ratio) and not pair.clear


def test_common_factors_that_share_no_carrier_are_apart():
    pair = factor_pairs(fit_with_draws(np.repeat([[1, 0], [0, 1]], 30, axis=0))).iloc[0]
    assert pair.clear and pair.high < 1
