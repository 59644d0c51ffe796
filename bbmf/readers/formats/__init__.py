"""One module a format, with `recognises(table)` and `read(table, settings)`.

To add one, write its module and name it in `dataset/calling_settings.py`.
"""

from importlib import import_module

import numpy as np

from bbmf.dataset.calling_settings import SEGMENT_FORMATS, WIDE_FORMATS, CallingSettings
from bbmf.readers.arms import ArmTable, holds_calls, is_long
from bbmf.readers.formats.matrix import Matrix
from bbmf.readers.headings import name_the_columns, split_places
from bbmf.readers.segments import COORDINATES, Segments, has_coordinates
from bbmf.readers.unread import refuse_unread_formats
from bbmf.readers.value_columns import raw_values
from bbmf.tables.table import Table

FORMATS = {
    name: import_module(f"{__name__}.{name.replace('-', '_')}")
    for name in (*SEGMENT_FORMATS, *WIDE_FORMATS)
}

Content = Segments | ArmTable | Matrix


def recognise(table: Table, settings: CallingSettings) -> str | None:
    """The name of the table's format, unless the settings overrule its content."""
    if settings.format not in WIDE_FORMATS:
        refuse_unread_formats(table, settings)
        name_the_columns(table)
        split_places(table, settings)
    if settings.columns.keys() & {"value", "major"} and not is_long(table, settings):
        return "segments"
    if settings.format != "auto":
        return settings.format
    is_mapped = not settings.columns.keys().isdisjoint(COORDINATES)
    group = SEGMENT_FORMATS if is_mapped or has_coordinates(table, settings) else WIDE_FORMATS
    if group is WIDE_FORMATS and is_long(table, settings):
        return "arm-calls" if holds_calls(table, settings) else "arm-values"
    name = next((name for name in group if FORMATS[name].recognises(table)), None)
    return "arm-values" if name == "gistic" and settings.scale != "auto" else name


def read_content(table: Table, format: str, settings: CallingSettings) -> Content:
    """A caller that found no fit may leave its copy numbers empty, beside ratios that will do."""
    content: Content = FORMATS[format].read(table, settings)
    is_empty = isinstance(content, Segments) and np.isnan(content.copy_number).all()
    if not is_empty or settings.format != "auto" or format == "segments" or not raw_values(table):
        return content
    table.notes.add(f"The copy numbers of {format} are empty, so ratios were read", table.path.name)
    return FORMATS["segments"].read(table, settings)
