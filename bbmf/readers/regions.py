"""The user's own regions, from a BED file."""

import re
from pathlib import Path

import numpy as np

from bbmf.base.errors import InputError
from bbmf.dataset.genome import Region, chromosome_name, chromosome_number
from bbmf.readers.builds import check_build
from bbmf.readers.positions import check_positions
from bbmf.readers.sources import Sources
from bbmf.tables.cells import NumberReader, labels_of
from bbmf.tables.table import Table
from bbmf.tables.vocabulary import CHROMOSOME, END, MISSING, START

_NAME = ("name", "region", "gene", "symbol", "genename", "genesymbol", "cytoband", "band", "peak")
_BARE_BAND = re.compile(r"[pq][\d.]*")


def read_regions(path: Path, sources: Sources, naming: str = "name") -> list[Region]:
    """Those on the chromosomes that are called, in order. A column `naming` outranks others."""
    table = Table(path, sources.problems)
    chromosome, start, end, name = _columns(table, naming)
    text = [chromosome] if name is None else [chromosome, name]
    labels, positions = table.read(text, dict.fromkeys([start, end], NumberReader(whole=True)))
    contigs = labels[0].texts()
    settings = sources.settings
    numbers = np.array([chromosome_number(contig, settings.include_x) for contig in contigs])
    is_bad, faults = check_positions(table, start, end, positions)
    for fault in faults:
        table.flag(*fault)
    is_empty = (positions[0] >= positions[1]) & ~is_bad
    table.flag(is_empty, end, "the same as the start. A BED start is 0-based: lower it by one.")
    is_bad |= is_empty | check_build(table, end, numbers, positions, settings.build)

    given = [""] * len(contigs) if name is None else labels[1].texts()
    regions = [
        _region(label, contig, number, int(low) + 1, int(high))
        for label, contig, number, low, high in zip(
            given, contigs, numbers.tolist(), *positions.tolist(), strict=True
        )
    ]
    rows = np.flatnonzero((numbers > 0) & ~is_bad)
    kept = [regions[row] for row in rows]
    is_repeat = labels_of([region.name for region in kept]).is_repeat()
    if is_repeat.any():
        repeat = kept[is_repeat.argmax()].name
        table.flag_lines(
            table.lines[rows[is_repeat]],
            f"a second region named {repeat!r}. Give each its own name.",
        )
    if not numbers.any():
        raise InputError(f"{path}: no region lies on chromosomes 1 to 22. Check its first column.")
    skipped = [region.name for region in regions if not region.chromosome]
    table.notes.add(f"Skipped {len(skipped):,} of the regions, off chromosomes 1 to 22", *skipped)
    sources.accept(table)
    return kept


def _columns(table: Table, naming: str) -> tuple[int, int, int, int | None]:
    """By name if there is a header, else by BED's fixed order."""
    chromosome, start, end = (table.find(names) for names in (CHROMOSOME, START, END))
    fourth = 3 if len(table.header) > 3 else None
    if chromosome is not None and start is not None and end is not None:
        name = table.find((naming, *_NAME))
        return (
            chromosome,
            start,
            end,
            fourth if name is None and 3 not in (chromosome, start, end) else name,
        )
    if len(table.header) < 3:
        raise InputError(
            f"{table.place(table.header_line)}: a BED file has a chromosome, a start, an end and "
            "perhaps a name on each line. Complete it."
        )
    table.treat_header_as_row(
        ["chromosome", "start", "end", "name", *table.header[4:]][: len(table.header)]
    )
    return 0, 1, 2, fourth


def _region(name: str, contig: str, number: int, start: int, end: int) -> Region:
    prefix = chromosome_name(contig) if number else contig
    if name.lower() in MISSING:
        name = f"{prefix}:{start}-{end}"
    elif _BARE_BAND.fullmatch(name):  # UCSC's cytoBand table has a p11 on most chromosomes
        name = prefix + name
    return Region(name, number, start, end)
