"""The VCF of cnv_facets. Every record counts, those whose FILTER is `neutral` too."""

import numpy as np

from bbmf.dataset.calling_settings import CallingSettings
from bbmf.readers.formats import facets
from bbmf.readers.segments import Segments
from bbmf.readers.value_columns import SideTable
from bbmf.tables.table import Table

_INFO_KEYS = ("END", "TCN_EM", "LCN_EM", "CF_EM")


def recognises(table: Table) -> bool:
    is_vcf = table.has("POS") and table.has("INFO")
    return is_vcf and (not table.has("FORMAT") or "TCN_EM" in str(table.first_rows).upper())


def read(table: Table, settings: CallingSettings) -> Segments:
    """Unpack INFO into columns, which makes the file a FACETS table."""
    columns = [table.require([name], "Give a whole VCF.") for name in ("CHROM", "POS", "INFO")]
    contigs, starts, infos = (labels.texts() for labels in table.read(columns).labels)
    records = [dict(pair.partition("=")[::2] for pair in info.upper().split(";")) for info in infos]
    is_short = np.array(["END" not in record or "TCN_EM" not in record for record in records])
    if is_short.all():
        raise SideTable(
            f"{table.place(table.lines[0])}: INFO lacks END or TCN_EM, so the file is truncated or "
            "not from cnv_facets. Give that caller's VCF, one with FORMAT/CN, or segments."
        )
    if table.is_unterminated and len(records[-1]) < min(map(len, records[:-1]), default=0):
        is_short[-1] = True
    cause = "which lacks END, TCN_EM or other keys, as in a truncated file. Copy it again."
    table.flag(is_short, columns[2], cause)
    rows = [
        [
            contig,
            start,
            record.get("END", start),
            record.get("TCN_EM", "."),
            record.get("LCN_EM", "."),
            record.get("CF_EM", "."),
        ]
        for contig, start, record in zip(contigs, starts, records, strict=True)
    ]
    table.replace_rows(["CHROM", "POS", *_INFO_KEYS], rows)
    return facets.read(table, settings)
