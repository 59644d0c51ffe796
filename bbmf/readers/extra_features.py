"""Extra binary features, such as mutations and translocations, joined by sample name."""

from pathlib import Path

import pandas as pd

from bbmf.readers.formats.matrix import matrix_frame
from bbmf.readers.sources import Sources
from bbmf.tables.messages import Notes, Problems, listing
from bbmf.tables.table import Table


def read_features(sources: Sources) -> dict[Path, pd.DataFrame]:
    features = {}
    for path in sources.settings.features:
        with sources.problems.catching(path):
            table = Table(path, sources.problems)
            features[path] = matrix_frame(table)
            sources.accept(table)
    return features


def add_features(
    matrix: pd.DataFrame, features: dict[Path, pd.DataFrame], notes: Notes
) -> pd.DataFrame:
    """A sample that a table does not list is missing for its features, not free of them."""
    problems = Problems()
    for path, table in features.items():
        absent = matrix.index.difference(table.index, sort=False)
        if len(absent) == len(matrix):
            problems.append(
                f"{path}: none of its samples ({listing(table.index, 3)}) is in the cohort "
                f"({listing(matrix.index, 3)}). Use the same names, with samples in rows."
            )
        if len(clashes := table.columns.intersection(matrix.columns)):
            problems.append(f"{path}: the matrix has {listing(clashes)} already. Rename them.")
        notes.add(f"Not in {path.name}, so its features are missing for", *absent)
        notes.add(
            f"In {path.name} but not in the cohort",
            *table.index.difference(matrix.index, sort=False),
        )
        matrix = pd.concat([matrix, table.reindex(matrix.index)], axis=1)
    problems.stop_if_any()
    return matrix
