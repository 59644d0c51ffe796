"""The reproduction's page, in a browser."""

import pandas as pd
import pytest

from tests.paper.known_results import write_page, write_results
from tests.report.browsing import download, printed, spills_sideways

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def html(tmp_path_factory):
    folder = tmp_path_factory.mktemp("results")
    write_results(folder)
    return write_page(folder)


def test_the_first_screen_names_the_claims_that_reproduce(opened, html):
    with opened(html) as page:
        assert "It holds in both scenarios" in page.locator(".lead").text_content()
        paragraph = page.locator("header p", has_text="What reproduces.")
        assert "BBMF has the best F1, MCC and error rate" in paragraph.text_content()
        box = page.locator("header").bounding_box()
        assert box["y"] + box["height"] < page.viewport_size["height"]


def test_the_published_values_stand_beside_ours_and_percentages_are_rounded_once(opened, html):
    with opened(html) as page:
        scores = pd.read_csv(download(page, "table-1")).set_index(["Scenario", "Method"])
        assert scores.loc[(1, "BBMF"), ["F1", "F1 (paper)"]].tolist() == [0.5, 0.928]
        cells = page.locator("#table-2 tr", has_text="BBMF").first.locator("td")
        assert cells.all_text_contents()[2:-1] == [
            *("71", "29", "2,918", "2,960", "91", "91", "3,080"),
            *("2.31", "94.74", "2.95"),
        ]


def test_the_command_and_the_config_fit_a_phone_and_are_printed(opened, html):
    with opened(html, width=360) as page:
        assert not spills_sideways(page)
        text = printed(page)
    assert "--configfile config_used.yaml" in text
    assert "noise_levels: [0, 0.1, 0.2, 0.3, 0.4]" in text
