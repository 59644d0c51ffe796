"""Whether a tumour's genome has doubled."""

import math

import numpy as np

from bbmf.readers.samples import Flag, Sample

_DOUBLED_PLOIDY = 2.7
# Copy numbers need not be whole.
_TWO_COPIES = 1.5
# About a third of the autosomes.
_FEWEST_BASES = 1e9


def by_alleles(
    samples: list[Sample],
    owner: np.ndarray,
    total: np.ndarray,
    minor: np.ndarray,
    bases: np.ndarray,
) -> None:
    """It has if the major allele has two copies or more over half of the autosomes."""
    # Where the alleles are not known, the major one still has half of the copies.
    major = np.where(minor >= 0, np.maximum(total - minor, minor), total / 2)
    covered, with_alleles, twice = (
        np.bincount(owner, bases * is_counted, len(samples))
        for is_counted in (total >= 0, minor >= 0, major >= _TWO_COPIES)
    )
    for row in np.flatnonzero(with_alleles >= _FEWEST_BASES):
        samples[row].doubled = bool(2 * twice[row] > covered[row])


def by_ploidy(samples: list[Sample]) -> None:
    """For those whose alleles could not tell. The mean of a few altered arms is no ploidy."""
    for sample in (each for each in samples if Flag.ONLY_ALTERED_SEGMENTS not in each.flags):
        if sample.doubled is None and sample.ploidy is not None and not math.isnan(sample.ploidy):
            sample.doubled = bool(sample.ploidy > _DOUBLED_PLOIDY)
