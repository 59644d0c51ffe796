"""Find the text of a figure that a reader could not make out."""

from itertools import combinations
from unittest import mock

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text


def drawn_text(figure):
    """The words and the box of every text that is really drawn, which spare ticks are not."""
    drawn = {}

    def record(text, renderer):
        if text.get_visible() and text.get_text().strip():
            drawn[text] = text.get_window_extent(renderer)

    with mock.patch.object(Text, "draw", record):
        FigureCanvasAgg(figure).draw()
    return [(text.get_text(), box) for text, box in drawn.items()]


def faults(texts, page):
    """Texts that leave the page, and pairs that overlap."""
    inked = [(words, box.padded(-1)) for words, box in texts]
    clipped = [words for words, box in inked if page.count_contains(box.corners()) < 4]
    pairs = combinations(inked, 2)
    return clipped + [(a, b) for (a, one), (b, other) in pairs if one.overlaps(other)]
