import numpy as np
import pandas as pd
import pytest
from scipy import stats

import bbmf
from bbmf.atlas import catalogue, presence
from bbmf.atlas.arm_events import as_rows, fingerprint
from bbmf.atlas.presence import arm_dataset, carriers_of, judged, load_presence
from bbmf.calling.binarization import binarize
from bbmf.dataset.calling_settings import CallingSettings
from bbmf.links.null import tail_z
from tests.atlas.myelomas import HYPERDIPLOID, PAIR, cohort, write_calls

ONE_Q = "myeloma-1q-13q"


@pytest.fixture(scope="module")
def X():
    return cohort(150, HYPERDIPLOID, PAIR)


@pytest.fixture(scope="module")
def found(X):
    return bbmf.atlas.find(X, "myeloma")


def test_planted_entries_are_present_and_no_others(X, found):
    table = found.table
    assert list(table.index[table["present"]]) == list(found.carriers) == ["hyperdiploidy", ONE_Q]
    assert table.loc[ONE_Q, "features"] == "1q_gain 13q_loss"
    assert table.loc[ONE_Q, "carriers"] == X[PAIR].all(axis=1).sum()
    assert table["q"].to_numpy() == pytest.approx(stats.false_discovery_control(table["p"]))
    assert found.warnings == []


def test_absent_and_too_few_to_tell_stay_apart():
    small, large = (bbmf.atlas.find(cohort(size, HYPERDIPLOID), "MM").table for size in (40, 400))
    assert small.loc[ONE_Q, "verdict"] == "too few to tell"
    assert large.loc[ONE_Q, "verdict"] == "absent"
    assert small.loc[ONE_Q, "chance"] < 0.5 < 0.9 < large.loc[ONE_Q, "chance"]


def test_the_stated_chance_is_how_often_such_a_z_passes():
    effects, random = pd.Series([[0.2, 0.35]]), np.random.default_rng(1)
    z = random.normal(10 * random.choice(effects[0], 500))
    tests = pd.DataFrame({"z": z, "size": 100, "is_strong": True, "obstacle": ""})
    tables = pd.concat(judged(tests.iloc[[row]], effects) for row in range(len(z)))
    assert tables["present"].mean() == pytest.approx(tables["chance"].mean(), abs=0.05)


def test_a_clear_but_tiny_link_in_a_huge_cohort_is_too_weak():
    tests = pd.DataFrame({"z": [5.0], "size": 1e5, "is_strong": False, "obstacle": ""})
    assert judged(tests, pd.Series([[0.3]]))["verdict"].item() == "too weak"


@pytest.mark.parametrize("shape", [4, 40, 4000])
def test_the_tail_allows_for_skew(shape):
    shuffles = stats.gamma.ppf((np.arange(5000) + 0.5) / 5000, shape)
    rare = stats.gamma.isf(stats.norm.sf(3.5), shape)
    assert tail_z(np.append(rare, shuffles)) == pytest.approx(3.5, abs=0.06)


def test_two_types_that_differ_make_an_entry_only_without_strata():
    X = cohort(200)
    X.loc[X.index[:100], PAIR] = 1.0 * (np.random.default_rng(2).random((100, 2)) < 0.8)
    X.loc[X["13q_loss"] == 1, "13q_gain"] = X.loc[X["1q_gain"] == 1, "1q_loss"] = 0
    types = np.repeat(["a", "b"], 100)
    assert bbmf.atlas.find(X, "MM").table.loc[ONE_Q, "present"]
    assert not bbmf.atlas.find(X, "MM", strata=types).table.loc[ONE_Q, "present"]


def test_a_patient_counts_once(X, found):
    twice = pd.concat([X, X.rename(index="{}b".format)])
    again = bbmf.atlas.find(twice, "MM", samples=pd.DataFrame({"patient": [*X.index] * 2}))
    pd.testing.assert_frame_equal(again.table, found.table)
    assert len(again.carriers) == 300


def test_a_cohort_is_tested_on_its_calls_whichever_events_it_fits(X, found, tmp_path):
    gains = binarize([write_calls(X, tmp_path / "calls.tsv")], CallingSettings(events="gain"))
    pd.testing.assert_frame_equal(bbmf.atlas.find(gains, "MM").table, found.table)


