"""Tables that users bring and bbmf does not read. Each refusal says what to give instead."""

from bbmf.base.errors import InputError
from bbmf.dataset.calling_settings import CallingSettings
from bbmf.readers.value_columns import SideTable
from bbmf.readers.wide import binary_share
from bbmf.tables.table import Table
from bbmf.tables.vocabulary import CHROMOSOME, GENE

_SEGMENTS = "segments, with columns sample, chromosome, start, end and a log ratio or copy number"


def refuse_unread_formats(table: Table, settings: CallingSettings) -> None:
    """Unless the user has named their columns."""
    if settings.columns:
        return
    if table.has("variantclassification") and table.has(*GENE):
        # It has coordinates, and some have a copy number for each variant.
        raise InputError(
            f"{table.path}: this is a MAF. Give it with --mutations, beside the copy number."
        )
    if table.has("chromosomeregion") and table.has("event"):
        said = f"this is a table of Nexus's calls, which bbmf does not read. Export {_SEGMENTS}."
    elif table.has("chrompos") and table.has("abspos"):
        said = (
            "these are CopyKAT's smoothed values of expression, which bbmf does not read: they "
            f"are no copy numbers. Give {_SEGMENTS}, or a 0/1 matrix of your own calls."
        )
    elif table.keys[0] in GENE and not table.has(*CHROMOSOME, "sample") and not _is_binary(table):
        said = (
            "this has a row for each gene, and bbmf calls arms from segments. Give the study's "
            "segments, such as cBioPortal's data_cna_hg19.seg, or its data_armlevel_cna.txt. "
            "With segments, --focal MYC,CDKN2A adds single genes."
        )
    else:
        return
    raise SideTable(f"{table.path}: {said}")


def _is_binary(table: Table) -> bool:
    return binary_share([cell for row in table.first_rows for cell in row[2:]]) == 1
