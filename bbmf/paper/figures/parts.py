"""The page of a paper's figure, and a titled part of it for each scenario."""

from collections.abc import Iterator, Mapping
from typing import TypeVar

from matplotlib.figure import Figure, SubFigure

from bbmf.plots.style import new_figure

Content = TypeVar("Content")
PADDING_INCHES = 0.08


def page(width: float, height: float, title: str) -> Figure:
    """An empty figure, with room for the titles that stack up above its panels."""
    figure = new_figure(width, height, title)
    figure.set_layout_engine("constrained", w_pad=PADDING_INCHES, h_pad=PADDING_INCHES)
    return figure


def parts(
    figure: Figure, contents: Mapping[str, Content], *, stacked: bool
) -> Iterator[tuple[SubFigure, Content]]:
    """A part for each title in `contents`, side by side or one above the other."""
    shape = (len(contents), 1) if stacked else (1, len(contents))
    divided = figure.subfigures(*shape, squeeze=False).flat
    for part, (title, content) in zip(divided, contents.items(), strict=True):
        part.suptitle(title, fontsize=10)
        yield part, content
