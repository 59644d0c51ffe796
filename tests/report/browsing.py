"""What a reader does on a page."""

from pathlib import Path

import pandas as pd


def rows_of(page, table):
    """The text of the cells in view."""
    lines = page.locator(f"[data-table={table}] tr")
    header, *rows = lines.evaluate_all(
        "rows => rows.map(r => [...r.cells].map(c => c.textContent))"
    )
    return pd.DataFrame(rows, columns=header)


def download(page, table):
    with page.expect_download() as started:
        page.locator(f"[data-table={table}]").get_by_text("Download CSV").click()
    return Path(started.value.path())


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
