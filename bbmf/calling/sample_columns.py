"""A column that the user names: of the annotations, an arm table, a sample sheet or qc.tsv."""

import logging

import pandas as pd

from bbmf.base.errors import InputError
from bbmf.dataset.sample_names import match_samples
from bbmf.dataset.samples import sample_table
from bbmf.readers.clinical.sheet import Headings, Sheet
from bbmf.readers.samples import Sample
from bbmf.tables.messages import listing
from bbmf.tables.vocabulary import column_key

logger = logging.getLogger(__name__)

MOST_LISTED = 50


def headings_of(samples: list[Sample], sheets: list[Sheet]) -> list[str]:
    own = (heading for sample in samples for heading in sample.labels | sample.sheet_labels)
    return list(dict.fromkeys([*Headings(sheets).names, *own]))


def heading_like(column: str, headings: list[str]) -> str | None:
    alike = [heading for heading in headings if column_key(heading) == column_key(column)]
    return column if column in alike else next(iter(alike), None)


def column_values(
    samples: list[Sample], column: str, sheets: list[Sheet], option: str
) -> list[set[str]]:
    """Each sample's values. It has several if the annotations repeat its row."""
    headings = headings_of(samples, sheets)
    if (heading := heading_like(column, headings)) is None:
        raise InputError(
            f"{option}: there is no column {column!r} in the annotations, a sample sheet or a "
            f"table of arms. Choose from {listing(map(repr, filter(None, headings)), MOST_LISTED)}"
            f"{'' if sheets else ', or give a table with it to --annotations'}."
        )
    if not (holders := [sheet for sheet in sheets if heading in sheet.cells]):
        own = (sample.sheet_labels | sample.labels for sample in samples)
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
