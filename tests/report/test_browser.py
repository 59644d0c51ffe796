"""The pages in Chromium. `opened` also fails a test on any console message or request."""

import base64
import csv
import re
from xml.etree import ElementTree

import pandas as pd
import pytest
from matplotlib.image import imsave

import bbmf
from bbmf.calling.binarization import binarize
from bbmf.paper.exhibits import Exhibit, reproduction_report
from bbmf.report import heatmaps
from tests.atlas import myelomas
from tests.report import known_cohorts
from tests.report.browsing import (
    download,
    labels,
    point_at,
    printed,
    rows_of,
    saved_by,
    search,
    spills_sideways,
)
from tests.report.known_cohorts import GROUP_COLUMN, GROUPS, NUMBER_COLUMN, write_page
from tests.report.known_fits import AWKWARD

# One worker takes them all, so that the page is made and loaded once.
pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("browser")]


@pytest.fixture(scope="module")
def run():
    return known_cohorts.awkward()


@pytest.fixture(scope="module")
def html(run, tmp_path_factory):
    return write_page(run, tmp_path_factory.mktemp("page"))


@pytest.fixture(scope="module")
def loaded(opened, html):
    with opened(html) as page:
        yield page


@pytest.fixture
def page(loaded):
    """One load serves every test, since it takes seconds."""
    yield loaded
    loaded.locator("#patients [data-reset]").click()


def test_known_patterns_are_shown_and_tested_though_the_fit_has_no_factor(opened, tmp_path):
    X = myelomas.cohort(80, myelomas.PAIR)
    cohort = binarize([myelomas.write_calls(X * 0, tmp_path / "synthetic.tsv")])
    fit, found = bbmf.fit(cohort.matrix, rank=1, sweeps=20, refits=0), bbmf.atlas.find(X, "MM")
    table = pd.DataFrame({"days": range(80), "died": 1}, X.index)
    tests = bbmf.associate(fit, table, survival_time="days", survival_event="died", atlas=found)
    with opened(write_page(known_cohorts.Run(cohort, fit, tests), tmp_path, found), 390) as page:
        shown = rows_of(page, "atlas").set_index("Pattern")
        assert list(shown.loc["myeloma-1q-13q", ["Events", "Verdict"]]) == ["+1q −13q", "present"]
        assert shown.loc["hyperdiploidy", "Verdict"] == "absent"
        assert list(rows_of(page, "hazards")["Factor"]) == ["myeloma-1q-13q"]
        assert "Known patterns" in rows_of(page, "patients")
        assert not spills_sideways(page)


def test_the_check_notices_an_error_and_a_request(opened, tmp_path):
    path = tmp_path / "broken.html"
    path.write_text('<body class="ready"><img src="absent.png"><script>absent()</script>')
    with pytest.raises(AssertionError) as failure, opened(path):
        pass
    assert "absent.png" in str(failure.value)


@pytest.mark.parametrize(
    ("sample", "arm", "copies", "call"),
    [
        ("$\\alpha", "7p", "3.00", "gain"),
        ("S0", "10q", "1.00", "loss"),
        ("</script>", "2q", "4.00", "gain"),
        ("=1+1", "22q", "2.00", "no gain or loss"),
    ],
)
def test_hovering_gives_a_cells_values(page, run, sample, arm, copies, call):
    gain, loss = run.fit.Z_probability.loc[sample, [f"{arm}_gain", f"{arm}_loss"]]
    said = point_at(page, "oncoprint", arm, sample)
    probabilities = [
        said.pop(f"Probability that its factors hold the {kind}") for kind in ("gain", "loss")
    ]
    assert said == {"Sample": sample, "Arm": arm, "Copy number": copies, "Call": call}
    assert list(map(float, probabilities)) == pytest.approx([gain, loss], abs=0.0051)


def test_hovering_gives_annotations_carriers_and_what_a_factor_holds(page, run):
    assert point_at(page, "oncoprint", GROUP_COLUMN, "a b/c;d")[GROUP_COLUMN] == GROUPS[0]
    assert point_at(page, "oncoprint", NUMBER_COLUMN, "</script>")[NUMBER_COLUMN] == "47.5"
    carries = point_at(page, "oncoprint", "F2", "=1+1")["Probability that it carries F2"]
    assert float(carries) == pytest.approx(run.fit.W_probability.loc["=1+1", "F2"], abs=0.0051)
    holds = point_at(page, "genome", "F2", "16q")["Probability that it holds the loss"]
    # Every third sample carries F2, and every second loses 9p.
    assert point_at(page, "genome", "F2", "9p")["Loss in its carriers"] == "50%"
    assert float(holds) == pytest.approx(run.fit.H_probability.loc["F2", "16q_loss"], abs=0.0051)


