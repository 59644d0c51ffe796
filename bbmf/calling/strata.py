"""`--strata`: each sample's stratum, and a warning where a cohort seems to need them."""

import logging
from collections.abc import Sequence

from bbmf.base.errors import InputError
from bbmf.base.prose import counted
from bbmf.calling.sample_columns import column_values, heading_like, headings_of
from bbmf.dataset.strata import NO_VALUE, mixed_groups, stratum_names, type_warnings
from bbmf.readers.clinical.sheet import Sheet
from bbmf.readers.samples import Sample
from bbmf.tables.messages import Notes, listing
from bbmf.tables.vocabulary import MISSING

logger = logging.getLogger(__name__)

_CURES = {
    "doubled": "no sample's file has alleles or a ploidy. Give each ploidy in a sample sheet.",
    "stratum": "no sample has one. Add a sample sheet with the columns sample and stratum.",
}


def stratify(
    samples: list[Sample],
    asked: Sequence[str],
    usual: Sequence[str],
    sheets: list[Sheet],
    notes: Notes,
) -> tuple[list[str], list[str]]:
    """The columns that make the strata, and each sample's stratum, or an empty name.

    Unless some are `asked` for, a matrix keeps its own, and new samples take the `usual` ones of
    their fit, from the sheet's `stratum` or the same columns.
    """
    headings = headings_of(samples, sheets)
    if not asked and any(each.is_stratified or (usual and each.stratum) for each in samples):
        return list(usual) or ["stratum"], [sample.stratum or NO_VALUE for sample in samples]
    if not asked and all(heading_like(column, headings) for column in usual):
        asked = usual
    if not asked:
        idle = (sample.name for sample in samples if sample.stratum)
        notes.add(
            "The sample sheet's stratum is used only with `--strata stratum`. It has one for", *idle
        )
        return [], [""] * len(samples)
    columns = dict(_column(samples, text, headings, sheets) for text in asked)
    names, lacking = stratum_names(columns)
    notes.add(
        f"No value for --strata, so taken as `{NO_VALUE}`",
        *(samples[row].name for row in lacking),
    )
    logger.info(f"Strata by {listing(columns)}: {listing(sorted(set(names)))}.")
    return list(columns), names


def warn_of_mixtures(samples: list[Sample], strata: list[str], notes: Notes) -> None:
    notes.add(
        "Callers are mixed, so a factor may reflect the caller and not the tumour. "
        "`--strata format` finds what goes together within each",
        *mixed_groups((sample.format for sample in samples), strata),
    )
    headings = dict.fromkeys(heading for sample in samples for heading in sample.labels)
    columns = {name: [sample.labels.get(name) for sample in samples] for name in headings}
    for heading, groups in type_warnings(columns, strata):
        notes.add(heading, *groups)


def _column(
    samples: list[Sample], text: str, headings: list[str], sheets: list[Sheet]
) -> tuple[str, list[str]]:
    """`COLUMN`, or `COLUMN=VALUE` to give every sample that value."""
    column, _, value = map(str.strip, text.partition("="))
    if value and not heading_like(text, headings):
        return column, [value] * len(samples)
    if text in _CURES and not heading_like(text, headings):
        raise InputError(f"--strata {text}: {_CURES[text]}")
    values = [
        sorted(value for value in each if value.lower() not in MISSING)
        for each in column_values(samples, text, sheets, "--strata")
    ]
    for sample, each in zip(samples, values, strict=True):
        if len(each) > 1:
            raise InputError(
                f"--strata: the annotations give {sample.name!r} {counted(len(each), 'value')} of "
                f"{text} ({listing(each)}). Keep one row for it, or name samples, not patients."
            )
    return heading_like(text, headings) or text, ["".join(each) for each in values]
