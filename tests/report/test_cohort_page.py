"""What a cohort's page says."""

import hashlib
import re
from dataclasses import replace

import pytest
from markupsafe import Markup

import bbmf
from bbmf.plots.loci import arrange
from bbmf.report import factor_rows, findings, heatmaps
from tests.report import known_cohorts
from tests.report.known_cohorts import write_page


@pytest.fixture
def run():
    return known_cohorts.awkward()


def words(run, folder):
    html = write_page(run, folder).read_text(encoding="utf-8")
    return Markup(html[html.index("<main") : html.index("</main>")]).striptags()


def with_summary(fit, **changes):
    return replace(fit, summary=fit.summary | changes)


def test_the_page_opens_with_the_planted_factors_and_their_shares(run, tmp_path):
    said = words(run, tmp_path)
    assert said.startswith("Synthetic data <u>synthetic.tsv 2 factors in 60 samples")
    share = r"\d+% to \d+% stable"
    assert re.search(rf"F1 Gain of chr7 Loss of 9p chr10 Commoner .*? 50% of samples {share}", said)
    assert re.search(
        rf"F2 Gain of 1q 8q Loss of 16q Worse survival.*? 33% of samples {share}", said
    )
    assert "No sample was measured at 13p, 14p, 15p, 21p and 22p" in said
    assert "F3" not in said
    assert not re.search(r"[a-z]\.[A-Z]", said), "two sentences run together"


def test_warnings_stand_above_the_factors_with_their_cure(run, tmp_path):
    fit = with_summary(run.fit, converged=False, advice=["Run <longer> (--sweeps 4000)."])
    cohort = replace(run.cohort, warnings=["Look at <S1>."])
    top = words(run._replace(fit=fit, cohort=cohort), tmp_path).partition("Gain of")[0]
    for warning in ("Do not rely", *fit.summary["advice"], "Look at <S1>.", "S51", "stranger"):
        assert warning in top


@pytest.mark.parametrize(
    ("cohort", "changes", "stability", "tone", "phrase"),
    [
        ("awkward", {}, 1, "good", "can be trusted"),
        ("awkward", {"converged": False}, 1, "bad", "F1 and F2 came out stable"),
        ("awkward", {"converged": False, "chains": 5}, 1, "bad", "as the only answer"),
        ("awkward", {}, 0.3, "caution", "Do not build on F1 and F2"),
        ("awkward", {"start": "asso"}, 1, "caution", "one starting point"),
        ("five_samples", {}, 1, "caution", "5 samples can say little"),
        ("five_samples", {"converged": False}, 1, "bad", "5 samples can say little"),
    ],
)
def test_the_verdict_follows_the_evidence(cohort, changes, stability, tone, phrase):
    fit = with_summary(getattr(known_cohorts, cohort)().fit, **{"converged": True} | changes)
    fit = replace(fit, factors=fit.factors.assign(stability=stability))
    verdict = findings.verdict(fit, factor_rows.describe_factors(fit, arrange(fit), None))
    assert verdict.tone == tone
    assert phrase in f"{verdict.answer} {verdict.reason}"


def test_a_part_that_most_carriers_lack_or_that_is_in_doubt_is_marked(run):
    X, chances = run.fit.X.copy(), run.fit.H_probability.copy()
    X.iloc[20:, X.columns.get_loc("9p_loss")] = 0
    chances.loc["F1", "10q_loss"] = 0.7
    fit = replace(run.fit, X=X, H_probability=chances)
    losses = factor_rows.describe_factors(fit, arrange(fit), None)[0].parts["loss"]
    marks = [(part.name, part.is_usual, part.is_sure) for part in losses]
    assert marks == [("9p", False, True), ("chr10", True, False)]


def test_the_methods_give_settings_seed_versions_and_checksums(run, tmp_path):
    checksum = hashlib.sha256(b"segments").hexdigest()
    fit = with_summary(run.fit, inputs={"segments.tsv": checksum}, seed=77)
    methods = words(run._replace(fit=fit), tmp_path).rpartition("Methods")[2]
    paragraph = methods.partition("Copy this paragraph")[0]
    facts = ["synthetic", "above 2.2", "below 1.8", "hg19", "60 samples by 78", "rank was set to 3"]
    facts += ["2 Markov chains of 400", "seed 77", f"bbmf {bbmf.__version__}", checksum]
    facts += ["Wagala", "logistic regression", "Cox model", "Benjamini"]
    assert [fact for fact in facts if fact not in paragraph] == []


def test_a_page_without_factors_says_so_and_makes_no_claim(tmp_path):
    said = words(known_cohorts.no_factors(), tmp_path)
    assert "No factors in 40 samples" in said
    assert "check the calling thresholds" in said
    assert "F1" not in said


def test_a_heatmap_that_leaves_out_samples_or_features_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(heatmaps, "MOST_SAMPLES", 50)
    said = words(known_cohorts.rank_twenty(), tmp_path)
    assert "This shows 50 evenly spaced samples" in said
    assert "This shows 100 of 120 features" in said
    assert "400 rows" in said


def test_the_same_run_gives_the_same_page(run, tmp_path):
    first = write_page(run, tmp_path).read_bytes()
    assert write_page(run, tmp_path).read_bytes() == first
