"""What every figure shares: its look, its colours, and how it is labelled and saved."""

import io
import warnings
from collections.abc import Callable, Mapping, Sequence, Sized
from functools import wraps
from pathlib import Path
from typing import Any, ParamSpec

from matplotlib import rc_context, rcParams, style
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.patches import Patch
from matplotlib.rcsetup import cycler

from bbmf.base.errors import InputError
from bbmf.base.files import atomic
from bbmf.plots import fonts
from bbmf.plots.manuscript import PLAIN, Manuscript

INK = "#1f2933"
MUTED = "#5f6b7a"
RULE = "#d5dae0"
BLANK = "#f5f6f8"
MISSING = "#c9ced6"
ACCENT = "#1b6b62"
# Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
DISTINCT = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442", "#000000")
DPI = 170
MANUSCRIPT_DPI = 300
FONT_SIZE = 9

# No text is bold: embedding each face in a PDF file takes as long as drawing a small figure.
_RC: dict[Any, Any] = {
    "text.color": INK,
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
    **{f"{axis}tick.color": MUTED for axis in "xy"},
    **{f"{axis}tick.labelcolor": INK for axis in "xy"},
    # Journals ask for text that can be edited.
    "pdf.fonttype": 42,
    "ps.fonttype": 42,
    "svg.fonttype": "none",
}
_Arguments = ParamSpec("_Arguments")


class _StyledFigure(Figure):
    """Keeps its style when it is saved. Shows in a notebook without pyplot, which would keep every
    figure alive.
    """

    look: dict[Any, Any] = _RC

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with rc_context(self.look):
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png")
        return picture.getvalue()


def styled(draw: Callable[_Arguments, Figure]) -> Callable[_Arguments, Figure]:
    """Run a function that builds a figure in bbmf's style, whatever the user's own settings.

    Its argument `manuscript`, if it has one, chooses the font and the size of the text.
    """

    @wraps(draw)
    def draw_in_style(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> Figure:
        manuscript = options.get("manuscript", PLAIN)
        if not isinstance(manuscript, Manuscript):
            raise InputError(f"`manuscript` is {manuscript!r}. Give a bbmf.plots.Manuscript(...).")
        look = _look(manuscript)
        with style.context(["default", look]):
            figure = draw(*arguments, **options)
        if isinstance(figure, _StyledFigure):
            figure.look = look
        return figure

    return draw_in_style


def _look(manuscript: Manuscript) -> dict[Any, Any]:
    """At a journal's width the text is of 5 to 9 points, as it will be printed."""
    size, title, panel = FONT_SIZE, 12, 10
    if manuscript.inches:
        size, title, panel = (7, 8, 6) if manuscript.is_narrow else (8, 9, 8)
    return {
        **_RC,
        "font.family": fonts.families(manuscript.font),
        **dict.fromkeys(["font.size", "figure.labelsize"], size),
        **dict.fromkeys(["legend.fontsize", "xtick.labelsize", "ytick.labelsize"], size - 1),
        "figure.titlesize": title,
        "axes.titlesize": panel,
        **({"savefig.dpi": MANUSCRIPT_DPI} if manuscript.inches else {}),
    }


def smaller(points: float) -> float:
    """A size of text that many points below the figure's usual one."""
    return rcParams["font.size"] - points


def new_figure(
    width: float,
    height: float,
    title: str,
    *,
    synthetic: bool = False,
    tentative: Sized = (),
    manuscript: Manuscript = PLAIN,
) -> Figure:
    """An empty figure of that size in inches. At a manuscript's width, it shrinks with the text."""
    if manuscript.inches:
        width, height = manuscript.inches, height * smaller(0) / FONT_SIZE
    figure = _StyledFigure(figsize=(width, height), layout="constrained")
    title = with_caveats(title, synthetic, tentative)
    figure.suptitle(title, x=0.01, ha="left", wrap=manuscript.is_narrow)
    return figure


def with_caveats(title: str, synthetic: bool, tentative: Sized) -> str:
    """Say if the data are synthetic, and what the star on the `tentative` factors means."""
    caveats = ["synthetic data"] * synthetic + ["*tentative"] * bool(len(tentative))
    return f"{title} ({'; '.join(caveats)})" if caveats else title


def literal(text: object, longest: int = 28) -> str:
    """A user's text as a label: on one line, cut in the middle if long, never read as a formula."""
    line = "".join(letter if letter.isprintable() else " " for letter in str(text))
    if len(line) > longest:
        line = f"{line[: longest // 2]}…{line[-((longest - 1) // 2) :]}"
    return line.replace("$", r"\$")


def colour_legend(figure: Figure, colours: Mapping[str, Any], *, columns: int = 5) -> Legend:
    """A key below the figure, from each label to its colour."""
    patches = [Patch(facecolor=colour, edgecolor=MUTED, lw=0.4) for colour in colours.values()]
    return legend_below(figure, patches, list(colours), columns)


def legend_below(
    figure: Figure, handles: Sequence[Artist], labels: Sequence[str], columns: int
) -> Legend:
    """In that many columns, or as many as fit."""
    while True:
        legend = figure.legend(handles, labels, loc="outside lower center", ncols=columns)
        excess = legend.get_window_extent().width / figure.bbox.width
        if excess <= 1 or columns == 1:
            return legend
        legend.remove()
        columns = max(1, min(columns - 1, round(columns / excess)))


def save_figure(figure: Figure, stem: Path | str) -> None:
    """Write `stem`.png and `stem`.pdf. The same figure always gives the same bytes."""
    look = figure.look if isinstance(figure, _StyledFigure) else _look(PLAIN)
    dpi = look.get("savefig.dpi", DPI)
    with style.context(["default", look]), warnings.catch_warnings():
        # The report says once which names the font cannot draw, and what to do.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        # Laying out costs more than drawing, so do it once for both files.
        figure.set_dpi(dpi)
        if engine := figure.get_layout_engine():
            engine.execute(figure)
            figure.set_layout_engine(None)
        for kind, metadata in (("png", {}), ("pdf", {"CreationDate": None})):
            with atomic(f"{stem}.{kind}") as scratch:
                figure.savefig(scratch, format=kind, dpi=dpi, metadata=metadata)