def test_the_oncoprint_is_sorted_by_factor_and_narrows_to_a_group_or_a_name(page, run):
    W = run.fit.W
    page.locator("#samples").get_by_label("Factors", exact=True).select_option("F2")
    shown = [name for name in labels(page, "oncoprint", "x") if "…" not in name]
    assert set(shown) == set(W.index[W.F2 == 1]) - {AWKWARD[0]}
    assert W.loc[shown, "F1"].is_monotonic_decreasing
    assert len(pd.read_csv(download(page, "patients"))) == W.F2.sum()
    search(page, "patients", "=1+1")
    said = "1 of 60 samples: search for “=1+1”; Factors include F2"
    assert page.locator("#oncoprint-count").text_content() == said
    assert page.locator("#samples textarea").input_value() == "=1+1"
    assert point_at(page, "oncoprint", "16q", "=1+1")["Call"] == "loss"


def test_searching_finds_a_name_or_a_factors_carriers(page, run):
    for name in AWKWARD:
        search(page, "patients", name)
        assert name in rows_of(page, "patients").Sample.tolist()
    search(page, "patients", "f1 F2")
    both = run.fit.W.query("F1 == 1 and F2 == 1").index
    assert sorted(rows_of(page, "patients").Sample) == sorted(both)


def test_an_unknown_name_is_named_and_empties_the_oncoprint_and_the_table(page):
    page.locator("#samples textarea").fill("nobody")
    assert page.locator("#samples").get_by_text("Not found: nobody").is_visible()
    assert not page.locator("#oncoprint-map").is_visible()
    assert not page.locator("[data-figure=oncoprint]").get_by_text("Save PNG").is_visible()
    assert rows_of(page, "patients").empty
    page.locator("#samples [data-reset]").click()
    assert point_at(page, "oncoprint", "16q", "=1+1")["Call"] == "loss"


def test_the_first_screen_shows_what_to_believe_and_every_factor(page):
    page.evaluate("scrollTo(0, 0)")
    for part in (page.locator("#reliability"), *page.locator(".factors > li").all()):
        box = part.bounding_box()
        assert box["y"] + box["height"] < 800


def test_labels_that_are_cut_short_keep_what_tells_them_apart(page):
    names = ["SeqWGS_WHSC1_CALL", "SeqWGS_MYC_CALL", "Stage"]
    assert page.evaluate("names => distinctLabels(names, 12)", names) == [
        *("…WHSC1…", "…MYC…", "Stage")
    ]


def test_looking_up_a_sample_lists_its_calls(page):
    search(page, "patients", "S0")  # the ninth sample, which has F1 and gains the eleventh arm
    assert page.locator(".calls :is(h3, dt, dd)").all_text_contents() == [
        *("S0", "Carries", "F1 (1.00)"),
        *("Gain, in its factors", "7p, 7q", "Gain, unexplained", "6p"),
        *("Loss, in its factors", "9p, 10p, 10q"),
    ]


def test_a_zoom_is_named_until_it_is_undone(page):
    plot, note = page.locator("#oncoprint-map"), page.locator("#oncoprint-zoom")
    plot.evaluate("plot => Plotly.relayout(plot, {'xaxis.range': [-0.5, 9.5]})")
    assert note.text_content().startswith("Zoomed in on 10 of them")
    search(page, "patients", "F1")
    assert note.text_content() == ""
    assert len(labels(page, "oncoprint", "x")) == 30


def test_the_printed_page_holds_whole_heatmaps_and_each_tables_last_cell(page, run):
    text = printed(page)
    # Each heatmap names its last arm, and so does nothing else above the patient table.
    above = text.split("Patient table")[0]
    assert above.count("22q") == 2
    assert all(re.search(rf"\bS{number}\b", above) for number in range(52))
    for table in page.locator("[data-table]").evaluate_all("all => all.map(t => t.dataset.table)"):
        cells = rows_of(page, table)
        assert cells.columns[-1] in text
        assert cells.iloc[-1, -1] in text.replace(" ", "") or cells.iloc[-1, -1] in text
    patients = text.split("Patient table")[1].split("Diagnostics")[0]
    assert all(re.search(rf"\bS{number}\b", patients) for number in range(52))


