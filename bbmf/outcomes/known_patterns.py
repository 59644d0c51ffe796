"""The carriers of the atlas's entries against annotations and survival.

They are plain calls, so each entry has one draw, and its tests leave out its undetermined samples.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from bbmf.atlas.presence import Presence
from bbmf.base.errors import InputError
from bbmf.base.prose import listed
from bbmf.outcomes import logistic
from bbmf.outcomes.hazards import RATIO_COLUMNS, Hazards
from bbmf.readers.clinical.annotations import Annotations
from bbmf.tables.messages import Notes


def calls(atlas: Presence | None, samples: pd.Index) -> pd.DataFrame:
    """A row for each of these samples, and a column for each entry that is present."""
    if atlas is None:
        return pd.DataFrame(index=samples)
    if not isinstance(atlas, Presence):
        raise InputError(f"`atlas` is {atlas!r}. Give the result of `bbmf.atlas.find`.")
    if len(strangers := samples.difference(atlas.carriers.index)):
        raise InputError(
            f"`atlas` was tested without the samples {listed(strangers, 3)}. Give the result of "
            "`bbmf.atlas.find` for this fit's own cohort."
        )
    return atlas.carriers.loc[samples]


def odds(entries: pd.DataFrame, read: Annotations, notes: Notes) -> pd.DataFrame:
    values, tables = read.values.loc[entries.index], []
    for carriers, known in _each(entries):
        # The factors' tests have said which annotations cannot be tested.
        found = logistic.odds_ratios(carriers, values[known], read.compared, read.adjust, Notes())
        tables += [found] * (len(found) > 0)
        notes.add("Too few samples for any odds ratio of", *carriers.keys() - {*found["factor"]})
    return pd.concat(tables) if tables else pd.DataFrame(columns=logistic.COLUMNS)


def hazards(
    entries: pd.DataFrame, outcome: pd.DataFrame, covariates: pd.DataFrame, notes: Notes
) -> pd.DataFrame:
    rows = []
    for carriers, known in _each(entries):
        found = Hazards(carriers, outcome[known], covariates[known]).singly()
        rows += found.to_numpy().tolist()
        notes.add(
            "No hazard ratio, as too few samples differ", *carriers.keys() - {*found["factor"]}
        )
    return pd.DataFrame(rows, columns=RATIO_COLUMNS)


def _each(entries: pd.DataFrame) -> Iterator[tuple[dict[str, np.ndarray], np.ndarray]]:
    """Each entry's one draw under its name, and the samples that it is of."""
    for entry, own in entries.items():
        yield {str(entry): own.dropna().to_numpy()[None] == 1}, own.notna().to_numpy()
