"""Figures with a titled part for each scenario."""

from collections.abc import Iterator, Mapping
from typing import TypeVar

from matplotlib.figure import Figure, SubFigure

Content = TypeVar("Content")


def parts(
    figure: Figure, contents: Mapping[str, Content], *, stacked: bool
) -> Iterator[tuple[SubFigure, Content]]:
    """A part for each title in `contents`, side by side or one above the other."""
    shape = (len(contents), 1) if stacked else (1, len(contents))
    divided = figure.subfigures(*shape, squeeze=False).flat
    for part, (title, content) in zip(divided, contents.items(), strict=True):
        part.suptitle(title, fontsize=10)
        yield part, content
