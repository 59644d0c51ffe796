"""What a reader does on a page."""

import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest


def rows_of(page, table):
    """The text of the cells in view."""
    lines = page.locator(f"[data-table={table}] tr")
    header, *rows = lines.evaluate_all(
        "rows => rows.map(r => [...r.cells].map(c => c.textContent))"
    )
    return pd.DataFrame(rows, columns=header)


def saved_by(page, button):
    with page.expect_download() as started:
        button.click()
    return Path(started.value.path())


def download(page, table):
    return saved_by(page, page.locator(f"[data-table={table}]").get_by_text("Download CSV"))


def search(page, table, text):
    page.locator(f"[data-table={table}] textarea").fill(text)


def printed(page):
    """The words that lie within the sheets, when the page is printed on A4."""
    if not shutil.which("pdftotext"):
        pytest.skip("pdftotext is not installed, so a printed page cannot be read")
    pdf = page.pdf(format="A4", margin=dict.fromkeys(["left", "right"], "15mm"))
    within_margins = ["-x", "0", "-y", "0", "-W", "555", "-H", "842"]
    command = ["pdftotext", "-raw", *within_margins, "-", "-"]
    text = subprocess.run(command, input=pdf, capture_output=True, check=True).stdout.decode()
    return " ".join(text.split())


def labels(page, heatmap, axis):
    return page.locator(f"#{heatmap}-map .{axis}tick text").all_text_contents()


def point_at(page, heatmap, row, column):
    """What the tooltip says of the cell whose axes carry these two labels."""
    plot = page.locator(f"#{heatmap}-map")
    plot.evaluate("plot => plot.scrollIntoView({block: 'center'})")
    across, down = (
        plot.locator(f".{axis}tick text")
        .nth(labels(page, heatmap, axis).index(name))
        .bounding_box()
        for axis, name in (("x", column), ("y", row))
    )
    tooltip = page.locator("#tooltip")
    page.mouse.move(0, 0)
    tooltip.wait_for(state="hidden")
    page.mouse.move(across["x"] + across["width"] / 2, down["y"] + down["height"] / 2)
    tooltip.wait_for()
    names, values = (tooltip.locator(tag).all_text_contents() for tag in ("span", "b"))
    return dict(zip(names, values, strict=True))


def spills_sideways(page):
    return page.evaluate("document.documentElement.scrollWidth > innerWidth")
