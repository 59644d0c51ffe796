"""The two tables that are the atlas. docs/atlas.md describes their columns."""

from functools import cache
from pathlib import Path

import pandas as pd

FOLDER = Path(__file__).parent
ENTRIES, BY_CANCER = "entries.tsv", "by_cancer.tsv"


def entries() -> pd.DataFrame:
    """The atlas: a row for each named factor, with its core, its cancers and a description."""
    return read(ENTRIES).set_index("entry")


def by_cancer() -> pd.DataFrame:
    """A row for each entry and each cancer that shows it."""
    return read(BY_CANCER).copy()


def effects(rows: pd.DataFrame) -> pd.Series:
    """For each entry in these rows of `by_cancer`, its z / √patients in each cohort that has it."""
    lists = rows.groupby("entry", sort=False)["effects"].agg(" ".join)
    return lists.astype(object).map(lambda numbers: list(map(float, numbers.split())))


def version() -> int:
    return int(read(ENTRIES)["version"].iloc[0])


@cache
def read(name: str) -> pd.DataFrame:
    text = dict.fromkeys(["effects", "fingerprint"], str)
    return pd.read_csv(FOLDER / name, sep="\t", keep_default_na=False, dtype=text)
