"""A VCF with each sample's copy number in FORMAT, or else its ratio, as of DRAGEN and CNVkit."""

import re
from dataclasses import replace

import numpy as np

from bbmf.dataset.calling_settings import CallingSettings
from bbmf.readers.samples import name_from_file
from bbmf.readers.scales import HIGHEST_LOG_RATIO, from_copies
from bbmf.readers.segments import Segments, read_segments
from bbmf.readers.value_columns import SideTable
from bbmf.tables.table import Table

_FIXED = ("CHROM", "POS", "ALT", "FILTER", "INFO", "FORMAT")
# What a record may hold, under each of its names.
_FIELDS = {
    "CN": ("TCN", "CN"),
    "MCN": ("MCN", "CN2"),
    "MCC": ("MCC",),
    "SM": ("SM", "FOLD_CHANGE"),
    "LOG2CNT": ("LOG2CNT",),
}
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
    has_copies = any({"CN", "TCN"} & set(key.split(":")) for key in set(keys))
    places = list(map(_place, contigs, positions, alleles, infos))
    rows = []
    for column, cells in zip(columns, texts[len(fixed) :], strict=True):
        is_role = table.keys[column] in _ROLES
        name = name_from_file(table.path).removesuffix(".cnv") if is_role else table.header[column]
        for place, info, key, cell in zip(places, infos, keys, cells, strict=True):
            fields = dict(pair.partition("=")[::2] for pair in info.split(";") if len(columns) == 1)
            fields |= zip(key.split(":"), cell.split(":"), strict=False)
            values = (next(filter(None, map(fields.get, names)), ".") for names in _FIELDS.values())
            rows.append([name, *place, *values])
    if not has_copies and all(row[-2:] == [".", "."] for row in rows):
        raise SideTable(
            f"{table.place(table.lines[0])}: FORMAT has no CN, TCN or SM, so this VCF holds no "
            "copy numbers. Give the caller's VCF of copy number, or a table of segments."
        )
    table.replace_rows(["sample", "CHROM", "POS", "END", *_FIELDS], rows)
    segments, (total, minor, major, ratio, log_ratio) = read_segments(table, settings, range(4, 9))
    by_ratio = 2 * np.where(np.isnan(ratio), np.exp2(log_ratio.clip(max=HIGHEST_LOG_RATIO)), ratio)
    if not has_copies:
        total = by_ratio
    else:  # CNVkit leaves CN out of a loss, and has called it one
        is_loss = np.isnan(total) & np.resize(np.equal(alleles, "<DEL>"), len(total))
        total[is_loss] = by_ratio[is_loss].round().clip(max=1)
    total[~np.resize(np.isin(filters, _PASSED), len(total))] = np.nan
    if unusable := np.isnan(total).sum():
        remark = "Records that fail their FILTER or have no CN are missing"
        table.notes.add(remark, f"{unusable:,} in {table.path.name}")
    segments = replace(segments, is_rejected=np.isnan(total), is_relative=not has_copies)
    if has_copies:  # Canvas counts the major allele
        segments = replace(segments, minor=np.where(np.isnan(minor), total - major, minor))
    return from_copies(segments, table, total)


def _place(contig: str, position: str, allele: str, info: str) -> list[str]:
    """For an allele such as <DUP>, POS is the base before the segment."""
    end = _END.search(info)
    is_padded = end and allele.startswith("<") and position.isdecimal() and position != end[1]
    return [contig, str(int(position) + 1) if is_padded else position, end[1] if end else position]
