from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.duration.hazard_regression import PHReg
from statsmodels.duration.survfunc import SurvfuncRight

import bbmf
from bbmf.dataset.features import feature_table
from bbmf.outcomes.cox import proportional_hazards_p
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
    assert "0 of the 5 needed" in few_events.notes[0]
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
    assert result.notes[-1].endswith("Adjust for fewer: hazard ratios.")


def two_factors(seed=6, samples=500):
    """F1 doubles the hazard. F2 goes with F1, and does nothing itself."""
    random = np.random.default_rng(seed)
    first = random.random(samples) < 0.4
    W = np.column_stack([first, random.random(samples) < np.where(first, 0.8, 0.15)])
    age = random.normal(60, 10, samples)
    return W, age, follow_up(random, 2.5**first * np.exp((age - 60) / 20))


def cox(outcome, *columns):
    return PHReg(outcome["months"], np.column_stack(columns), outcome["died"], ties="efron").fit()


def test_the_joint_model_matches_statsmodels_and_clears_a_bystander():
    W, age, outcome = two_factors()
    fit = fit_with_draws(W)
    result = bbmf.associate(fit, annotations_of(fit, age=age, **outcome), adjust="age", **SURVIVAL)
    joint, expected = result.joint_hazards, cox(outcome, W, age)
    found = joint[["low", "high"]].to_numpy()
    assert found == pytest.approx(np.exp(expected.conf_int()[:2]), rel=0.005)
    assert stats.norm.isf(joint.p / 2) == pytest.approx(abs(expected.tvalues[:2]), abs=0.02)
    assert result.hazards.q[1] < 0.05 < joint.q[1]


@pytest.mark.parametrize("cause", ["factor", "arms"])
def test_a_factor_adds_to_its_arms_only_if_it_and_not_they_set_the_hazard(cause):
    random = np.random.default_rng(7)
    carried = random.random(900) < 0.4
    arms = random.random((900, 2)) < np.where(carried, 0.7, 0.15)[:, None]
    outcome = follow_up(random, 2.5**carried if cause == "factor" else 2.0 ** arms.sum(axis=1))
    fit = fit_with_draws(carried[:, None], H=[np.ones((1, 2), bool)])
    X = pd.DataFrame(arms, fit.X.index, dtype=float)
    X.iloc[:50, 0] = np.nan
    result = bbmf.associate(replace(fit, X=X), annotations_of(fit, **outcome), **SURVIVAL)

    known = {name: values[50:] for name, values in outcome.items()}
    full, null = cox(known, carried[50:], 1.0 * arms[50:]), cox(known, 1.0 * arms[50:])
    found = result.added_value.iloc[0]
    assert (found.features, found.samples) == (2, 850)
    assert found.hazard_ratio == pytest.approx(np.exp(full.params[0]), rel=0.005)
    assert stats.chi2.isf(found.p, 1) == pytest.approx(2 * (full.llf - null.llf), abs=0.2)
    assert result.hazards.q[0] < 0.05
    assert (found.q < 0.05) == (cause == "factor")


def test_a_gained_arm_counts_as_not_lost_among_a_factors_own_features():
    W, _, outcome = two_factors()
    names = ["1q_gain", "1q_loss"]
    fit = fit_with_draws(W[:, :1], H=[np.array([[False, True]])])
    X = pd.DataFrame({"1q_gain": np.arange(500) < 90, "1q_loss": W[:, 1]}, fit.X.index, dtype=float)
    X.iloc[:100, 1] = np.nan
    H = fit.H.set_axis(names, axis=1)
    fit = replace(fit, X=X, H=H, H_core=H, features=feature_table(names))
    result = bbmf.associate(fit, annotations_of(fit, **outcome), **SURVIVAL)
    assert result.added_value.samples.tolist() == [490]


def test_the_c_index_is_the_share_of_pairs_in_the_right_order():
    W, _, outcome = two_factors(samples=1500)
    fit = fit_with_draws(W[:, :1])
    found = bbmf.associate(fit, annotations_of(fit, **outcome), **SURVIVAL).concordance.iloc[0]
    sooner = (outcome["months"][:, None] < outcome["months"]) & (outcome["died"] == 1)[:, None]
    expected = 0.5 + (1.0 * W[:, :1] - W[:, 0])[sooner].mean() / 2
    assert found.c_index == pytest.approx(expected, abs=0.005)
    assert 0.5 < found.low < expected < found.high


