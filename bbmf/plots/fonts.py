"""Which fonts draw a figure, and which letters they lack."""

from collections.abc import Iterable
from contextlib import suppress
from functools import cache

from matplotlib import font_manager

DEFAULT = "DejaVu Sans"  # comes with matplotlib


@cache
def is_installed(font: str) -> bool:
    if not _is_known(font):
        # matplotlib lists the fonts once, and would miss one installed since.
        listed = {entry.fname for entry in font_manager.fontManager.ttflist}
        for path in sorted(set(font_manager.findSystemFonts()) - listed):
            with suppress(OSError, RuntimeError):  # such as a font of bitmaps
                font_manager.fontManager.addfont(path)
    return _is_known(font)


def _is_known(font: str) -> bool:
    return font.lower() in map(str.lower, font_manager.get_font_names())


def families(font: str | None) -> list[str]:
    """The user's font if it is installed, and the default for any letter that it lacks."""
    return [font, DEFAULT] if font and is_installed(font) else [DEFAULT]


def undrawable(names: Iterable[object], font: str | None) -> list[str]:
    """The names with a letter that would be drawn as a box."""
    known: set[int] = set()
    for family in families(font):
        path = font_manager.findfont(font_manager.FontProperties(family=[family]))
        known.update(font_manager.get_font(path).get_charmap())
    return [
        name
        for name in dict.fromkeys(map(str, names))
        if any(letter.isprintable() and ord(letter) not in known for letter in name)
    ]
