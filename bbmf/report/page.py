"""Fill a template, and put its styles, scripts, pictures and data inside the one file."""

import base64
import gzip
import hashlib
import json
import re
from collections.abc import Mapping, Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from bbmf.base import prose
from bbmf.base.files import write_text
from bbmf.base.version import __version__
from bbmf.report.tables import ROWS_PER_PAGE, Column, Table

CITATION = (
    "Wagala, Samur and Parmigiani (2026). A Bayesian Boolean Matrix Factorization with "
    "Application to Copy Number Analysis in Cancer. arXiv:2606.17491."
)


def write_page(
    template: str,
    path: Path | str,
    context: Mapping[str, Any],
    tables: Sequence[Table],
    heatmaps: Mapping[str, Any] | None = None,
) -> None:
    """`context` fills the template. `tables` and `heatmaps` are the data of the page's scripts."""
    scripts = [_static(f"{name}.js") for name in ("selection", "tables", "figures")]
    if heatmaps:
        from plotly.offline import get_plotlyjs

        scripts += [get_plotlyjs(), _static("heatmaps.js")]
    scripts.append(_static("start.js"))
    data = {
        "rowsPerPage": ROWS_PER_PAGE,
        "tables": {table.name: list(map(_column, table.columns)) for table in tables},
        "heatmaps": heatmaps,
    }
    page = _environment().get_template(template)
    html = page.render(
        context,
        tables={table.name: table for table in tables},
        style=_static("report.css"),
        scripts=scripts,
        script_hashes=[_base64(hashlib.sha256(script.encode()).digest()) for script in scripts],
        data=_pack(data),
    )
    write_text(html, path)


def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(version=__version__, citation=CITATION, rows_per_page=ROWS_PER_PAGE)
    environment.filters.update(
        address=_address,
        counted=prose.counted,
        listed=prose.listed,
        percent=prose.percent,
        picture=_picture,
        with_options=_with_options,
    )
    return environment


def _with_options(text: str) -> Markup:
    """Escape a message, and set as code what is in backticks and options such as --sweeps 4000."""
    typed = r"`([^`]+)`|(?<![\w-])--[a-z][a-z-]*(?: \d+(?:\.\d+)?| (?:ploidy|log2)\b)?"
    return Markup(
        re.sub(typed, lambda code: f"<code>{code[1] or code[0]}</code>", str(escape(text)))
    )


def _column(column: Column) -> dict[str, Any]:
    parts = {name: getattr(column, name) for name in ("heading", "kind", "values", "shown")}
    return parts | {"searched": column.searched}


def _static(name: str) -> str:
    return (files(__package__) / "static" / name).read_text(encoding="utf-8")


def _pack(data: Any) -> str:
    """JSON, compressed. As base64 it holds no character that could end a script element."""
    text = json.dumps(data, separators=(",", ":"), allow_nan=False)
    return _base64(gzip.compress(text.encode(), compresslevel=5, mtime=0))


def _picture(path: Path) -> dict[str, Any]:
    """A PNG file as an address that holds it, and its size in pixels."""
    content = path.read_bytes()
    width, height = (int.from_bytes(content[at : at + 4]) for at in (16, 20))
    return {"source": _address(path), "width": width, "height": height}


def _address(path: Path) -> str:
    kind = {".png": "image/png", ".pdf": "application/pdf"}[path.suffix]
    return f"data:{kind};base64,{_base64(path.read_bytes())}"


def _base64(content: bytes) -> str:
    return base64.b64encode(content).decode()
