import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats
from statsmodels.stats.multitest import multipletests

import bbmf
from tests.report.known_fits import annotations_of, fit_with_draws


def two_by_two(carriers_in, others_in, carriers_out, others_out):
    counts = [carriers_in, others_in, carriers_out, others_out]
    fit = fit_with_draws(np.repeat([1, 0, 1, 0], counts)[:, None])
    table = annotations_of(fit, group=np.repeat(["yes", "yes", "no", "no"], counts))
    return bbmf.associate(fit, table).effects.iloc[0]


def statsmodels_effect(carried, term, covariates):
    """Log odds ratio, variance and signed root of the likelihood ratio, by data augmentation."""
    null = sm.Logit(carried, covariates).fit(disp=False)
    matrix = np.column_stack([covariates, term])
    half_a_success = np.eye(matrix.shape[1])[-1]
    outcome = np.append(carried, 0.5)
    full = sm.GLM(outcome, np.vstack([matrix, half_a_success]), sm.families.Binomial()).fit()
    height = (outcome * np.log(full.mu) + (1 - outcome) * np.log(1 - full.mu)).sum()
    z = np.sign(full.params[-1]) * np.sqrt(2 * (height - null.llf - np.log(0.5)))
    return full.params[-1], full.bse[-1] ** 2, z


def test_a_large_table_gives_the_textbook_odds_ratio_and_g_test():
    effect = two_by_two(300, 200, 750, 750)
    table = sm.stats.Table2x2([[300, 200], [750, 750]])
    g_test = stats.chi2_contingency(table.table, correction=False, lambda_="log-likelihood")
    assert effect.odds_ratio == pytest.approx(1.5, rel=0.005)
    assert [effect.low, effect.high] == pytest.approx(table.oddsratio_confint(), rel=0.005)
    assert effect.p == pytest.approx(g_test.pvalue, rel=0.05)
    assert effect[["contrast", "samples", "level_samples"]].tolist() == ["yes vs no", 2000, 500]
    assert [effect.level_share, effect.other_share] == [0.6, 0.5]


@pytest.mark.parametrize("column", ["age", "stage"])
def test_adjusted_and_pooled_results_match_a_full_fit_of_every_draw(column):
    random = np.random.default_rng(1)
    age, purity = random.normal(60, 10, 400), random.random(400)
    stage, tissue = random.choice(["I", "II", "III"], 400), random.choice(["a", "b", "c"], 400)
    log_odds = (age - 60) / 20 + (stage == "III") + (tissue == "b") + purity - 1.5
    truth = random.logistic(size=400) < log_odds
    draws = [truth ^ (random.random(400) < 0.05) for _ in range(8)]
    fit = fit_with_draws(*(draw[:, None] for draw in draws))
    table = annotations_of(fit, age=age, stage=stage, purity=purity, tissue=tissue)

    effects = bbmf.associate(fit, table, adjust=["purity", "tissue"]).effects
    effect = effects[(effects.column == column) & ~effects.level.isin(["I", "II"])].iloc[0]

    term = stats.zscore(age, ddof=1) if column == "age" else stage == "III"
    covariates = np.column_stack([np.ones(400), purity, tissue == "a", tissue == "b"])
    b, variance, z = np.transpose([statsmodels_effect(1.0 * w, term, covariates) for w in draws])

    def rubin(estimates, within):
        between = estimates.var(ddof=1) * 9 / 8
        return stats.t(7 * (1 + within / between) ** 2, estimates.mean(), (within + between) ** 0.5)

    assert effect.odds_ratio == pytest.approx(np.exp(b.mean()), rel=0.01)
    interval = np.exp(rubin(b, variance.mean()).interval(0.95))
    assert [effect.low, effect.high] == pytest.approx(interval, rel=0.01)
    assert stats.norm.ppf(effect.p / 2) == pytest.approx(stats.norm.ppf(rubin(z, 1).cdf(0)), 0.02)
    assert effects.q.tolist() == pytest.approx(multipletests(effects.p, method="fdr_bh")[1])


@pytest.mark.parametrize("counts", [(5, 0, 0, 95), (2, 3, 10, 985), (0, 20, 40, 40), (5, 0, 0, 5)])
def test_separated_and_sparse_tables_stay_finite_and_near_fishers_exact_test(counts):
    effect = two_by_two(*counts)
    exact = stats.fisher_exact(np.reshape(counts, (2, 2))).pvalue
    assert 0 < effect.low < effect.odds_ratio < effect.high < np.inf
    assert exact / 5 < effect.p < exact * 5


