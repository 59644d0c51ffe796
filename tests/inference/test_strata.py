"""Two synthetic tumour types, each with its own common events. One also has a real factor."""

import numpy as np
import pandas as pd
import pytest

import bbmf
from bbmf.dataset.dataset import Dataset
from bbmf.inference.resampling import part
from bbmf.links.confirmation import verdicts
from bbmf.links.pairs import find_links
from bbmf.readers.sample_frame import dataset_of
from tests.plots.legibility import drawn_text, faults

ARMS = [f"{number}q_gain" for number in range(1, 17)]
COMMON, REAL = {"A": ARMS[:3], "B": ARMS[3:6]}, ARMS[6:10]
TYPES = np.array(["A"] * 160 + ["B"] * 160 + ["rare"] * 8)
SHORT = {"sweeps": 1200, "chains": 2, "refits": 4}


def mixture(seed, real=0.4):
    random = np.random.default_rng(seed)
    rates = np.array([np.where(np.isin(ARMS, COMMON.get(name, [])), 0.7, 0.08) for name in TYPES])
    carries = (TYPES == "A") & (random.random(len(TYPES)) < real)
    rates[np.ix_(carries, np.isin(ARMS, REAL))] = 0.9
    names = [f"cohort {seed}, {n}" for n in range(len(TYPES))]
    return pd.DataFrame(1.0 * (random.random(rates.shape) < rates), names, ARMS)


def clear_links(dataset):
    table = find_links(dataset).table(dataset.fitted_features.index).query("q <= 0.05 and z > 0")
    return set(table["feature"]) | set(table["other"])


def test_a_type_links_its_events_only_without_strata():
    X = mixture(1)
    assert clear_links(Dataset(X)) >= {*COMMON["B"], *REAL}
    assert clear_links(dataset_of(X, None, TYPES)) == set(REAL)


def test_a_type_replicates_only_without_strata():
    X, H = mixture(2), pd.DataFrame([np.isin(ARMS, s) for s in (COMMON["B"], REAL)], columns=ARMS)
    assert verdicts(H, Dataset(X), 1)["replicates"].tolist() == [True, True]
    assert verdicts(H, dataset_of(X, None, TYPES), 1)["replicates"].tolist() == [False, True]


def test_each_refit_takes_the_same_share_of_every_stratum():
    dataset = dataset_of(mixture(1), None, TYPES)
    for number in range(5):
        taken = np.bincount(dataset.stratum, part(dataset, 1, number))
        assert taken == pytest.approx([112, 112, 5.6], abs=1)


def test_strata_are_columns_of_the_samples_or_values():
    X = mixture(1)
    samples = pd.DataFrame({"Type": TYPES, "batch": [1, 2, 1, np.nan] * 82}, X.index)[::-1]
    for strata, given in (("Type", samples), (samples["Type"], None), (list(TYPES), None)):
        assert list(dataset_of(X, given, strata).samples["stratum"]) == list(TYPES)
    crossed = dataset_of(X, samples, ["Type", "batch"])
    assert list(crossed.samples["stratum"][:4]) == ["A / 1", "A / 2", "A / 1", "A / unknown"]
    assert crossed.provenance == {"strata": ["Type", "batch"]}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"strata": "Type"}, "name columns of `samples`"),
        ({"strata": TYPES[:5]}, "has 5 rows and the matrix 328"),
        ({"strata": range(328)}, "fall into 328 strata"),
        ({"strata": TYPES, "model": "adaptive"}, "Use --model genome"),
    ],
)
def test_strata_that_cannot_be_used_are_refused(options, message):
    with pytest.raises(bbmf.InputError, match=message):
        bbmf.fit(mixture(1), **options)


@pytest.fixture(scope="module")
def fit(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stratified")
    bbmf.fit(mixture(1), "auto", strata=TYPES, **SHORT).save(folder)
    return bbmf.load(folder)


@pytest.mark.slow
@pytest.mark.xdist_group("strata")
class TestAStratifiedFit:
    def test_finds_only_what_goes_together_within_strata(self, fit):
        assert fit.H.columns[fit.H.loc["F1"] == 1].tolist() == REAL
        assert fit.factors["reliable"].tolist() == [True]

    def test_gives_each_stratum_its_prevalence_and_its_common_events(self, fit):
        table = fit.strata.set_index("stratum")
        assert table["holds"].to_dict() == {"A": "yes", "B": "no", "rare": "not tested"}
        assert table["prevalence_low"]["A"] < 0.4 < table["prevalence_high"]["A"]
        assert table["prevalence_high"]["B"] < 0.08
        assert table["carriers"].sum() == fit.carriers["F1"].sum()
        common = fit.stratum_events.query("merely_common").groupby("stratum")["feature"].agg(list)
        assert common.to_dict() == COMMON
        figure = bbmf.plots.strata(fit)
        assert faults(drawn_text(figure), figure.bbox) == []

    def test_assigns_by_the_new_samples_stratum(self, fit, caplog):
        half = pd.DataFrame([np.isin(ARMS, REAL[:2])], ["new"], ARMS)
        in_a, in_b, unknown = (
            bbmf.assign(fit, half, strata=name).W_probability.iloc[0, 0]
            for name in ("A", "B", None)
        )
        assert in_a > unknown > in_b and in_a > 3 * in_b
        assert caplog.text.count("took their average") == 1
        own = bbmf.assign(fit, fit.X[::-1], strata=TYPES[::-1]).W_probability
        assert abs(own - fit.W_probability).to_numpy().mean() < 0.01

    def test_is_compared_within_the_new_cohorts_own_strata(self, fit):
        result = bbmf.compare(fit, mixture(2), strata=np.where(TYPES == "B", "C", TYPES))
        assert result.table["replicates"].tolist() == [True] and not result.only_in_second
        assert result.remarks[-1].startswith("160 new samples had none of the first fit's strata")

    def test_refuses_a_stratum_that_it_lacks(self, fit):
        with pytest.raises(bbmf.InputError, match=r"no stratum 'C'.*one of A, B or rare"):
            bbmf.assign(fit, fit.X[:2], strata=["A", "C"])


@pytest.mark.slow
def test_without_strata_a_factor_that_is_only_a_type_is_named(caplog):
    X = mixture(1)
    fit = bbmf.fit(X, 3, **SHORT)
    found = bbmf.associate(fit, pd.DataFrame({"Type": TYPES}, X.index))
    holds = found.within_groups.set_index("factor")["holds"]
    is_real = fit.H[REAL].all(axis=1)
    assert (
        holds.to_dict()
        == is_real[fit.factors["reliable"]].map({True: "yes", False: "no"}).to_dict()
    )
    assert set(holds) == {"yes", "no"}
    assert "samples differ in Type" in caplog.text and "`--strata Type` looks within" in caplog.text