def test_many_unrelated_factors_do_not_predict_held_out_samples():
    random = np.random.default_rng(8)
    fit = fit_with_draws(random.random((120, 15)) < 0.5)
    tables = [annotations_of(fit, months=random.random(120), died=1) for _ in range(6)]
    found = [bbmf.associate(fit, table, **SURVIVAL).concordance.c_index[0] for table in tables]
    assert np.mean(found) == pytest.approx(0.5, abs=0.04)


def crossing_hazards():
    """F1's carriers die early or very late. F2 is unrelated."""
    number = np.arange(200)
    W = np.column_stack([number % 2, number % 7 < 3]) == 1
    quantile = -np.log((number * 37 % 200 + 0.5) / 200)
    months = np.where(W[:, 0], 30 * quantile**1.6, 30 * quantile).round()
    return W, {"months": months, "died": 1 * (number % 5 > 0), "age": 40 + number * 13 % 41}


def test_the_test_of_proportional_hazards_matches_r():
    W, columns = crossing_hazards()
    fit = fit_with_draws(W)
    result = bbmf.associate(fit, annotations_of(fit, **columns), adjust="age", **SURVIVAL)
    # cox.zph(coxph(Surv(months, died) ~ carried + age)), with R's survival 3.8.12
    assert result.proportional_hazards.p.tolist() == pytest.approx([0.00176693, 0.495407], rel=1e-4)


def test_an_aliased_factor_is_not_given_a_covariates_test_of_proportional_hazards():
    random = np.random.default_rng(1)
    carried, age = random.random(200) < 0.5, random.normal(size=(200, 1))
    outcome = pd.DataFrame({"time": random.exponential(size=200), "event": 1, "stratum": carried})
    assert np.isnan(proportional_hazards_p(outcome, age, carried))
    assert 0 < proportional_hazards_p(outcome.assign(stratum=0), age, carried) < 1


def test_each_of_several_endpoints_gets_the_rows_that_it_would_alone():
    W, _, outcome = two_factors()
    other = follow_up(np.random.default_rng(9), 3.0 ** W[:, 1])
    fit = fit_with_draws(W)
    table = annotations_of(fit, **outcome, t=other["months"], relapsed=other["died"])
    both = bbmf.associate(
        fit, table, survival_time=["months", "t"], survival_event=["died", "relapsed"]
    )
    alone = bbmf.associate(fit, table, survival_time="t", survival_event="relapsed")
    assert both.effects.empty
    assert " ".join(alone.hazards) == "factor samples events hazard_ratio low high p q"
    for name in ("hazards", "curves", "joint_hazards", "concordance", "proportional_hazards"):
        rows = getattr(both, name).query("endpoint == 't'").drop(columns="endpoint")
        pd.testing.assert_frame_equal(rows.reset_index(drop=True), getattr(alone, name))


def test_groups_are_the_common_combinations_and_hold_each_sample_once():
    W = np.repeat([[1, 0], [0, 0], [1, 1], [0, 1]], [40, 30, 20, 4], axis=0)
    fit = fit_with_draws(W)
    table = annotations_of(fit, months=np.arange(94) + 1, died=1)
    result = bbmf.associate(fit, table, groups=True, **SURVIVAL)
    expected = np.repeat(["F1", "none", "F1+F2", "other"], [40, 30, 20, 4])
    assert result.groups.to_dict("list") == {"sample": list(fit.X.index), "group": list(expected)}
    curve = result.group_curves.query("group == 'F1+F2'")
    assert curve.time.tolist() == [0, *range(71, 91)]
    assert curve.survival.tolist() == pytest.approx(np.linspace(1, 0, 21))
    assert bbmf.associate(fit, table, **SURVIVAL).groups is None


def test_each_patient_counts_once_by_the_earliest_sample():
    W, age, outcome = two_factors(samples=100)
    table = pd.DataFrame({"patient": [f"P{n}" for n in range(100)], "age": age, **outcome})

    def associate(W, patients, times):
        fit = fit_with_draws(W)
        samples = pd.DataFrame({"patient": patients, "time": times}, fit.X.index)
        return bbmf.associate(replace(fit, samples=samples), table, **SURVIVAL)

    paired = np.vstack([~W[:60], W]), [*table.patient[:60], *table.patient]
    once, first = associate(*paired, [2] * 60 + [1] * 100), associate(W, table.patient.array, 1)
    for name in ("effects", "hazards", "curves"):
        pd.testing.assert_frame_equal(getattr(once, name), getattr(first, name))
    assert "earliest" in once.remarks[-1] and "60 further samples" in once.remarks[-1]
    untimed = associate(*paired, np.nan)
    assert untimed.hazards.samples.tolist() == [100, 100]
    assert "60 further samples" in untimed.remarks[-1]
