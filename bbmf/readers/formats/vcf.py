"""A VCF with each sample's copy number in FORMAT, as of DRAGEN, Canvas, GATK and ascatNgs."""

import re
from dataclasses import replace

import numpy as np

from bbmf.dataset.calling_settings import CallingSettings
from bbmf.readers.samples import name_from_file
from bbmf.readers.scales import from_copies
from bbmf.readers.segments import Segments, read_segments
from bbmf.readers.value_columns import SideTable
from bbmf.tables.table import Table

_FIXED = ("CHROM", "POS", "ALT", "FILTER", "INFO", "FORMAT")
_END = re.compile(r"(?:^|;)END=([^;]*)")
_PASSED = ("PASS", ".", "")
_ROLES = ("tumor", "tumour", "sample")  # which some callers write in place of a name


def recognises(table: Table) -> bool:
    return table.has("POS") and table.has("INFO")


def read(table: Table, settings: CallingSettings) -> Segments:
    """Unpack the records into a row for each sample and segment."""
    fixed = [table.require([name], "Give a whole VCF.") for name in _FIXED]
    columns = [i for i in range(fixed[-1] + 1, len(table.header)) if table.header[i]]
    columns = [i for i in columns if table.keys[i] != "normal"] or columns
    texts = [labels.texts() for labels in table.read(fixed + columns).labels]
    contigs, positions, alleles, filters, infos, keys = texts[: len(fixed)]
    if not columns or not any({"CN", "TCN"} & set(key.split(":")) for key in set(keys)):
        raise SideTable(
            f"{table.place(table.lines[0])}: FORMAT has no CN or TCN, so this VCF holds no copy "
            "numbers. Give the caller's VCF of copy number, or a table of segments."
        )
    places = list(map(_place, contigs, positions, alleles, infos))
    has_passed = np.isin(filters, _PASSED)
    rows = []
    for column, cells in zip(columns, texts[len(fixed) :], strict=True):
        is_role = table.keys[column] in _ROLES
        name = name_from_file(table.path).removesuffix(".cnv") if is_role else table.header[column]
        for place, key, cell in zip(places, keys, cells, strict=True):
            fields = dict(zip(key.split(":"), cell.split(":"), strict=False))
            total = fields.get("TCN", fields.get("CN", "."))
            rows.append([name, *place, total, fields.get("MCN", "."), fields.get("MCC", ".")])
    table.replace_rows(["sample", "CHROM", "POS", "END", "CN", "MCN", "MCC"], rows)
    segments, (total, minor, major) = read_segments(table, settings, [4, 5, 6])
    total[~np.resize(has_passed, len(total))] = np.nan
    if unusable := np.isnan(total).sum():
        remark = "Records that fail their FILTER or have no CN are missing"
        table.notes.add(remark, f"{unusable:,} in {table.path.name}")
    minor = np.where(np.isnan(minor), total - major, minor)  # Canvas counts the major allele
    return from_copies(replace(segments, minor=minor), table, total)


def _place(contig: str, position: str, allele: str, info: str) -> list[str]:
    """For an allele such as <DUP>, POS is the base before the segment."""
    end = _END.search(info)
    is_padded = end and allele.startswith("<") and position.isdecimal() and position != end[1]
    return [contig, str(int(position) + 1) if is_padded else position, end[1] if end else position]
