"""Corrections of copy number that need a sample's purity or ploidy.

`germline` is each value's copy number in normal cells: 2, but for a man's X.
"""

import numpy as np

from bbmf.readers.samples import Flag, Sample
from bbmf.readers.scales import ENOUGH_BASES


def over_tumour_cells(
    total: np.ndarray,
    germline: np.ndarray,
    cell_fraction: np.ndarray,
    sample: np.ndarray,
    samples: list[Sample],
) -> np.ndarray:
    """2 + min(1, cell fraction / purity) (total - 2). Without either, the event counts in full."""
    for each in samples:
        each.purity = np.nan if each.purity is None else each.purity
    purity = np.array([each.purity for each in samples])[sample]
    return germline + np.fmin(1, np.abs(cell_fraction) / purity) * (total - germline)


def from_relative(
    relative: np.ndarray,
    germline: np.ndarray,
    bases: np.ndarray | None,
    sample: np.ndarray,
    samples: list[Sample],
) -> np.ndarray:
    """Solve  ratio = (purity n + 2 (1 - purity)) / (purity ploidy + 2 (1 - purity))  for n.

    That holds for ratios whose mean is 1. Callers centre them in other ways, so each sample's are
    first divided by their mean over its autosomal `bases`. Without `bases` the ratios are known to
    be taken to two copies, and have 2 in place of the ploidy. `relative` is twice the ratio.
    """
    purity = np.array([each.purity if each.has_sheet_purity else None for each in samples], float)
    ploidy = mean = np.full(len(samples), 2.0)
    if bases is not None and not np.isnan(purity).all():
        ploidy = np.array([each.ploidy for each in samples], float)
        owner = np.broadcast_to(sample, relative.shape).ravel()
        covered, total = (
            np.bincount(owner, weights.ravel(), len(samples))
            for weights in (bases, np.where(bases > 0, relative, 0) * bases)
        )
        mean = np.where((covered >= ENOUGH_BASES) & (total > 0), total / covered.clip(1), np.nan)
    is_corrected = ~np.isnan(purity + ploidy + mean)
    for each, corrected in zip(samples, is_corrected.tolist(), strict=True):
        if not corrected:
            each.flags.add(Flag.UNCORRECTED_RATIOS)
            each.flags.update([Flag.PURITY_UNUSED] * ((each.purity or 0) > 0))
    if not is_corrected.any():
        return relative
    normal = (1 - purity) / purity
    copies = relative * ((ploidy + 2 * normal) / mean)[sample] - germline * normal[sample]
    return np.where(is_corrected[sample], np.maximum(copies, 0), relative)
