from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from statsmodels.duration.hazard_regression import PHReg

import bbmf
from tests.report.known_fits import annotations_of, fit_with_draws


@pytest.fixture(scope="module")
def found():
    """Only the tumours with both of the factor's events live longer. W blurs them."""
    random = np.random.default_rng(1)
    cells = 1.0 * (random.random((600, 2)) < 0.5)
    both = cells.all(axis=1)
    fit = fit_with_draws(cells[:, :1], H=[np.ones((1, 2), bool)])
    cells[:60, 1] = np.nan
    fit = replace(fit, X=pd.DataFrame(cells, fit.X.index))
    table = annotations_of(
        fit,
        time=random.exponential(1 + 2 * both),
        event=1,
        kind=np.where(random.random(600) < 0.2 + 0.5 * both, "y", "x"),
    )
    return bbmf.associate(fit, table, survival_time="time", survival_event="event"), fit, table


def having_all(X):
    return X.prod(axis=1, skipna=False).mask(X[0] == 0, 0).dropna()


def test_the_hazard_ratios_of_plain_events_stand_beside_the_factors(found):
    result, fit, table = found
    rows = result.core_hazards.set_index("core_events")
    for name, having in (("0 + 1", having_all(fit.X)), ("1", fit.X[1].dropna())):
        plain = PHReg(table["time"][having.index], having.to_frame(), ties="efron").fit()
        assert rows["hazard_ratio"][name] == pytest.approx(np.exp(plain.params[0]), rel=0.01)
        assert (rows["samples"][name], rows["having"][name]) == (len(having), having.sum())
    assert set(rows["factor_hazard_ratio"]) == set(result.hazards["hazard_ratio"])
    assert rows["hazard_ratio"].idxmin() == "0 + 1" and rows["term"]["0 + 1"] == "all"


def test_so_do_their_odds_ratios(found):
    result, fit, table = found
    [row] = result.core_odds.query("term == 'all'").itertuples()
    (a, b), (c, d) = pd.crosstab(having_all(fit.X), table["kind"]).to_numpy()
    assert row.odds_ratio == pytest.approx(a * d / (b * c), rel=0.03)
    assert row.factor_odds_ratio == result.effects["odds_ratio"][0] < row.odds_ratio


def test_the_undetermined_have_a_curve_of_their_own(found):
    result, fit, _ = found
    starts = result.curves.query("time == 0").set_index("carrier")["at_risk"]
    assert starts[1] == (fit.X == 1).all(axis=1).sum() and starts.sum() == 600
    assert starts[starts.index.isna()].item() == fit.carriers["F1"].isna().sum() > 0
    key = bbmf.plots.survival(result).legends[0]
    assert [text.get_text() for text in key.texts] == ["Carriers", "Non-carriers", "Undetermined"]
