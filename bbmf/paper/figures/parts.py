"""The page of a paper's figure, a titled part of it for each scenario, and its panels' letters."""

from collections.abc import Callable, Iterator, Mapping
from functools import wraps
from itertools import chain, product
from string import ascii_lowercase
from typing import ParamSpec, TypeVar

from matplotlib.figure import Figure, SubFigure

from bbmf.plots.style import new_figure, styled

Content = TypeVar("Content")
Arguments = ParamSpec("Arguments")
PADDING_INCHES = 0.08


def lettered(draw: Callable[Arguments, Figure]) -> Callable[Arguments, Figure]:
    """Draw in bbmf's style, and letter the panels that have a title, in the order made."""

    @styled
    @wraps(draw)
    def draw_and_letter(*arguments: Arguments.args, **options: Arguments.kwargs) -> Figure:
        figure = draw(*arguments, **options)
        letters = chain(ascii_lowercase, map("".join, product(ascii_lowercase, repeat=2)))
        for axes in figure.axes:
            if title := axes.get_title():
                axes.set_title(f"({next(letters)}) {title}")
        return figure

    return draw_and_letter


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
