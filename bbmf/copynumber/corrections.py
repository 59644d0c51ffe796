"""Corrections of copy number that need a sample's purity or ploidy."""

import numpy as np

from bbmf.copynumber.samples import Flag, Sample


def over_tumour_cells(
    total: np.ndarray, cell_fraction: np.ndarray, sample: np.ndarray, samples: list[Sample]
) -> np.ndarray:
    """2 + min(1, cell fraction / purity) (total - 2). Without either, the event counts in full."""
    for each in samples:
        each.purity = np.nan if each.purity is None else each.purity
    purity = np.array([each.purity for each in samples])[sample]
    return 2 + np.fmin(1, np.abs(cell_fraction) / purity) * (total - 2)


def from_relative(
    relative: np.ndarray, sample: np.ndarray, samples: list[Sample], *, to_two: bool = False
) -> np.ndarray:
    """Solve  ratio = (purity n + 2 (1 - purity)) / (purity ploidy + 2 (1 - purity))  for n.

    `relative` is twice the ratio. A purity of 1 and a ploidy of 2 leave it as it is. A ratio
    that is taken `to_two` copies, not to the sample's average, has 2 in place of the ploidy.
    """
    facts = np.tile([1.0, 2.0], (len(samples), 1))
    for row, each in enumerate(samples):
        if each.has_sheet_purity_and_ploidy:
            facts[row] = each.purity, 2 if to_two else each.ploidy
        else:
            each.flags.add(Flag.UNCORRECTED_RATIOS)
    if not any(each.has_sheet_purity_and_ploidy for each in samples):
        return relative
    purity, ploidy = facts.T
    normal = 2 * (1 - purity) / purity
    return np.maximum(relative / 2 * (ploidy + normal)[sample] - normal[sample], 0)
