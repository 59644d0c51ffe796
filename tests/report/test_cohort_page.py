"""What a cohort's page says."""

import hashlib
import re
from dataclasses import replace

import pytest
from markupsafe import Markup

import bbmf
from bbmf.base.prose import ratio
from bbmf.calling.binarization import binarize
from bbmf.plots.loci import arrange
from bbmf.plots.manuscript import PLAIN
from bbmf.plots.sample_map import bands
from bbmf.report import factor_rows, heatmaps
from bbmf.report.cohort_tables import patient_table
from bbmf.report.methods import methods_paragraph
from tests.report import known_cohorts
from tests.report.known_cohorts import GROUP_COLUMN, TIME_COLUMN, write_page


@pytest.fixture
def run():
    return known_cohorts.awkward()


def words(run, folder, **manuscript):
    html = write_page(run, folder, **manuscript).read_text(encoding="utf-8")
    return Markup(html[html.index("<main") : html.index("</main>")]).striptags()


def with_summary(fit, **changes):
    return replace(fit, summary=fit.summary | changes)


def test_the_page_opens_with_the_planted_factors_and_their_shares(run, tmp_path):
    said = words(run, tmp_path)
    assert said.startswith("Synthetic data <u>synthetic.tsv 2 factors in 60 samples")
    share = r"of samples, estimated \d+% to \d+% {} carriers, 0 undetermined reliable support 1.00"
    assert re.search(rf"F1 Gain of chr7 Loss of 9p chr10 Commoner .*? 50% {share.format(30)}", said)
    assert re.search(
        rf"F2 Gain of 1q 8q Loss of 16q Worse survival.*? 3[34]% {share.format(20)}", said
    )
    assert "No sample was measured at 13p, 14p, 15p, 21p and 22p" in said
    assert not re.search(r"\bF3\b", said)
    assert not re.search(r"[a-z]\.[A-Z]", said), "two sentences run together"


def test_each_factor_is_compared_with_its_entry_in_the_atlas(run, tmp_path):
    first, second = re.findall(r"F[12] Gain of.*?of samples, estimated", words(run, tmp_path))
    assert "In the atlas: glioblastoma-7-10, similarity 0.80" in first
    assert "Both have +7 −10. Only this factor has −9p. The atlas has it in glioblastoma" in first
    assert "No second cohort could test it. Model-labelled description: Gain of 7" in first
    assert "In the atlas: luminal-1q-16q" in second
    assert "Not in the atlas." in words(known_cohorts.every_kind(), tmp_path)


def test_warnings_stand_above_the_factors_with_their_cure(run, tmp_path):
    fit = with_summary(run.fit, converged=False, advice=["Run <longer> (--sweeps 4000)."])
    cohort = replace(run.cohort, warnings=["Look at <S1>."])
    top = words(run._replace(fit=fit, cohort=cohort), tmp_path).partition("Gain of")[0]
    for warning in ("Do not rely", *fit.summary["advice"], "Look at <S1>.", "S51", "stranger"):
        assert warning in top


@pytest.mark.slow
@pytest.mark.parametrize(
    ("converged", "above", "below"),
    [
        (True, ["reliability"], ["computation", "misses"]),
        (False, ["reliability", "computation"], ["misses"]),
    ],
)
def test_only_what_to_believe_stands_above_the_factors(
    reader, run, tmp_path, converged, above, below
):
    page = reader(
        write_page(run._replace(fit=with_summary(run.fit, converged=converged)), tmp_path)
    )
    for place, names in (("#verdict aside", above), ("#caveats aside", below)):
        assert [answer.get_attribute("id") for answer in page.locator(place).all()] == names
    assert "caution" in page.locator("#reliability").get_attribute("class")
    assert ("bad" in page.locator("#computation").get_attribute("class")) != converged
    said = " ".join(page.locator("#reliability").inner_text().split())
    assert "Which factors are reliable? F1 and F2." in said
    assert f"Not found within the groups of {GROUP_COLUMN}: F1." in said


def test_survival_opens_with_its_result_and_its_endpoint(run, tmp_path):
    (hazard,) = run.associations.hazards.query("factor == 'F2'")["hazard_ratio"]
    opening = (
        f"Survival Survival by “{TIME_COLUMN}” is worse with F2 (hazard ratio {ratio(hazard)})"
    )
    assert opening in words(run, tmp_path)


def test_a_factors_row_gives_the_odds_ratio_that_the_table_gives(run):
    carries = run.fit.W["F1"] == 1
    found = bbmf.associate(run.fit, carries.map({True: "no", False: "yes"}).to_frame("marker"))
    test = found.effects.query("factor == 'F1'").iloc[0]
    assert test["odds_ratio"] < 1
    note = factor_rows.describe_factors(run.fit, arrange(run.fit), found)[0].notes[0]
    assert note == f"Rarer where marker is yes (odds ratio {ratio(test['odds_ratio'])})"