def test_every_figure_is_saved_as_a_png_and_a_vector_file(page):
    page.locator("#diagnostics summary").click()
    figures = page.locator("[data-figure]").all()
    assert len(figures) >= 10
    for figure in figures:
        name = figure.get_attribute("data-figure")
        link = figure.get_by_role("link", name="Save PDF").get_attribute("href")
        assert base64.b64decode(link.partition(",")[2]).decode() == f"%PDF of {name}"
    for name in ("traces", "genome"):
        figure = page.locator(f"[data-figure={name}]")
        assert saved_by(page, figure.get_by_text("Save PNG")).read_bytes().startswith(b"\x89PNG")
        assert saved_by(page, figure.get_by_text("Save PDF")).read_text() == f"%PDF of {name}"
    search(page, "patients", "F2")
    button = page.locator("[data-figure=oncoprint]").get_by_text("Save SVG")
    words = " ".join(ElementTree.parse(saved_by(page, button)).getroot().itertext())
    for part in ("synthetic data", "20 of 60 samples", "22q", "Gain, unexplained", GROUP_COLUMN):
        assert part in words


@pytest.mark.parametrize("name", ["traces", "genome"])
def test_a_figure_enlarges_and_closes_by_keyboard(page, name):
    page.locator(f"[data-figure={name}]").get_by_text("Enlarge").press("Enter")
    page.wait_for_function("() => document.querySelector('#viewer img')?.width >= 1400")
    page.keyboard.press("Escape")
    assert not page.locator("#viewer").is_visible()


def test_sorting_orders_all_pages_by_value_with_missing_values_last(page, run):
    table = page.locator("[data-table=patients]")
    ages = run.associations.tracks[NUMBER_COLUMN]
    for ascending in (True, False):
        table.get_by_role("button", name=NUMBER_COLUMN).click()
        seen = [rows_of(page, "patients")]
        for _ in range(3):
            table.get_by_text("Next").click()
            seen.append(rows_of(page, "patients"))
        assert table.get_by_text("Next").is_disabled()
        *known, last = pd.concat(seen)[NUMBER_COLUMN]
        assert list(map(float, known)) == ages.dropna().sort_values(ascending=ascending).tolist()
        assert last == "–"


def test_the_download_holds_the_exact_values_of_the_rows_found(page, run):
    search(page, "patients", "F2")
    found = pd.read_csv(download(page, "patients"), index_col=0)
    found.index = found.index.str.replace("'", "")
    fit = run.fit
    assert sorted(found.index) == sorted(fit.W.index[fit.W.F2 == 1])
    assert found["P(F1)"].tolist() == pytest.approx(fit.W_probability.F1[found.index].tolist())
    assert found.Events.tolist() == fit.X.sum(axis=1)[found.index].tolist()
    tests = pd.read_csv(download(page, "associations"))
    assert tests["Odds ratio"].tolist() == pytest.approx(
        run.associations.effects.odds_ratio.tolist()
    )
    assert tests.q.tolist() == pytest.approx(run.associations.effects.q.tolist())


def test_no_downloaded_cell_is_a_formula_whichever_separator_a_spreadsheet_uses(page, run):
    for table in ("associations", "unmatched", "patients"):
        lines = download(page, table).read_text(encoding="utf-8-sig").splitlines()
        for separator in ",;":
            cells = [cell for row in csv.reader(lines, delimiter=separator) for cell in row]
            assert not [cell for cell in cells if re.match(r"[=+@-]", cell)]
    names = {row[0].replace("'", "") for row in csv.reader(lines[1:])}
    assert names == set(run.fit.X.index)


def test_a_manuscripts_names_reach_the_heatmaps_the_filters_and_the_download(opened, run, tmp_path):
    names = {
        "factor_names": {"F2": "Luminal <B>"},
        "column_labels": {GROUP_COLUMN: "Site"},
        "level_labels": {GROUP_COLUMN: {GROUPS[0]: "Liver"}},
    }
    with opened(write_page(run, tmp_path, **names)) as page:
        assert labels(page, "genome", "y") == ["F1", "Luminal <B>"]
        assert "Commoner where Site is Liver" in page.locator(".factors").inner_text()
        page.locator("#samples").get_by_label("Site").select_option("Liver")
        search(page, "patients", "luminal")
        found = pd.read_csv(download(page, "patients"))
        assert found[["Factors", "Site"]].to_numpy().tolist() == [["F1, Luminal <B>", "Liver"]] * 10


def test_regions_have_their_chromosome_and_a_cell_names_each_of_its_events(opened, tmp_path):
    with opened(write_page(known_cohorts.every_kind(), tmp_path)) as page:
        chromosomes = page.locator("#genome-map .annotation").all_text_contents()
        assert chromosomes == ["1", "8", "9", "13", "17"]
        search(page, "patients", "0 6")
        said = point_at(page, "oncoprint", "17p13", "6")
        assert (said["Chromosome"], said["Call"]) == ("17", "gain and LOH")


