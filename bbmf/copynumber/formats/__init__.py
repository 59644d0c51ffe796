"""One module a format, with `recognises(table)` and `read(table, settings)`.

To add one, write its module, list it below and name it in `settings.CHOICES`.
"""

from bbmf.copynumber.arms import ArmTable
from bbmf.copynumber.calling_settings import CallingSettings
from bbmf.copynumber.formats import (
    arm_calls,
    arm_values,
    ascat,
    battenberg,
    cnv_facets,
    cnvkit,
    facets,
    gatk,
    gdc,
    gistic,
    matrix,
    other_segments,
    purple,
    seg,
    sequenza,
)
from bbmf.copynumber.segments import COORDINATES, Segments, has_coordinates
from bbmf.tables.table import Table

# In each group, the first to recognise a table reads it.
SEGMENT_FORMATS = {
    "cnv-facets": cnv_facets,
    "facets": facets,
    "battenberg": battenberg,
    "ascat": ascat,
    "sequenza": sequenza,
    "gatk": gatk,
    "cnvkit": cnvkit,
    "gdc": gdc,
    "purple": purple,
    "seg": seg,
    "segments": other_segments,
}
WIDE_FORMATS = {
    "gistic": gistic,
    "arm-values": arm_values,
    "arm-calls": arm_calls,
    "matrix": matrix,
}
FORMATS = SEGMENT_FORMATS | WIDE_FORMATS

Content = Segments | ArmTable | matrix.Matrix


def recognise(table: Table, settings: CallingSettings) -> str | None:
    """The name of the table's format, unless the settings overrule its content."""
    if "value" in settings.columns:
        return "segments"
    if settings.format != "auto":
        return settings.format
    is_mapped = not settings.columns.keys().isdisjoint(COORDINATES)
    group = SEGMENT_FORMATS if is_mapped or has_coordinates(table, settings) else WIDE_FORMATS
    name = next((name for name, module in group.items() if module.recognises(table)), None)
    return "arm-values" if name == "gistic" and settings.scale != "auto" else name