@pytest.mark.slow
def test_empty_factors_and_unmatched_samples_are_named(reader, run, tmp_path):
    page = reader(write_page(run, tmp_path))
    assert "was allowed 3 factors and left 1 empty" in page.locator("#factors").inner_text()
    assert page.locator("[data-table=unmatched]").get_by_text("S51").is_visible()


def test_each_kind_of_event_is_named_in_its_factor(tmp_path):
    said = words(known_cohorts.every_kind(), tmp_path)
    for parts in ("Gain of 17p13 LOH of 17p13 17p12", "Loss of 9p21 13q14 Holds KRAS"):
        assert parts in said


def test_a_part_that_most_carriers_lack_or_that_is_in_doubt_is_marked(run):
    X, probabilities = run.fit.X.copy(), run.fit.H_probability.copy()
    X.iloc[20:, X.columns.get_loc("9p_loss")] = 0
    probabilities.loc["F1", "10q_loss"] = 0.7
    fit = replace(run.fit, X=X, H_probability=probabilities)
    losses = factor_rows.describe_factors(fit, arrange(fit), None)[0].parts["loss"]
    marks = [(part.name, part.is_usual, part.is_sure) for part in losses]
    assert marks == [("9p", False, True), ("chr10", True, False)]


@pytest.mark.parametrize(
    ("version", "rule"),
    [(2, "its median index"), (3, "in at most 3% of them"), (4, "a false-discovery rate of 5%")],
)
def test_the_methods_of_a_saved_fit_give_the_rule_that_judged_it(run, version, rule):
    fit = with_summary(run.fit, format_version=version)
    paragraph = methods_paragraph(fit, arrange(fit), run.cohort, None)
    assert rule in paragraph and paragraph.count("was called reliable") == 1


def test_the_methods_give_settings_seed_versions_and_checksums(run, tmp_path):
    checksum = hashlib.sha256(b"segments").hexdigest()
    fit = with_summary(run.fit, inputs={"segments.tsv": checksum}, seed=77)
    methods = words(run._replace(fit=fit), tmp_path).rpartition("Methods")[2]
    paragraph = methods.partition("Copy this paragraph")[0]
    facts = ["synthetic", "above 2.2", "below 1.8", "hg19", "60 samples by 78", "rank was set to 3"]
    facts += ["2 Markov chains of 400", "seed 77", f"bbmf {bbmf.__version__}", checksum]
    facts += ["Wagala", "logistic regression", "Cox model", "Benjamini"]
    assert [fact for fact in facts if fact not in paragraph] == []


@pytest.mark.parametrize(
    ("table", "said"),
    [
        (
            "Chromosome Arm\tA\tB\n1p\t0.5\t-0.1\n1q\t-0.6\t0.3\n",
            "were GISTIC's arm-level values plus 2, not corrected for purity or ploidy.",
        ),
        (
            "ID\tchrom\tloc.start\tloc.end\tseg.mean\nA\t1\t1\t240000000\t-0.4\n",
            "were 2 × 2^r for each log2 ratio r, not corrected for purity or ploidy.",
        ),
        (
            "ID\tchrom\tloc.start\tloc.end\ttcn.em\nA\t1\t1\t240000000\t3\n",
            "were read from the input (format facets). Each",
        ),
    ],
)
def test_the_methods_say_how_the_values_were_obtained(run, tmp_path, table, said):
    (tmp_path / "input.tsv").write_text(table)
    cohort = binarize([tmp_path / "input.tsv"])
    assert said in methods_paragraph(run.fit, arrange(run.fit), cohort, None)


def test_a_likely_sample_without_the_events_is_listed_and_drawn_as_undetermined(run):
    X, probabilities = run.fit.X.copy(), run.fit.W.astype(float)
    X.loc["S1", run.fit.H.loc["F1"] == 1], probabilities.loc["S1", "F1"] = float("nan"), 0.9
    fit, row = replace(run.fit, X=X, W_probability=probabilities), X.index.get_loc("S1")
    _, carried, undetermined, *_ = patient_table(fit, run.cohort.qc, None, PLAIN).columns
    assert (carried.values[row], undetermined.values[row]) == (["F2"], ["F1"])
    tiles = bands(fit, arrange(fit), None, PLAIN)[0].tiles
    assert tiles.palette[tiles.codes[row, 0]] == tiles.key["Undetermined"]


def test_labels_that_name_nothing_and_letters_that_the_font_lacks_get_a_cure(run, tmp_path):
    said = words(
        run,
        tmp_path,
        factor_names={"F1": "超二倍体", "F3": "Empty"},
        column_labels={"stage": "Stage"},
        level_labels={GROUP_COLUMN: {"liver": "Liver"}},
        font="No Such Font",
    )
    for warning in (
        "factor_names has F3, which no figure shows. Use F1 or F2.",
        "column_labels has stage, which",
        "has liver, which no figure shows. Use </script>, <img",
        "The font No Such Font is not installed",
        "lacks letters of 超二倍体, and",
        '-- --config "manuscript.font=NAME"',
    ):
        assert warning in said
    assert "Check the figures' labels" not in words(run, tmp_path, factor_names={"F1": "Ταύ"})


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
