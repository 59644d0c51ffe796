"""Mutations, from a MAF or from a table of genes and samples."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from bbmf.base.errors import InputError
from bbmf.dataset.genes import symbol
from bbmf.readers.sources import Sources
from bbmf.readers.wide import require_distinct
from bbmf.tables.cells import Labels, NumberReader
from bbmf.tables.messages import listing
from bbmf.tables.table import Table
from bbmf.tables.vocabulary import BINARY_WORDS, GENE, MISSING, SAMPLE, column_key

_CLASSES = ("variantclassification", "consequence", "mutationtype", "exonicfuncrefgene", "effect")
# Over `column_key` of the terms of the MAF specification, VEP and ANNOVAR, and of `p.V600E`.
_CHANGES_PROTEIN = re.compile(
    r"missense|nonsense|nonstop|nonsynonymous|frameshift|^inframe|splic(esite|eacceptor|edonor|ing)"
    r"|stop(gain|los)|start(site|los|codon)|proteinaltering|truncat|multihit|^mut|^indel"
    r"|^p?[a-z]{1,3}\d+[a-z\d]*$"
)
_LEAVES_PROTEIN = re.compile(
    r"silent|synonymous|intron|utr|flank|igr|intergenic|rna|stream|splice|noncoding|targetedregion"
    r"|regulatory|retained|denovostart|^wt$|wildtype|^none$"
)
_SEQUENCED = re.compile(r"#\s*sequenced_samples:(.*)")  # cBioPortal's
_NOT_PROFILED = dict.fromkeys(["np", "ns"], np.nan)


class Mutations(NamedTuple):
    """One file's. Whatever `cells` lacks, of its `samples` and `genes`, is not mutated."""

    path: Path
    samples: pd.Series  # their names, under the file's heading
    genes: pd.Index | None  # a MAF speaks for all
    cells: pd.DataFrame  # `sample`, `gene` and `value`, which is 1 or NaN


def read_mutations(path: Path, sources: Sources) -> Mutations:
    table = Table(path, sources.problems)
    is_list = table.has(*GENE) and table.has(*SAMPLE)
    found = _read_list(table) if is_list else _read_grid(table)
    sources.accept(table)
    return found


def as_symbols(names: Sequence[str]) -> pd.Index:
    return pd.Index([symbol(name) or name for name in names], dtype=str)


def _changes_protein(term: str) -> float:
    """NaN for a term that is not known."""
    key = column_key(term)
    return 1.0 if _CHANGES_PROTEIN.search(key) else 0.0 if _LEAVES_PROTEIN.search(key) else np.nan


def _read_list(table: Table) -> Mutations:
    sample, gene = (table.require(names, "") for names in (SAMPLE, GENE))
    kind, status = table.find(_CLASSES), table.find(["mutationstatus"])
    columns = [column for column in (sample, gene, kind, status) if column is not None]
    labels = dict(zip(columns, table.read(columns).labels, strict=True))
    table.flag_names(labels[sample], sample)
    is_kept = np.array([name.lower() not in MISSING for name in labels[gene].names])
    if not is_kept.any():
        raise InputError(
            f"{table.place(table.lines[0])}: {table.header[gene]} is empty in every row. Annotate "
            "the variants with their genes."
        )
    is_kept = is_kept[labels[gene].codes]
    if kind is None:
        table.notes.add("No Variant_Classification, so every row counts, in", table.path.name)
    else:
        is_kept &= _are_changes(table, labels[kind], kind)
    if status is not None:
        is_kept &= ~np.array([n.lower() == "germline" for n in labels[status].names])[
            labels[status].codes
        ]
    cells = pd.DataFrame(
        {
            "sample": pd.Index(labels[sample].names)[labels[sample].codes[is_kept]],
            "gene": as_symbols(labels[gene].names)[labels[gene].codes[is_kept]],
            "value": 1.0,
        }
    )
    stated = [found[1].split() for line in table.preamble if (found := _SEQUENCED.match(line))]
    names = pd.Series(sum(stated, list(labels[sample].names)), name=table.header[sample])
    return Mutations(table.path, names, None, cells.drop_duplicates())