def test_adjusting_removes_an_association_that_tumour_type_explains():
    random = np.random.default_rng(2)
    is_brain = random.random(2000) < 0.5
    fit = fit_with_draws((random.random(2000) < np.where(is_brain, 0.8, 0.1))[:, None])
    table = annotations_of(
        fit, tissue=np.where(is_brain, "brain", "lung"), age=random.normal(60 - 15 * is_brain, 10)
    )
    crude, adjusted = (
        bbmf.associate(fit, table, annotation_columns=["age"], adjust=adjust).effects.iloc[0]
        for adjust in ([], ["tissue"])
    )
    assert crude.high < 0.5
    assert adjusted.low < 1 < adjusted.high


def test_doubt_about_carriers_widens_the_interval():
    group = np.repeat(["a", "b"], 100)
    draws = [
        (np.arange(200) % 100 < np.repeat([30, count], 100))[:, None] for count in (45, 60, 75)
    ]
    sure, unsure = (
        bbmf.associate(fit, annotations_of(fit, group=group)).effects.iloc[0]
        for fit in (fit_with_draws(draws[1]), fit_with_draws(*draws))
    )
    assert sure.low > 1 > unsure.low
    assert unsure.high > sure.high
    assert sure.p < 0.001 < unsure.p


@pytest.mark.slow
@pytest.mark.parametrize("adjust", [[], ["tissue"]])
def test_shuffled_annotations_give_no_more_discoveries_than_stated(adjust):
    random = np.random.default_rng(3)
    truth = random.random((150, 3)) < [0.03, 0.15, 0.5]
    fit = fit_with_draws(truth)
    table = annotations_of(
        fit,
        tissue=random.choice(list("abcdef"), 150, p=[0.5, 0.25, 0.1, 0.06, 0.05, 0.04]),
        burden=random.lognormal(truth[:, 1], 2),
        marker=truth[:, 2] ^ (random.random(150) < 0.2),
    )
    assert "marker" in bbmf.associate(fit, table, adjust=adjust).discoveries["column"].tolist()
    shuffles = [table.set_axis(random.permutation(table.index)) for _ in range(30)]
    results = [bbmf.associate(fit, shuffle, adjust=adjust) for shuffle in shuffles]
    # With nothing to find, the false-discovery rate is the probability of any discovery at all.
    assert sum(len(result.discoveries) > 0 for result in results) <= stats.binom.ppf(0.95, 30, 0.05)
    assert (pd.concat(result.effects.p for result in results) < 0.05).mean() <= 0.06


def test_what_cannot_be_tested_is_named():
    fit = fit_with_draws((np.arange(60) % 3 == 0)[:, None])
    tissue = np.repeat(["brain", "colon", "rectum"], 20)
    table = annotations_of(
        fit,
        tissue=tissue,
        organ=np.where(tissue == "brain", "head", "gut"),
        site=["rare"] * 2 + ["left", "right"] * 29,
        scarce=[1.5, 2.5, 3.5] + [np.nan] * 57,
    )
    result = bbmf.associate(fit, table, adjust=["tissue"])
    assert set(result.effects.level) == {"brain", "colon", "rectum", "left", "right"}
    organ, site, scarce = result.notes
    assert "“organ”" in organ and "do not vary" in organ
    assert site.endswith("were not tested: “site” (rare).")
    assert "“scarce”" in scarce and "has 3" in scarce


def test_groups_that_carry_a_factor_rank_above_a_group_that_lacks_it():
    tissue = np.repeat(["brain", "colon", "thyroid"], 300)
    fit = fit_with_draws((np.arange(900) % 100 < np.repeat([60, 30, 1], 300))[:, None])
    found = bbmf.associate(fit, annotations_of(fit, tissue=tissue)).discoveries
    assert found.level.tolist() == ["brain", "thyroid"]


@pytest.mark.filterwarnings("error")
def test_a_number_with_wild_outliers_that_separates_the_carriers_gives_finite_results():
    burden = np.random.default_rng(7).lognormal(0, 4, 300)
    fit = fit_with_draws((burden > np.quantile(burden, 0.9))[:, None])
    effect = bbmf.associate(fit, annotations_of(fit, burden=burden)).effects.iloc[0]
    assert 1 < effect.low < effect.high < np.inf
    assert effect.p < 1e-6


def test_the_first_of_two_groups_can_be_the_enriched_one():
    carried = np.repeat([1, 0, 1, 0], [40, 10, 10, 60])
    fit = fit_with_draws(carried[:, None])
    result = bbmf.associate(fit, annotations_of(fit, type=["GBM"] * 50 + ["LGG"] * 70))
    found = result.enrichments.iloc[0]
    assert (found.level, found.contrast, found.level_samples) == ("GBM", "GBM vs LGG", 50)
    assert [found.level_share, found.other_share] == pytest.approx([40 / 50, 10 / 70])
    assert 1 < found.low < 40 * 60 / (10 * 10) < found.high
    assert found.odds_ratio == pytest.approx(1 / result.effects.odds_ratio.item())
    assert result.effects.contrast.tolist() == ["LGG vs GBM"]
