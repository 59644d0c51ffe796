"""Any matrix of 0 and 1, TRUE and FALSE, or yes and no, with samples in rows."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bbmf.base import files
from bbmf.base.errors import InputError
from bbmf.dataset.calling_settings import CallingSettings
from bbmf.dataset.dataset import Dataset
from bbmf.dataset.features import KINDS, declared_as, feature_table, usual_name
from bbmf.dataset.files import RECORD, record_of
from bbmf.readers.samples import Sample, inherit, one_row_per_sample
from bbmf.readers.segments import has_coordinates
from bbmf.readers.unread import refuse_unread_formats
from bbmf.readers.wide import binary_share, read_sample_rows, require_distinct, sample_column
from bbmf.tables.cells import NumberReader
from bbmf.tables.layout import is_comment
from bbmf.tables.messages import printable
from bbmf.tables.table import Table, read_alone
from bbmf.tables.vocabulary import BINARY_WORDS, SAMPLE


@dataclass(frozen=True)
class Matrix:
    samples: list[Sample]
    features: pd.DataFrame
    values: np.ndarray
    calling: dict[str, Any] | None  # if it comes from `bbmf binarize`


def recognises(table: Table) -> bool:
    cells = [cell for row in table.first_rows or [table.header] for cell in row[1:200] or row]
    return binary_share(cells) >= 0.5


def read(table: Table, settings: CallingSettings) -> Matrix:
    if _lacks_header(table):
        _number_the_columns(table)
    names = sample_column(table, settings)
    # Beside a column of names, a first column without a name holds R's or pandas' row numbers.
    columns = [
        column
        for column, name in enumerate(table.header)
        if column != names and (name or (column > 0 and any(table.first_cells(column))))
    ]
    record = record_of(table.path, table.sha256)
    features = record.features if record else _features(table, columns)
    calling = record.provenance["calling"] if record else None
    if settings.events in KINDS and not (calling and calling["events"]):
        features = declared_as(features, settings.events)
    readers = dict.fromkeys(columns, NumberReader(BINARY_WORDS))
    samples, cells = read_sample_rows(table, settings, readers)
    is_bad = (cells != 0) & (cells != 1) & ~np.isnan(cells)
    cure = "Give 0, 1 or NA. To have copy numbers called, give `bbmf run` segments or arms."
    table.flag_any(is_bad, columns, f"which is neither 0 nor 1. {cure}")
    if record and record.qc is not None:
        inherit(samples, record.qc)
    return Matrix(samples, features, cells.T, calling)


def _features(table: Table, columns: list[int]) -> pd.DataFrame:
    names = [usual_name(table.header[column]) for column in columns]
    require_distinct(table, names, "feature")
    if table.path.name == "matrix.tsv" and table.path.with_name(RECORD).exists():
        remark = f"Changed since the {RECORD} beside it was written, so that was not used"
        table.notes.add(remark, table.path.name)
    return feature_table(names)


def read_dataset(path: Path) -> Dataset:
    """A matrix, with the tables and the record that calling left beside it, if it did."""
    checksum = files.sha256(path) if path.is_file() else ""
    if record := record_of(path, checksum):
        return Dataset(files.read_table(path), record.features, record.qc, record.provenance)
    matrix, checksum = read_alone(path, lambda table: (matrix_frame(table), table.sha256))
    return Dataset(matrix, provenance={"inputs": {printable(path.name): checksum}})


def matrix_frame(table: Table) -> pd.DataFrame:
    refuse_unread_formats(table, CallingSettings())
    if has_coordinates(table, CallingSettings()) and not recognises(table):
        raise InputError(
            f"{table.path}: this is a list of segments or variants, not a 0/1 matrix with a row "
            "for each sample. `bbmf binarize` and `bbmf run` make one from segments."
        )
    matrix = read(table, CallingSettings())
    one_row_per_sample(matrix.samples, table.problems, table.notes)
    index = pd.Index([sample.name for sample in matrix.samples], name="sample")
    return pd.DataFrame(matrix.values, index, matrix.features.index, copy=False)


def _lacks_header(table: Table) -> bool:
    first, *rest = table.header
    if not first or table.keys[0] in SAMPLE:
        return False
    cells = rest or [first]
    # Features may be named Y, N or T, or 0 and 1, but never twice the same.
    is_data = len(set(cells)) < len(cells) or all(cell in ("0", "1", "NA") for cell in cells)
    return binary_share(cells) == 1 and any(cells) and is_data


def _number_the_columns(table: Table) -> None:
    if not all(map(is_comment, table.preamble)):
        raise InputError(
            f"{table.place(table.header_line)}: no line above this row names all of its "
            f"{len(table.header)} columns. Complete the header."
        )
    has_names = binary_share([table.header[0], *table.first_cells(0)]) < 1
    numbers = [str(number + 1) for number in range(len(table.header) - has_names)]
    table.treat_header_as_row(["sample"] * has_names + numbers)
    table.notes.add("No header, so the features are numbered", table.path.name)
