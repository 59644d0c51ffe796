"""After any reader: refuse what no tumour can be, and flag what is merely odd."""

from itertools import compress

import numpy as np

from bbmf.calling.events import ACROCENTRIC
from bbmf.calling.overlaps import Track, autosomal_bases
from bbmf.dataset.calling_settings import DEFAULT_THRESHOLDS
from bbmf.dataset.genome import ARMS
from bbmf.readers.samples import Flag, Sample
from bbmf.readers.segments import Segments
from bbmf.readers.value_columns import SideTable
from bbmf.tables.messages import listing
from bbmf.tables.table import Table

_NO_COPIES, _ODD_COPIES, _IMPOSSIBLE_COPIES = 0.01, 20, 60  # of a whole arm
_MOST_ARMS_MISSING = 0.25
_HALF_A_GENOME = 1.5e9  # more than the slight gains that a list of altered segments may hold
_NEARLY_ALL = 0.9
_FEWEST_ARMS_TO_JUDGE = 20
_LOSS, _GAIN = DEFAULT_THRESHOLDS["diploid"]


def flag(samples: list[Sample], is_found: np.ndarray, finding: Flag) -> None:
    for sample in compress(samples, is_found.tolist()):
        sample.flags.add(finding)


def flag_missing_arms(samples: list[Sample], arm_values: np.ndarray, finding: Flag) -> None:
    missing = np.isnan(np.delete(arm_values, ACROCENTRIC, axis=1)).mean(axis=1)
    flag(samples, missing > _MOST_ARMS_MISSING, finding)


def flag_arms(samples: list[Sample], copy_number: np.ndarray, share_covered: np.ndarray) -> None:
    known = np.isfinite(copy_number).sum(axis=1)
    most = np.where(known >= _FEWEST_ARMS_TO_JUDGE, _NEARLY_ALL * known, np.inf)
    is_relative = np.array([Flag.UNCORRECTED_RATIOS in sample.flags for sample in samples])
    is_high = is_relative & ((copy_number > _GAIN).sum(axis=1) >= most)
    flag(samples, is_high | ((copy_number < _LOSS).sum(axis=1) >= most), Flag.OFF_CENTRE)
    # An amplicon can be all that is covered of its arm.
    at_least = np.nan_to_num(copy_number * share_covered)
    # Normal cells keep a measured ratio above 0, so such a log ratio is a placeholder.
    is_gone = is_relative[:, None] & (copy_number < _NO_COPIES) & (share_covered > 0.5)
    flag(samples, ((at_least > _ODD_COPIES) | is_gone).any(axis=1), Flag.ODD_COPIES)
    for row in np.flatnonzero(at_least.max(axis=1) > _IMPOSSIBLE_COPIES):
        arm = at_least[row].argmax()
        samples[row].impossible_arm = f"{copy_number[row, arm]:,.0f} copies of {ARMS[arm]}"


def refuse_impossible_arms(samples: list[Sample], table: Table) -> None:
    if found := [f"{s.name!r} has {s.impossible_arm}" for s in samples if s.impossible_arm]:
        table.problems.append(
            f"{table.path}: {listing(found, 3)}, which no tumour has. Check that the values are "
            "copy numbers or ratios, and their --scale and purity. Write NA for a missing one."
        )


def flag_if_only_altered(segments: Segments, track: Track) -> None:
    """For such a sample, the advice to lower --min-coverage would make false events."""
    is_normal = (segments.copy_number >= _LOSS) & (segments.copy_number <= _GAIN)
    for sample, share in zip(segments.samples, _shares(segments, track, is_normal), strict=True):
        if share < 0.25 and Flag.POORLY_COVERED in sample.flags:
            sample.flags ^= {Flag.POORLY_COVERED, Flag.ONLY_ALTERED_SEGMENTS}
        if Flag.NO_BASELINE in sample.flags:
            sample.flags.discard(Flag.POORLY_COVERED)


def refuse_allele_fractions(segments: Segments, track: Track, table: Table) -> None:
    """Log ratios scatter around 0. Allele fractions lie from 0 to 0.5, mostly near the top."""
    if not segments.is_relative or track.bases(len(segments.samples)).max() < _HALF_A_GENOME:
        return
    values = segments.copy_number[track.row]
    if values.min() < 2 or values.max() > 2 * 2**0.5001:
        return
    if np.nanmean(_shares(segments, track, segments.copy_number > 2 * 2**0.1)) > 0.6:
        raise SideTable(
            f"{table.path}: all values lie between 0 and 0.5, so they are allele fractions and not "
            "log ratios. Give the caller's copy ratios: for GATK, the .cr.seg, .cr.igv.seg or "
            ".modelFinal.seg file."
        )


def _shares(segments: Segments, track: Track, is_chosen: np.ndarray) -> np.ndarray:
    """Of each sample's covered bases, in the chosen rows."""
    bases, count = autosomal_bases(segments, track), len(segments.samples)
    chosen, covered = (np.bincount(segments.sample, b, count) for b in (bases * is_chosen, bases))
    return chosen / np.where(covered > 0, covered, np.nan)
