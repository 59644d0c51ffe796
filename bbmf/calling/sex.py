"""Chromosome X, of which a man has half as many copies as a woman."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bbmf.dataset.genome import X_PROPER, Region, X
from bbmf.readers.samples import Sample
from bbmf.readers.segments import Segments


def germline_copies(
    samples: Sequence[Sample], sample: np.ndarray, chromosome: np.ndarray
) -> np.ndarray:
    """2, but 1 for a man's X, and NaN for an X of unknown sex. The arrays broadcast."""
    if not (chromosome == X).any():
        return np.full((1,) * chromosome.ndim, 2.0)
    return np.where(chromosome == X, np.array([each.x_copies for each in samples])[sample], 2)


def germline_table(samples: Sequence[Sample], loci: Sequence[Region]) -> np.ndarray:
    """As `germline_copies`, with a row for each sample and a column for each locus."""
    chromosome = np.array([[locus.chromosome for locus in loci]])
    return germline_copies(samples, np.arange(len(samples))[:, None], chromosome)


def locus_baselines(samples: Sequence[Sample], loci: Sequence[Region]) -> np.ndarray:
    baseline = np.array([[sample.baseline] for sample in samples], float)
    return baseline * germline_table(samples, loci) / 2


def x_scale(samples: Sequence[Sample], sample: np.ndarray, chromosome: np.ndarray) -> np.ndarray:
    """What puts the values of X on the autosomes' scale."""
    return np.where(chromosome == X, np.array([s.x_scale for s in samples])[sample], 1)


def with_scaled_x(segments: Segments) -> Segments:
    """It also notes the samples in which the caller's own word for nine tenths of X is normal."""
    samples, sample = segments.samples, segments.sample
    if segments.is_called_normal is not None:
        lengths = (segments.end - segments.start) * (segments.chromosome == X)
        votes = np.bincount(sample, np.where(segments.is_called_normal, lengths, -9 * lengths))
        for each, vote in zip(samples, votes.tolist(), strict=True):
            each.has_normal_x_call = vote > 0
    scale = x_scale(samples, sample, segments.chromosome)
    minor = None if segments.minor is None else segments.minor * scale
    return replace(segments, copy_number=segments.copy_number * scale, minor=minor)


def with_usable_x(segments: Segments, build: str) -> Segments:
    """Without the pseudoautosomal regions, and without X where the sex is not known."""
    on_x, (first, last) = segments.chromosome == X, X_PROPER[build]
    germline = germline_copies(segments.samples, segments.sample, segments.chromosome)
    return replace(
        segments,
        chromosome=np.where(np.isnan(germline), 0, segments.chromosome),
        start=np.where(on_x, np.maximum(segments.start, first), segments.start),
        end=np.where(on_x, np.minimum(segments.end, last), segments.end),
    )
