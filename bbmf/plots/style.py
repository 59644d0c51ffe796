"""What every figure shares: its look, its colours, and how it is labelled and saved."""

import io
import warnings
from collections.abc import Callable, Mapping
from functools import wraps
from pathlib import Path
from typing import Any, ParamSpec

from matplotlib import style
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.rcsetup import cycler

from bbmf.base.files import atomic

INK = "#1f2933"
MUTED = "#5f6b7a"
RULE = "#d5dae0"
BLANK = "#f5f6f8"
MISSING = "#c9ced6"
ACCENT = "#1b6b62"
# Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
DISTINCT = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442", "#000000")
DPI = 170

_RC: dict[Any, Any] = {
    "font.size": 9,
    "text.color": INK,
    "figure.titlesize": 12,
    "figure.titleweight": "bold",
    "figure.labelsize": 9,
    "axes.titlesize": 10,
    "axes.labelcolor": INK,
    "axes.edgecolor": MUTED,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.prop_cycle": cycler(color=DISTINCT),
    "grid.color": RULE,
    "grid.linewidth": 0.5,
    "legend.frameon": False,
    "legend.fontsize": 8,
    **{f"{axis}tick.labelsize": 8 for axis in "xy"},
    **{f"{axis}tick.color": MUTED for axis in "xy"},
    **{f"{axis}tick.labelcolor": INK for axis in "xy"},
    "pdf.fonttype": 42,  # journals ask for text that can be edited
}
_Arguments = ParamSpec("_Arguments")


class _NotebookFigure(Figure):
    """Shows in a notebook without pyplot, which would keep every figure alive."""

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png")
        return picture.getvalue()


def styled(draw: Callable[_Arguments, Figure]) -> Callable[_Arguments, Figure]:
    """Run a function that builds a figure in bbmf's style, whatever the user's own settings."""

    @wraps(draw)
    def draw_in_style(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> Figure:
        with style.context(["default", _RC]):
            return draw(*arguments, **options)

    return draw_in_style


def new_figure(width: float, height: float, title: str, *, synthetic: bool = False) -> Figure:
    """An empty figure of that size in inches, whose title says so if the data are synthetic."""
    figure = _NotebookFigure(figsize=(width, height), layout="constrained")
    figure.suptitle(f"{title} (synthetic data)" if synthetic else title, x=0.01, ha="left")
    return figure


def literal(text: object, longest: int = 28) -> str:
    """A user's text as a label: on one line, cut in the middle if long, never read as a formula."""
    line = "".join(letter if letter.isprintable() else " " for letter in str(text))
    if len(line) > longest:
        line = f"{line[: longest // 2]}…{line[-((longest - 1) // 2) :]}"
    return line.replace("$", r"\$")


def colour_legend(figure: Figure, colours: Mapping[str, Any], *, columns: int = 5) -> None:
    """A key below the figure, from each label to its colour."""
    patches = [Patch(facecolor=colour, edgecolor=MUTED, lw=0.4) for colour in colours.values()]
    figure.legend(patches, list(colours), loc="outside lower center", ncols=columns)


def save_figure(figure: Figure, stem: Path | str) -> None:
    """Write `stem`.png and `stem`.pdf. The same figure always gives the same bytes."""
    with style.context(["default", _RC]), warnings.catch_warnings():
        # A letter that the font lacks is drawn as a box, which is warning enough.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        # Laying out costs more than drawing, so do it once for both files.
        figure.set_dpi(DPI)
        if engine := figure.get_layout_engine():
            engine.execute(figure)
            figure.set_layout_engine(None)
        for kind, metadata in (("png", {}), ("pdf", {"CreationDate": None})):
            with atomic(f"{stem}.{kind}") as scratch:
                figure.savefig(scratch, format=kind, dpi=DPI, metadata=metadata)
