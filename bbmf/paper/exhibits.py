"""The page of the paper's reproduction: figures and tables with their captions."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from bbmf.base.provenance import commit, versions
from bbmf.report.page import write_page
from bbmf.report.tables import Table, make_table

# Columns of these names group a table's rows or judge them.
_KINDS = {"topic": "heading", "data": "heading", "verdict": "verdict"}


class Exhibit(NamedTuple):
    """A PNG file or a table. `label` is as in the paper, or empty; `caption` is plain text."""

    label: str
    title: str
    caption: str
    content: Path | pd.DataFrame

    @property
    def name(self) -> str:
        return re.sub(r"\W+", "-", (self.label or self.title).lower()).strip("-")


class Recipe(NamedTuple):
    """The command that repeats a run, and the name and text of the config file that it reads."""

    command: str
    file: str
    config: str


def reproduction_report(
    out_html: Path | str,
    exhibits: Sequence[Exhibit],
    *,
    intro: Sequence[str],
    warnings: Sequence[str] = (),
    findings: Mapping[str, str] | None = None,
    facts: Mapping[str, str] | None = None,
    recipe: Recipe | None = None,
) -> None:
    """Write the exhibits in the order given.

    `findings` are paragraphs by their heading, and `facts` say how the run was made.
    """
    tables = [
        _table(exhibit.name, exhibit.content)
        for exhibit in exhibits
        if isinstance(exhibit.content, pd.DataFrame)
    ]
    context = {
        "title": "Reproducing the paper",
        "intro": intro,
        "findings": findings or {},
        "warnings": warnings,
        "recipe": recipe,
        "commit": commit(),
        "exhibits": exhibits,
        "settings": {"This run": facts or {}, "Versions": versions()},
    }
    write_page("reproduction.html", out_html, context, tables)


def _table(name: str, frame: pd.DataFrame) -> Table:
    # Percentages are stored with two decimals, and a third would be false.
    formats = {column: "{:.2f}".format for column in frame if column.endswith("_percent")}
    columns = make_table(name, frame, formats).columns
    return Table(name, [each._replace(kind=_KINDS.get(each.title, each.kind)) for each in columns])
