"""PURPLE's somatic segments, whose copy numbers can dip below zero."""

from dataclasses import replace

import numpy as np

from bbmf.dataset.calling_settings import CallingSettings
from bbmf.readers.alleles import with_alleles_beside
from bbmf.readers.scales import as_copy_numbers
from bbmf.readers.segments import Segments, read_segments, value_column
from bbmf.tables.table import Table
from bbmf.tables.vocabulary import MINOR


def recognises(table: Table) -> bool:
    # Only punctuation tells this column from ichorCNA's `copy.number` and TITAN's `Copy_Number`.
    return "copynumber" in map(str.lower, table.header)


def read(table: Table, settings: CallingSettings) -> Segments:
    columns = [value_column(table, "copyNumber")]
    # Old versions give the major allele's share, in place of the minor's copies.
    has_minor = table.has(*MINOR) or "minor" in settings.columns
    if not has_minor and (share := table.find(["actualBAF", "baf"])) is not None:
        columns.append(share)
    segments, (total, *major_share) = read_segments(table, settings, columns)
    if major_share:  # which is 0 where no allele was seen
        minor = np.where(major_share[0] >= 0.5, total * (1 - major_share[0]), np.nan)
        segments = replace(segments, minor=minor)
    segments = as_copy_numbers(segments, table, columns[0], total, settings.scale)
    return with_alleles_beside(segments, table, settings)