def _are_changes(table: Table, terms: Labels, column: int) -> np.ndarray:
    changes = np.array(list(map(_changes_protein, terms.names)))
    unknown = [
        repr(term) for term, known in zip(terms.names, changes, strict=True) if known != known
    ]
    if np.isnan(changes).all():
        raise InputError(
            f"{table.place(table.lines[0])}: {table.header[column]} holds {listing(unknown, 3)}, "
            "and no term such as Missense_Mutation. Delete that column to have every row count."
        )
    table.notes.add(f"Not known to change the protein, and left out of {table.path.name}", *unknown)
    return changes[terms.codes] == 1


def _read_grid(table: Table) -> Mutations:
    """Either way round: the genes lie along whichever side has more of their symbols."""
    first = table.find((*GENE, *SAMPLE)) or 0
    table.flag_names(side := table.read([first]).labels[0], first)
    columns = [
        column
        for column, name in enumerate(table.header)
        if column != first and name and not _describes_rows(table, column)
    ]
    down, across = side.texts(), [table.header[column] for column in columns]
    shares = [np.mean([bool(symbol(name)) for name in names] or 0) for names in (down, across)]
    if not max(shares):
        raise InputError(
            f"{table.place(table.header_line)}: the columns {listing(map(repr, table.header), 4)} "
            "are not a MAF's, with Hugo_Symbol and Tumor_Sample_Barcode, and neither they nor the "
            "rows are genes. Give a MAF, or a table of gene symbols and samples."
        )
    has_genes_down = shares[0] > shares[1]
    require_distinct(table, across, "sample" if has_genes_down else "gene")
    if not has_genes_down:
        table.flag(side.is_repeat(), first, "as on an earlier line. Keep one row for each sample.")
    values = _cell_values(table, columns)
    values, genes, samples = (values.T, down, across) if has_genes_down else (values, across, down)
    gene, sample = np.nonzero(values != 0)
    symbols, names = as_symbols(genes), pd.Index(samples, dtype=str)
    cells = pd.DataFrame(
        {"sample": names[sample], "gene": symbols[gene], "value": values[gene, sample]}
    )
    heading = "sample" if has_genes_down else table.header[first] or "name"
    return Mutations(table.path, pd.Series(names, name=heading), symbols, cells)


def _describes_rows(table: Table, column: int) -> bool:
    """As a column of tumour types or of second names does."""
    cells = [cell for cell in table.first_cells(column) if cell.lower() not in MISSING]
    is_text = np.isinf(NumberReader(BINARY_WORDS | _NOT_PROFILED).read(cells))
    has_terms = any(_is_term(cell) for cell in cells)
    return table.keys[column] == "entrezgeneid" or (bool(cells) and is_text.all() and not has_terms)


def _is_term(cell: str) -> bool:
    return not symbol(cell) and not np.isnan(_changes_protein(cell))


def _cell_values(table: Table, columns: list[int]) -> np.ndarray:
    """Columns × rows. A cell holds a count, or the change. Among changes, an empty cell is none."""
    labels, reader = table.read(columns).labels, NumberReader(BINARY_WORDS | _NOT_PROFILED)
    numbers = {cell: reader[cell] for own in labels for cell in own.names}
    terms = {cell: _changes_protein(cell) for cell, number in numbers.items() if np.isinf(number)}
    numbers |= {cell: -1 if np.isnan(value) else value for cell, value in terms.items()}
    numbers |= {"": 0} if 1 in terms.values() else {}
    values = np.array(
        [np.array([numbers[n] for n in own.names], "f4")[own.codes] for own in labels]
    )
    cure = "which is neither a count nor a change to the protein. Give 0, 1 or NA."
    table.flag_any(values < 0, columns, cure)
    return np.sign(values)