def test_hostile_names_stay_text(page):
    assert page.locator("img[src=x], main u, main script, svg tspan[style]").count() == 0
    assert page.locator(".source").text_content().strip().endswith("<u>synthetic.tsv")
    assert f"{GROUP_COLUMN} is {GROUPS[0]}" in page.locator(".factors").text_content()
    assert rows_of(page, "unmatched").Sample.tolist() == ["S51", "<i>stranger</i>"]
    assert set(AWKWARD[1:]) <= set(labels(page, "oncoprint", "x"))


def test_without_scripts_the_page_keeps_its_answer_pictures_and_tables(opened, html):
    with opened(html, java_script_enabled=False) as page:
        assert page.locator("#samples noscript img").is_visible()
        assert page.locator("#patients tbody tr").count() == 15
        assert not page.locator("#patients textarea").is_visible()
        assert page.get_by_text("The first 15 of 60 rows").is_visible()


@pytest.mark.parametrize("cohort", ["five_samples", "no_factors", "rank_twenty"])
def test_extreme_fits_are_drawn_within_a_phones_width(opened, tmp_path, cohort):
    run = getattr(known_cohorts, cohort)()
    with opened(write_page(run, tmp_path), width=360, has_touch=True) as page:
        assert not spills_sideways(page)
        assert page.locator(".factors > li").count() == run.fit.summary["effective_rank"]
        assert page.get_by_text("Tap a cell").is_visible()
        assert all(name.bounding_box()["height"] < 40 for name in page.locator(".factors h3").all())
        if run.fit.summary["effective_rank"]:
            held = run.fit.features.loc[run.fit.H.any(), "locus"].unique()
            assert len(labels(page, "genome", "y")) >= min(len(held), heatmaps.MOST_LOCI)
            assert len(labels(page, "genome", "y")) in (len(known_cohorts.ARMS), heatmaps.MOST_LOCI)
        loci = min(run.fit.X.notna().any().sum(), heatmaps.MOST_LOCI)
        assert len(labels(page, "oncoprint", "y")) >= loci / 2
        for plot in page.locator(".heatmap:has(.xtick)").all():
            frame, label = plot.bounding_box(), plot.locator(".xtick").first.bounding_box()
            assert label["y"] + label["height"] <= frame["y"] + frame["height"] + 1


def test_the_reproduction_keeps_its_order_and_its_tables_sort_and_download(opened, tmp_path):
    imsave(tmp_path / "figure.png", [[0, 1]] * 900)
    scores = pd.DataFrame({"method": ["Asso", AWKWARD[0], "BBMF"], "f1": [0.9, 0.12345, 0.95]})
    exhibits = [
        Exhibit("", "Paper and ours", "First.", scores),
        Exhibit("Figure 1", "The data", AWKWARD[1], tmp_path / "figure.png"),
    ]
    reproduction_report(tmp_path / "report.html", exhibits, intro=["It holds."])
    with opened(tmp_path / "report.html", width=360) as page:
        headings = ["Paper and ours", "Figures and tables", "Figure 1 The data", "Settings"]
        assert page.locator("h2").all_text_contents() == headings
        assert page.locator("#figure-1 p").text_content() == AWKWARD[1]
        picture = page.locator("#figure-1 img").get_attribute("src").partition(",")[2]
        assert base64.b64decode(picture) == (tmp_path / "figure.png").read_bytes()
        page.get_by_role("button", name="F1").click()
        assert rows_of(page, "paper-and-ours").F1.tolist() == ["0.123", "0.900", "0.950"]
        saved = pd.read_csv(download(page, "paper-and-ours"))
        assert saved.equals(scores.sort_values("f1", ignore_index=True).rename(columns=str.title))
        assert not spills_sideways(page)


def test_claims_are_grouped_under_headings_and_narrow_to_one_verdict(opened, tmp_path):
    verdicts = ["holds", "does not hold", "partly holds", "holds"]
    claims = pd.DataFrame({"topic": list("AABB"), "claim": list("wxyz"), "verdict": verdicts})
    reproduction_report(tmp_path / "report.html", [Exhibit("", "Ours", "", claims)], intro=[])
    with opened(tmp_path / "report.html") as page:
        in_view = page.locator("tbody th, tbody .text")
        assert in_view.all_text_contents() == list("AwxByz")
        for expected in ("AwBz", "AwxByz"):
            page.get_by_role("button", name="holds: 2").click()
            assert in_view.all_text_contents() == list(expected)
        assert pd.read_csv(download(page, "ours")).equals(claims.rename(columns=str.title))
