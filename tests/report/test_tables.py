"""What every page's tables do: headings, search, filters, printing and download."""

import re

import pandas as pd
import pytest
from jinja2 import ChoiceLoader, DictLoader

from bbmf.report import page as pages
from bbmf.report.tables import Table, list_column, make_column, make_table, set_column
from tests.report.browsing import download, printed, rows_of, search

PEOPLE = pd.DataFrame(
    [
        ("S1", "male", "codel", "Scenario 1", 0.4, 1540, "F1"),
        ("S10", "female", "non-codel", "Scenario 2", 0.45, 2, "F1 F2 F3"),
        ("S1-2", "male", "other", "Scenario 2", 0.2, 12, "F10"),
        ("P 7, left", "female", "codel", "Scenario 1", None, 2, "F1 F3"),
        ("TCGA-AB-01", "male", "other", "Scenario 12", 0.04, 5, ""),
        ("PD264a", "unknown", "mixed", "Scenario 3", 0.9, 7, ""),
    ],
    columns=["name", "sex", "type", "data", "noise", "days", "factors"],
)
TEMPLATE = """{% extends "base.html" %}{% from "parts.html" import table %}
{% block main %}{% for each in tables.values() %}
{{ table(each, true) }}{% endfor %}{% endblock %}"""


@pytest.fixture(scope="module")
def html(tmp_path_factory):
    people = make_table("people", PEOPLE.drop(columns="factors"))
    people.columns.append(set_column("Factors", PEOPLE.factors.str.split().tolist()))
    people.columns.append(list_column("Genes", [[]] * 5 + [[*"abcdefghij", "eleventh"]], 2))
    wide = {f"c{column}": [f"cell{row}x{column}" for row in range(50)] for column in range(30)}
    signed = pd.DataFrame({"-1_percent": [-0.0001], "+1": ["-1"], "error_rate": [-0.25]})
    tables = [
        people,
        make_table("wide", pd.DataFrame(wide)),
        make_table("long", pd.DataFrame({"count": range(1001)})),
        make_table("signed", signed),
    ]
    environment = pages._environment()
    environment.loader = ChoiceLoader([DictLoader({"tables.html": TEMPLATE}), environment.loader])
    path = tmp_path_factory.mktemp("tables") / "report.html"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pages, "_environment", lambda: environment)
        pages.write_page("tables.html", path, {"title": "Tables"}, tables)
    return path


@pytest.fixture(scope="module")
def loaded(opened, html):
    with opened(html) as page:
        page.locator("[data-table=people] summary").click()
        yield page


@pytest.fixture
def page(loaded):
    yield loaded
    loaded.locator("[data-table=people] [data-reset]").dispatch_event("click")


def found(page):
    return [list(PEOPLE.name).index(name) for name in rows_of(page, "people").Name]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("query", "rows"),
    [
        ("male", [0, 2, 4]),
        ("F1 male", [0]),
        ("F3 F1", [1, 3]),
        ("codel", [0, 3]),
        ("codel other", [0, 2, 3, 4]),
        ("Scenario 2", [1, 2]),
        ("scenario 2 female", [1]),
        ("0.4", [0]),
        ("1540", [0]),
        ("1,540", [0]),
        ("S1", [0]),
        ("TCGA-AB", [4]),
        ("TCGA-A", []),
        ("male nobody", []),
        ("S1 S10", [0, 1]),
        ("S1, S10;S1-2 male", [0, 2]),
        ("P 7, left\r\nS10\nnobody\n", [1, 3]),
        ("(.*[", []),
        ("F1+F3", [1, 3]),
        ("S1 S1 S10", [0, 1]),
        ("non other", [1, 2, 4]),
        ("PD264", [5]),
        ("PD26", []),
        ("eleventh", [5]),
    ],
)
def test_a_search_matches_whole_words_and_lists_of_names(page, query, rows):
    search(page, "people", query)
    assert found(page) == rows


@pytest.mark.slow
def test_the_filters_of_columns_combine_and_drive_the_download(page):
    table = page.locator("[data-table=people]")
    table.get_by_label("Noise to").fill("0.4")
    assert found(page) == [0, 2, 4]
    table.get_by_label("Days from").fill("12")
    assert found(page) == [0, 2]
    table.get_by_label("Factors").select_option("F1")
    assert pd.read_csv(download(page, "people")).Name.tolist() == ["S1"]
    said = "1 row, from 6: Noise ≤ 0.4; Days ≥ 12; Factors include F1"
    assert table.locator("output").text_content() == said


@pytest.mark.slow
def test_after_back_the_controls_and_the_rows_agree(opened, html):
    with opened(html) as page:
        search(page, "people", "F3")
        page.goto("about:blank")
        page.go_back()
        page.locator("body.ready").wait_for()
        query = page.locator("[data-table=people] textarea").input_value()
        assert found(page) == {"F3": [1, 3], "": [0, 1, 2, 3, 4, 5]}[query]


@pytest.mark.slow
def test_printing_keeps_every_cell_names_the_filter_and_says_what_is_left_out(page):
    search(page, "people", "female")
    text = printed(page)
    assert len(set(re.findall(r"cell\d+x\d+", text))) == 50 * 30
    assert "2 rows, from 6: search for “female”" in text
    assert "TCGA" not in text
    assert "The first 15 of 1,001 rows. To print others" in text
    assert "1,000" not in text.replace("1,000 rows", "")


@pytest.mark.slow
def test_a_search_says_when_its_terms_exclude_each_other(page):
    search(page, "people", "F10 female")
    assert page.get_by_text("No row has all of these together.").is_visible()


@pytest.mark.slow
def test_a_shortened_list_is_downloaded_whole(page):
    assert rows_of(page, "people").Genes.iloc[-1] == "a, b and 9 more"
    assert pd.read_csv(download(page, "people")).Genes.iloc[-1].endswith("i, j and eleventh")


@pytest.mark.slow
def test_headings_are_words_in_the_page_and_the_download_and_zero_has_no_sign(page):
    headings = ["−1 (%)", "+1", "Error rate"]
    cells = dict(zip(headings, ["0.000", "-1", "-0.250"], strict=True))
    assert rows_of(page, "signed").iloc[0].to_dict() == cells
    saved = pd.read_csv(download(page, "signed"))
    assert saved.iloc[0].to_dict() == dict(zip(headings, [-0.0001, -1, -0.25], strict=True))


def test_a_users_column_keeps_its_name():
    table = Table("patients", [make_column("age_at_diagnosis", pd.Series([61]))])
    assert table.columns[0].heading == "age_at_diagnosis"
