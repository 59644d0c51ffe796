"""The files that `bbmf binarize` writes, and what they record of the matrix among them."""

from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from bbmf.base import files
from bbmf.dataset.features import COLUMNS, features_as_called

TABLES = ("copy_number", "calls", "matrix", "share_gained", "share_lost", "share_covered")
RECORD = "calling.json"
_NOT_ALWAYS_THERE = ("where", "strata", "already_called")
FILES = (*(f"{name}.tsv" for name in (*TABLES, "qc", "peaks")), RECORD)

# Those of them that make up the dataset, the matrix first.
DATASET_FILES = ("matrix.tsv", "qc.tsv", RECORD)
_QC_TEXT = ("sample", "format", "patient", "sex", "skipped_contigs", "warnings", "stratum")


class Record(NamedTuple):
    """How a matrix was called, and what its columns and rows are."""

    provenance: dict[str, Any]
    features: pd.DataFrame
    qc: pd.DataFrame | None


def record_of(matrix: Path, checksum: str) -> Record | None:
    """The record beside a matrix, if it is that of a matrix with this checksum."""
    try:
        record = files.read_json(matrix.with_name(RECORD))
        return read_record(record, matrix) if record["matrix_sha256"] == checksum else None
    except (OSError, ValueError, KeyError, TypeError):
        return None  # a matrix needs no record


def read_record(record: dict[str, Any], matrix: Path) -> Record:
    path = matrix.with_name("qc.tsv")
    qc = _read_qc(path) if path.exists() else None
    calling = record["calling"]
    if "features" in record:
        columns = record["features"]
        features = pd.DataFrame(columns, columns["name"], COLUMNS)
        features = features.astype({"start": float, "end": float})
    else:  # the first release wrote no table, and `gain` as the events of any plain matrix
        if qc is not None and (qc["format"] == "matrix").all():
            calling = calling | {"events": None, "format": "matrix"}
        features = features_as_called(files.read_table(matrix).columns, calling)
    chosen = {key: own for key, own in record.items() if key in _NOT_ALWAYS_THERE}
    return Record({"calling": calling, "inputs": record["inputs"], **chosen}, features, qc)


def as_json(features: pd.DataFrame) -> dict[str, list[Any]]:
    table = features.reset_index(names="name").astype({"start": "Int64", "end": "Int64"})
    return {str(name): values for name, values in table.to_dict("list").items()}


def _read_qc(path: Path) -> pd.DataFrame:
    text = pd.read_csv(path, sep="\t", dtype=str, na_filter=False)
    qc = text.apply(
        lambda column: column if column.name in _QC_TEXT else pd.to_numeric(column, errors="coerce")
    )
    for name in qc.columns.intersection(["patient", "sex"]):
        qc[name] = qc[name].mask(qc[name] == "NA")
    if "doubled" in qc:
        qc["doubled"] = text["doubled"].str.lower().map({"true": 1, "false": 0}).astype("boolean")
    return qc.set_index("sample")
