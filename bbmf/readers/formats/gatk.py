"""GATK's copy-ratio segments, which name their sample in a SAM-style header."""

import re

from bbmf.dataset.calling_settings import CallingSettings
from bbmf.readers.scales import from_log_ratios
from bbmf.readers.segments import Segments, read_segments, value_column
from bbmf.tables.table import Table

_VALUES = ("MEAN_LOG2_COPY_RATIO", "LOG2_COPY_RATIO_POSTERIOR_50")
_SAMPLE = re.compile(r'"?@RG\b.*?\bSM:(.+?)(?:\W[A-Z]{2}:.*|[\t,;" ]*)$')


def recognises(table: Table) -> bool:
    return table.has(*_VALUES)


def read(table: Table, settings: CallingSettings) -> Segments:
    column = value_column(table, *_VALUES)
    segments, (values,) = read_segments(table, settings, [column])
    names = {match[1] for match in map(_SAMPLE.match, table.preamble) if match}
    if len(names) == len(segments.samples) == 1:
        segments.samples[0].name = names.pop()
    return from_log_ratios(segments, table, column, values)
