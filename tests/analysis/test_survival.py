import numpy as np
import pytest
from scipy import stats
from statsmodels.duration.hazard_regression import PHReg
from statsmodels.duration.survfunc import SurvfuncRight

import bbmf
from tests.report.known_fits import annotations_of, fit_with_draws

SURVIVAL = {"survival_time": "months", "survival_event": "died"}


def follow_up(random, hazard):
    death, last_visit = random.exponential(30 / hazard), random.uniform(0, 80, len(hazard))
    return {"months": np.minimum(death, last_visit).round(), "died": 1 * (death < last_visit)}


def test_the_adjusted_hazard_ratio_matches_an_unpenalised_stratified_cox_model():
    random = np.random.default_rng(1)
    age, tissue = random.normal(60, 10, 600), random.choice(["a", "b"], 600)
    carried = random.random(600) < np.where(tissue == "a", 0.6, 0.2)
    outcome = follow_up(random, 1.5**carried * 3.0 ** (tissue == "a") * np.exp((age - 60) / 20))
    fit = fit_with_draws(carried[:, None])
    table = annotations_of(fit, age=age, tissue=tissue, **outcome)

    found = bbmf.associate(fit, table, adjust=["age", "tissue"], **SURVIVAL).hazards.iloc[0]

    matrix = np.column_stack([carried, age])
    cox = PHReg(outcome["months"], matrix, outcome["died"], strata=tissue, ties="efron").fit()
    assert found.hazard_ratio == pytest.approx(np.exp(cox.params[0]), rel=0.005)
    assert [found.low, found.high] == pytest.approx(np.exp(cox.conf_int()[0]), rel=0.005)
    assert stats.norm.isf(found.p / 2) == pytest.approx(cox.tvalues[0], rel=0.02)
    assert found.low < 1.5 < found.high
    assert found.events == outcome["died"].sum()


def test_curves_match_statsmodels_with_log_log_limits_from_greenwoods_formula():
    random = np.random.default_rng(2)
    carried = np.arange(80) < 30
    outcome = follow_up(random, np.ones(80))
    fit = fit_with_draws(carried[:, None])
    curves = bbmf.associate(fit, annotations_of(fit, **outcome), **SURVIVAL).curves
    curve = curves[(curves.carrier == 1) & curves.survival.between(0, 1, "neither")]

    months, died = outcome["months"][carried], outcome["died"][carried]
    expected = SurvfuncRight(months, died)
    steps = np.searchsorted(expected.surv_times, curve.time, side="right") - 1
    survival, error = expected.surv_prob[steps], expected.surv_prob_se[steps]
    power = np.exp(1.959964 * error / (survival * -np.log(survival)))
    assert curve.survival.tolist() == pytest.approx(survival)
    assert curve.low.tolist() == pytest.approx(survival**power)
    assert curve.high.tolist() == pytest.approx(survival ** (1 / power))
    assert curve.at_risk.tolist() == [(months >= time).sum() for time in curve.time]
    assert curves.censored.sum() == (outcome["died"] == 0).sum()


def test_carriers_with_no_event_get_a_finite_ratio_and_a_flat_curve():
    carried = np.arange(60) < 20
    fit = fit_with_draws(carried[:, None])
    table = annotations_of(fit, months=10 + np.arange(60) % 20, died=~carried)
    result = bbmf.associate(fit, table, **SURVIVAL)
    found = result.hazards.iloc[0]
    assert 0 < found.low < found.hazard_ratio < found.high < 1
    assert set(result.curves.query("carrier == 1").survival) == {1}


def test_too_few_events_or_carriers_give_a_note_and_no_ratio():
    fit = fit_with_draws(np.column_stack([np.arange(40) < 20, np.arange(40) < 2]))
    months = np.arange(40) % 7 + 10
    few_events = bbmf.associate(fit, annotations_of(fit, months=months, died=0), **SURVIVAL)
    assert few_events.hazards.empty
    assert "need 5 events" in few_events.notes[0]
    few_carriers = bbmf.associate(fit, annotations_of(fit, months=months, died=1), **SURVIVAL)
    assert few_carriers.hazards.factor.tolist() == ["F1"]
    assert "F2" in few_carriers.notes[0]


def test_unrelated_survival_is_seldom_called_significant():
    random = np.random.default_rng(3)
    fit = fit_with_draws(np.arange(80)[:, None] % [10, 3, 2] == 0)
    tables = [annotations_of(fit, **follow_up(random, np.ones(80))) for _ in range(15)]
    p = np.concatenate([bbmf.associate(fit, table, **SURVIVAL).hazards.p for table in tables])
    assert len(p) == 45
    assert (p < 0.05).sum() <= stats.binom.ppf(0.95, 45, 0.05)


def test_a_rare_factor_with_a_large_effect_is_estimated():
    carried = np.arange(500) < 10
    outcome = follow_up(np.random.default_rng(4), 30.0**carried)
    fit = fit_with_draws(carried[:, None])
    found = bbmf.associate(fit, annotations_of(fit, **outcome), **SURVIVAL).hazards.iloc[0]
    assert 5 < found.low < 30 < found.high


def test_adjusting_for_a_number_that_fixes_the_order_of_events_gives_a_note():
    burden = np.random.default_rng(5).lognormal(0, 1, 200)
    fit = fit_with_draws(np.arange(200)[:, None] % 2)
    table = annotations_of(fit, burden=burden, months=100 / burden, died=1)
    result = bbmf.associate(fit, table, adjust=["burden"], **SURVIVAL)
    assert result.hazards.empty
    assert result.notes[-1].endswith("Adjust for fewer.")
