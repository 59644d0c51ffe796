import numpy as np
import pandas as pd
import pytest
from scipy import stats

from bbmf.paper import summaries


def trials(errors, condition="standard"):
    rows = [
        (condition, 1, number, method, error)
        for method, values in errors.items()
        for number, error in enumerate(values)
    ]
    return pd.DataFrame(
        rows, columns=["condition", "scenario", "replicate", "method", "error_rate"]
    )


def test_the_median_of_100_lies_between_the_40th_and_61st_values():
    (row,) = summaries.describe(trials({"Asso": range(100, 0, -1)}), ["error_rate"]).itertuples()
    assert (row.replicates, row.median, row.median_low, row.median_high) == (100, 50.5, 40, 61)
    assert (row.low, row.high) == pytest.approx((3.475, 97.525))


def test_two_replicates_give_a_median_but_no_interval_for_it():
    (row,) = summaries.describe(trials({"Asso": [1, 2]}), ["error_rate"]).itertuples()
    assert row.median == 1.5
    assert np.isnan([row.median_low, row.median_high]).all()


def test_wins_are_paired_by_replicate_and_agree_with_scipy():
    ours = np.random.default_rng(1).random(20)
    theirs = ours + np.repeat([0.01, 0, -0.03], [13, 4, 3])
    shuffled = trials({"BBMF": ours, "Asso": theirs}).sample(frac=1, random_state=1)
    (row,) = summaries.win_rates(shuffled, ["BBMF"]).itertuples()
    assert (row.wins, row.ties, row.losses, row.win_rate) == (13, 4, 3, 0.75)
    wilson = stats.binomtest(15, 20).proportion_ci(method="wilson")
    assert (row.win_rate_low, row.win_rate_high) == pytest.approx(wilson)
    paired = stats.ttest_rel(ours, theirs).confidence_interval()
    assert (row.difference_low, row.difference_high) == pytest.approx(paired)


def test_chain_length_reports_short_minus_full():
    both = [trials({"BBMF": [0.3, 0.5]}, "short"), trials({"BBMF": [0.2, 0.2]}, "full")]
    (row,) = summaries.chain_length(pd.concat(both)).itertuples()
    assert (row.median_short, row.median_full, row.difference) == pytest.approx((0.4, 0.2, 0.2))
