"""`--where`: the samples that have given values, in the annotations or in their own files."""

import logging
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from bbmf.base.errors import InputError
from bbmf.base.prose import counted
from bbmf.dataset.sample_names import match_samples
from bbmf.dataset.samples import sample_table
from bbmf.readers.clinical.sheet import Headings, Sheet
from bbmf.readers.samples import Sample
from bbmf.tables.cells import NumberReader
from bbmf.tables.messages import Notes, listing
from bbmf.tables.vocabulary import MISSING, column_key

logger = logging.getLogger(__name__)

_MOST_LISTED = 50


def chosen_rows(
    samples: list[Sample], where: Sequence[str], annotations: Sequence[Path], notes: Notes
) -> list[int]:
    """Those of the samples that meet every condition `COLUMN=VALUE[,VALUE]`."""
    sheets = [Sheet(path) for path in annotations]
    kept = set(range(len(samples)))
    for condition in where:
        column, _, wanted = map(str.strip, condition.partition("="))
        if not column or not wanted.strip(", "):
            raise InputError(f"--where {condition} lacks a column or a value. Write Type=LGG,GBM.")
        values = _values(samples, column, sheets)
        counts = Counter(value for each in values for value in each)
        chosen = _meant(wanted, counts, column)
        kept &= {row for row, each in enumerate(values) if each & chosen}
        unknown = (s.name for s, each in zip(samples, values, strict=True) if not each - {""})
        notes.add(f"Left out, as they have no {column} for --where", *unknown)
    if not kept:
        raise InputError(f"No sample has {listing(where)} at once. Leave out one --where.")
    logger.info(f"Kept {len(kept):,} of {counted(len(samples), 'sample')}, with {listing(where)}.")
    return sorted(kept)


def _values(samples: list[Sample], column: str, sheets: list[Sheet]) -> list[set[str]]:
    """Each sample's values. It has several if the annotations repeat its row."""
    own = [sample.labels | sample.sheet_labels for sample in samples]
    headings = list(
        dict.fromkeys([*Headings(sheets).names, *(heading for labels in own for heading in labels)])
    )
    alike = [heading for heading in headings if column_key(heading) == column_key(column)]
    if not alike:
        cure = f"Choose from {listing(map(repr, filter(None, headings)), _MOST_LISTED)}."
        raise InputError(
            f"--where: there is no column {column!r} in the annotations, a sample sheet or a "
            f"table of arms. {cure if headings else 'Give a table with it to --annotations.'}"
        )
    heading = column if column in alike else alike[0]
    if not (holders := [sheet for sheet in sheets if heading in sheet.cells]):
        return [{labels[heading]} if heading in labels else set() for labels in own]
    names = pd.Index([sample.name for sample in samples])
    patients = pd.DataFrame({"patient": [sample.patient for sample in samples]}, names)
    values: dict[str, set[str]] = {name: set() for name in names}
    for sheet in holders:
        table = sheet.cells.loc[:, ~sheet.cells.columns.duplicated()]
        matches = match_samples(sample_table(names, patients), table, sheet.name)
        for remark in matches.remarks():
            logger.info(remark)
        by_name = table[heading].groupby(table[matches.column]).agg(set)
        for name, theirs in matches.pairs["name"].items():
            values[name] |= by_name[theirs]
    return list(values.values())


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
                f"Choose from {listing(existing, _MOST_LISTED)}."
            )
        meant |= found
    return meant
