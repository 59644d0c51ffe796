"""HATCHet's `best.seg.ucn`: each clone's two alleles, as `2|1`, and its share of the cells."""

import re

import numpy as np

from bbmf.dataset.calling_settings import CallingSettings
from bbmf.readers.scales import from_alleles
from bbmf.readers.segments import Segments, read_segments, value_column
from bbmf.tables.table import Table

_PAIR = re.compile(r"(\d+)\|(\d+)")


def recognises(table: Table) -> bool:
    return table.has("cn_clone1")


def read(table: Table, settings: CallingSettings) -> Segments:
    """Each allele's mean over the tumour's cells."""
    clones = [key[2:] for key in table.keys if re.fullmatch(r"cnclone\d+", key)] or ["clone1"]
    states, shares = (
        [value_column(table, f"{of}_{name}") for name in clones] for of in ("cn", "u")
    )
    segments, weights = read_segments(table, settings, shares, first_base=0)
    alleles = np.zeros((2, len(table.lines)))
    for column, (codes, texts), weight in zip(
        states, table.read(states).labels, weights, strict=True
    ):
        pairs = [pair.groups() if pair else (np.nan,) * 2 for pair in map(_PAIR.fullmatch, texts)]
        copies = np.array(pairs, float)[codes].T
        table.flag(np.isnan(copies[0]), column, "which is no pair of alleles. Write it as 2|1.")
        alleles += copies * weight
    purity = weights.sum(axis=0)
    for sample, own in zip(
        segments.samples, np.unique(segments.sample, return_index=True)[1], strict=True
    ):
        sample.purity = round(purity[own], 4) if 0 < purity[own] <= 1 else np.nan
    return from_alleles(segments, table, alleles / np.where(purity > 0, purity, np.nan))
