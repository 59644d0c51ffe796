"""Two columns that are a segment's two alleles."""

import re
from dataclasses import replace

import numpy as np

from bbmf.dataset.calling_settings import CallingSettings
from bbmf.readers.segments import Segments
from bbmf.tables.table import Table

# What sets the second heading apart from the first.
_TWINS = (("major", "minor"), ("maj", "min"), ("a", "b"), ("1", "2"))
# The rest of a heading that can only be an allele's copies, as of `cn_a`, `nMaj` or `modal.a1`.
_COPIES = re.compile(
    r"(n|t?cn|copies|copy(num(ber)?|nr)|allele|hap(lotype)?|modal(a|hscn)|ploidy)+"
)
_ADDS_UP_WITHIN, _SHARE_THAT_ADDS_UP = 0.51, 0.8


def allele_pairs(table: Table, by_name_alone: bool = False) -> list[list[int]]:
    """Columns whose headings differ as two alleles' do. Those with `major` in them come first."""
    keys = table.keys
    places = {key: column for column, key in enumerate(keys)}
    pairs = []
    for first, second in _TWINS:
        for column, key in enumerate(keys):
            for at in (found.start() for found in re.finditer(first, key)):
                before, after = key[:at], key[at + len(first) :]
                is_clear = _COPIES.fullmatch(before + after) or key == "major"
                if before + second + after in places and (is_clear or not by_name_alone):
                    pairs.append([column, places[before + second + after]])
    return pairs


def with_alleles_beside(segments: Segments, table: Table, settings: CallingSettings) -> Segments:
    """For totals with no minor allele: the one that `major` implies, or a pair that adds up."""
    if segments.minor is not None or segments.is_relative:
        return segments
    total = segments.copy_number
    if "major" in settings.columns:
        column = table.require([settings.columns["major"]], "Correct the name in --columns.")
        return _with_rarer(segments, major := table.numbers([column])[column], total - major)
    pairs = allele_pairs(table)[:20]
    cells = table.numbers([column for pair in pairs for column in pair])
    for one, other in ((cells[first], cells[second]) for first, second in pairs):
        gaps = (one + other - total)[np.isfinite(one + other + total)]
        if len(gaps) and np.mean(np.abs(gaps) < _ADDS_UP_WITHIN) >= _SHARE_THAT_ADDS_UP:
            return _with_rarer(segments, one, other)
    return segments


def _with_rarer(segments: Segments, one: np.ndarray, other: np.ndarray) -> Segments:
    minor = np.minimum(one, other)
    is_known = np.isfinite(one) & np.isfinite(other) & (minor > -1)
    return replace(segments, minor=np.where(is_known, minor, np.nan))
