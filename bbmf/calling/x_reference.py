"""What is typical of a sex in a cohort is never an event.

Callers measure X against one copy or two, against a patient's own cells or a pool of women, or not
at all, and no file says which. So the samples of one format and sex show where their normal X lies.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from bbmf.calling.events import Measures
from bbmf.dataset.calling_settings import CallingSettings
from bbmf.dataset.genome import Region, X
from bbmf.readers.samples import Flag, Sample
from bbmf.tables.messages import Notes

# For each group, what its values of X are multiplied by, or None if X cannot be judged there.
Reference = Mapping[str, float | None]

_FEWEST_TO_JUDGE = 3
# This share of a group must be normal on any scale but the plain one.
_AGREEING = 2 / 3
# No caller puts a normal X lower, so it is the sheet that is wrong, or the tumours that lost it.
_LOWEST_NORMAL = 0.75
# In copies on a diploid scale, where a man has 1 and a woman 2.
_LIKE_A_WOMAN_FROM, _LIKE_A_MAN_UP_TO = 1.7, 1.2


def group_of(sample: Sample) -> str:
    return f"the {sample.sex} samples in {sample.format} files{' of ratios' * sample.has_ratios}"


def x_reference(
    samples: Sequence[Sample], settings: CallingSettings, saved: Reference
) -> Reference:
    """From samples that were read as they stand. A fit's `saved` one serves while it suits them."""
    groups = defaultdict(list)
    for sample in samples:
        if sample.sex and not np.isnan(sample.x_levels).all():
            groups[group_of(sample)].append(sample)
    return {
        group: _scale(members, settings, saved.get(group))
        for group, members in sorted(groups.items())
    }


def _scale(members: list[Sample], settings: CallingSettings, saved: float | None) -> float | None:
    first, levels = members[0], np.array([sample.x_levels for sample in members])
    levels = levels[:, ~np.isnan(levels).all(axis=0)]
    loss, gain = (threshold - 2 for threshold in settings.thresholds)

    def is_normal(values: np.ndarray, margin: float = 1) -> np.ndarray:
        departures = (values - first.x_copies).round(6)
        return (departures >= margin * loss) & (departures <= margin * gain)

    # Each arm's two middle samples. Of an even split, neither half is typical.
    middles = np.array([np.nanquantile(levels, 0.5, 0, method=end) for end in ("lower", "higher")])
    if len(members) < _FEWEST_TO_JUDGE:
        # Whole copies are taken as given, unless they are what a caller that ignores sex gives.
        is_odd = first.has_ratios or is_normal(middles / 2).any() or not middles.any()
        return saved or (1 if is_normal(middles).any() or not is_odd else None)
    if saved and is_normal(middles * saved).all():
        return saved
    if is_normal(middles, 0.5).all():
        return 1
    typical = float(np.median(middles))
    if typical >= _LOWEST_NORMAL * first.x_copies and first.format != "arm-calls":
        scale = 0.5 if is_normal(middles / 2, 0.5).all() else round(first.x_copies / typical, 4)
        agreeing = is_normal(levels * scale).sum(axis=0) / np.isfinite(levels).sum(axis=0)
        if (agreeing >= _AGREEING).all():
            return scale
    return 1 if is_normal(middles).all() else None


def apply_to_calls(
    samples: Sequence[Sample],
    measures: Measures,
    loci: Sequence[Region],
    reference: Reference,
    notes: Notes,
) -> None:
    """Blank each X that cannot be judged, and flag those that are like the other sex's."""
    on_x = np.array([locus.chromosome == X for locus in loci])
    for row, sample in enumerate(samples):
        scale, doubt = reference.get(group_of(sample), 1), ""
        if not sample.sex:
            doubt = "No sex in a sample sheet"
        elif scale is None:
            doubt = (
                f"It is not clear where a normal X lies in {group_of(sample)}: they are too few, "
                "or the sheet is wrong, or the caller ignored sex"
            )
        elif sample.has_normal_x_call and np.abs(measures.calls[row, on_x]).sum() > 0:
            doubt = "The caller calls X normal, though its copies are not those of the sex"
        if doubt:
            notes.add(f"{doubt}, so X is missing for", sample.name)
            for values in measures:
                values[row, on_x] = np.nan
            continue
        if scale != 1:
            remark = (
                f"X was multiplied by {scale:.2g}, so that most are normal, in {group_of(sample)}"
            )
            notes.add(remark, sample.name)
        level = (np.fmin(*sample.x_levels) + np.fmax(*sample.x_levels)) / 2
        if level >= _LIKE_A_WOMAN_FROM if sample.sex == "male" else level <= _LIKE_A_MAN_UP_TO:
            sample.flags.add(Flag.SEX_CONTRADICTED)
        if sample.sex == "male":  # his X has no second allele to lose
            measures.share_loh[row, on_x] = np.nan