def test_entries_that_were_not_measured_are_not_tested(X):
    found = bbmf.atlas.find(X.filter(like="gain"), "MM")
    assert found.table["verdict"].tolist() == ["present", *["not tested"] * 3]
    assert found.table.loc[ONE_Q, ["p", "q", "chance"]].isna().all()
    assert "both the gains and the losses" in found.warnings[0]


@pytest.mark.parametrize("samples", [1, 5, 29])
def test_a_handful_of_quiet_tumours_shows_nothing_absent(samples):
    table = bbmf.atlas.find(cohort(samples, noise=0), "MM").table
    assert set(table["verdict"]) == {"too few to tell"}


def test_a_cancer_without_entries_says_so(X, tmp_path):
    found = bbmf.atlas.find(X, "prostate")
    found.save(tmp_path)
    assert repr(load_presence(tmp_path)) == repr(found)
    assert "no entry for PRAD" in repr(found)


def test_features_that_are_no_arms_are_refused():
    with pytest.raises(bbmf.InputError, match="1q_gain and 13q_loss"):
        bbmf.atlas.find(pd.DataFrame(np.eye(2), columns=["1q", "MYC"]))


@pytest.mark.parametrize(
    ("cells", "call"),
    [
        ([1, 1, 1, 0], 1),
        ([1, 1, 0, 0], 0),
        ([1, 0, 1, np.nan], 1),
        ([1, 1, np.nan, np.nan], np.nan),
        ([1, 1, 0, np.nan], np.nan),
        ([0, 0, np.nan, np.nan], 0),
        ([0, np.nan, np.nan, np.nan], np.nan),
    ],
)
def test_a_carrier_has_most_of_the_core_on_two_chromosomes(cells, call):
    names = ["7p_gain", "7q_gain", "10p_loss", "10q_loss"]
    arms = arm_dataset(pd.DataFrame([cells], columns=names))
    np.testing.assert_equal(
        carriers_of(as_rows(pd.Series([" ".join(names)])), arms).iloc[0, 0], call
    )


def test_the_atlas_knows_its_own_cohorts_by_name_or_by_their_counts(X, monkeypatch):
    known, arms = catalogue.by_cancer(), arm_dataset(X)
    renamed = arm_dataset(X.rename(index=lambda name: f"MMRF_{1000 + int(name[1:])}_1_BM"))
    assert "150 of the 150 samples" in presence._circularity(renamed, known, ["MM"])[0]
    assert presence._circularity(renamed, known, ["BRCA"]) == []
    known.loc[known["cancer"] == "MM", "fingerprint"] = fingerprint(arm_dataset(X[::-1]))
    monkeypatch.setattr(catalogue, "by_cancer", lambda: known)
    assert "CoMMpass's MM" in bbmf.atlas.find(arms.X, "MM").warnings[0]


def test_the_carriers_of_present_entries_are_tested_beside_the_factors(X, found):
    fit = bbmf.fit(X, rank=1, sweeps=200, chains=1, refits=0)
    has_pair, random = X[PAIR].all(axis=1), np.random.default_rng(3)
    table = pd.DataFrame({"marker": has_pair ^ (random.random(150) < 0.1), "died": 1})
    table["days"] = random.exponential(np.where(has_pair, 1, 4))
    survival = {"survival_time": "days", "survival_event": "died"}
    plain, more = (bbmf.associate(fit, table, **survival, atlas=own) for own in (None, found))
    assert list(more.discoveries["factor"]) == list(more.survival_discoveries["factor"]) == [ONE_Q]
    assert more.hazards.set_index("factor").loc[ONE_Q, "hazard_ratio"] == pytest.approx(4, rel=0.4)
    assert set(more.curves["factor"]) == {"F1", "hyperdiploidy", ONE_Q}
    pd.testing.assert_frame_equal(more.hazards[:1], plain.hazards)
    with pytest.raises(bbmf.InputError, match="this fit's own cohort"):
        bbmf.associate(fit, table, atlas=bbmf.atlas.find(X[:40], "UVM"))


def test_smouldering_myelomas_have_two_entries_and_commpass_is_known(real_data):
    cohorts = real_data / "cohorts"
    found = bbmf.atlas.find(binarize([cohorts / "smouldering_myeloma.seg.gz"]), "myeloma")
    assert (list(found.carriers), found.warnings) == (["hyperdiploidy", ONE_Q], [])
    source = arm_dataset(binarize([cohorts / "commpass_gistic_broad_values_by_arm.txt"]))
    assert fingerprint(source) in set(catalogue.by_cancer()["fingerprint"])
