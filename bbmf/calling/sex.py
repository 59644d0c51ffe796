"""Chromosome X, of which a man has half as many copies as a woman."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from bbmf.calling.events import Measures
from bbmf.dataset.genome import X_PROPER, Region, X
from bbmf.readers.samples import Flag, Sample
from bbmf.readers.segments import Segments
from bbmf.tables.messages import Notes

Group = tuple[str, str | None]  # a format and a sex

# Against the median arm, a man's X lies at a half and a woman's at 1.
_LIKE_A_WOMAN_FROM, _LIKE_A_MAN_UP_TO = 0.85, 0.6
_FEWEST_FOR_A_HABIT, _SHARE_FOR_A_HABIT = 5, 0.8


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
    """What puts the ratios of X on the autosomes' scale."""
    return np.where(chromosome == X, np.array([s.x_reference / 2 for s in samples])[sample], 1)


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


def single_x_references(samples: Sequence[Sample]) -> set[Group]:
    """The groups whose ratios are taken to one copy of X, as against a man's own normal cells.

    No file says so. It shows in the group's median X, which is twice as high as it should be.
    """
    return {
        group
        for group, members in _groups([sample for sample in samples if sample.has_ratios])
        if np.median([sample.x_level / sample.x_copies for sample in members]) > 0.75
    }


def check_x(
    samples: Sequence[Sample], measures: Measures, loci: Sequence[Region], notes: Notes
) -> None:
    """Flag each X that is like the other sex's, and blank those that would bring sex back in."""
    on_x = np.array([locus.chromosome == X for locus in loci])
    for sample in samples:
        if (sample.sex == "male" and sample.x_level >= _LIKE_A_WOMAN_FROM) or (
            sample.sex == "female" and sample.x_level <= _LIKE_A_MAN_UP_TO
        ):
            sample.flags.add(Flag.SEX_CONTRADICTED)
    doubted = set()
    for (format, sex), members in _groups(samples):
        contradicted = np.mean([Flag.SEX_CONTRADICTED in sample.flags for sample in members])
        if len(members) >= _FEWEST_FOR_A_HABIT and contradicted >= _SHARE_FOR_A_HABIT:
            doubted.add((format, sex))
            notes.add(
                "Nearly every X of one sex is like that of the other, so the sample sheet is wrong "
                "or the caller ignored sex. X is missing for",
                f"the {sex} samples in {format} files",
            )
    is_blank = np.array([not s.sex or (s.format, s.sex) in doubted for s in samples])
    for values in measures:
        values[np.ix_(is_blank, on_x)] = np.nan
    # A man's X has no second allele to lose.
    measures.share_loh[np.ix_(np.array([s.sex == "male" for s in samples]), on_x)] = np.nan
    notes.add(
        "No sex in a sample sheet, so X is missing for", *(s.name for s in samples if not s.sex)
    )
    notes.add(
        "X's ratios were taken as against one copy, since that puts most samples' X at their sex's",
        *(s.name for s in samples if s.has_ratios and s.x_reference == 1),
    )


def _groups(samples: Sequence[Sample]) -> Iterator[tuple[Group, list[Sample]]]:
    """Those of known sex whose X was measured."""
    measured = [sample for sample in samples if sample.sex and not np.isnan(sample.x_level)]
    for group in sorted({(sample.format, sample.sex or "") for sample in measured}):
        yield group, [sample for sample in measured if (sample.format, sample.sex) == group]
