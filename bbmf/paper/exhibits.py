"""The page of the paper's reproduction: figures and tables with their captions."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from bbmf.base.provenance import versions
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


def reproduction_report(
    out_html: Path | str,
    exhibits: Sequence[Exhibit],
    *,
    intro: Sequence[str],
    warnings: Sequence[str] = (),
    facts: Mapping[str, str] | None = None,
) -> None:
    """Write the exhibits in the order given. `facts` say how the run was made."""
    tables = [
        _table(exhibit.name, exhibit.content)
        for exhibit in exhibits
        if isinstance(exhibit.content, pd.DataFrame)
    ]
    context = {
        "title": "Reproducing the paper",
        "intro": intro,
        "warnings": warnings,
        "exhibits": exhibits,
        "settings": {"This run": facts or {}, "Versions": versions()},
    }
    write_page("reproduction.html", out_html, context, tables)


def _table(name: str, frame: pd.DataFrame) -> Table:
    columns = make_table(name, frame).columns
    return Table(name, [each._replace(kind=_KINDS.get(each.title, each.kind)) for each in columns])
