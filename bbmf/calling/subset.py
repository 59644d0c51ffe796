"""`--where`: the samples that have given values, in the annotations or in their own files."""

import logging
from collections import Counter
from collections.abc import Sequence

from bbmf.base.errors import InputError
from bbmf.base.prose import counted
from bbmf.calling.sample_columns import MOST_LISTED, column_values
from bbmf.readers.clinical.sheet import Sheet
from bbmf.readers.samples import Sample
from bbmf.tables.cells import NumberReader
from bbmf.tables.messages import Notes, listing
from bbmf.tables.vocabulary import MISSING

logger = logging.getLogger(__name__)


def chosen_rows(
    samples: list[Sample], where: Sequence[str], sheets: list[Sheet], notes: Notes
) -> list[int]:
    """Those of the samples that meet every condition `COLUMN=VALUE[,VALUE]`."""
    kept = set(range(len(samples)))
    for condition in where:
        column, _, wanted = map(str.strip, condition.partition("="))
        if not column or not wanted.strip(", "):
            raise InputError(f"--where {condition} lacks a column or a value. Write Type=LGG,GBM.")
        values = column_values(samples, column, sheets, "--where")
        counts = Counter(value for each in values for value in each)
        chosen = _meant(wanted, counts, column)
        kept &= {row for row, each in enumerate(values) if each & chosen}
        unknown = (s.name for s, each in zip(samples, values, strict=True) if not each - {""})
        notes.add(f"Left out, as they have no {column} for --where", *unknown)
    if not kept:
        raise InputError(f"No sample has {listing(where)} at once. Leave out one --where.")
    logger.info(f"Kept {len(kept):,} of {counted(len(samples), 'sample')}, with {listing(where)}.")
    return sorted(kept)


def _meant(wanted: str, counts: Counter[str], column: str) -> set[str]:
    """The values as the table spells them: `2.0` for `2`, and `LGG` for `lgg`."""
    number, meant = NumberReader(), set()
    for text in [wanted] if wanted in counts else filter(None, map(str.strip, wanted.split(","))):
        found = {text} & set(counts) or {v for v in counts if v.casefold() == text.casefold()}
        if text.lower() in MISSING:
            found |= {value for value in counts if value.lower() in MISSING}
        elif not found and abs(number[text]) < float("inf"):
            found = {value for value in counts if number[value] == number[text]}
        if not found:
            existing = (f"{value or 'NA'} ({count:,})" for value, count in sorted(counts.items()))
            raise InputError(
                f"--where: no sample of the cohort has {column} {text!r}. "
                f"Choose from {listing(existing, MOST_LISTED)}."
            )
        meant |= found
    return meant
