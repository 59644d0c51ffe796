"""A binarized cohort, and its folder."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

import pandas as pd

from bbmf.base import files
from bbmf.base.errors import InputError
from bbmf.copynumber.cohort_files import FILES, RECORD, TABLES, write_numbers
from bbmf.model.features import features_as_called
from bbmf.model.problem import Problem

_QC_TEXT = ("sample", "format", "patient", "skipped_contigs", "warnings")


@dataclass(frozen=True, kw_only=True, eq=False)
class Cohort:
    """Every table has a row for each sample. Of a plain 0/1 matrix, only `matrix` has columns."""

    FILES: ClassVar[tuple[str, ...]] = FILES

    copy_number: pd.DataFrame
    calls: pd.DataFrame
    matrix: pd.DataFrame
    share_gained: pd.DataFrame
    share_lost: pd.DataFrame
    share_covered: pd.DataFrame
    qc: pd.DataFrame
    warnings: list[str]
    provenance: dict[str, Any]  # "calling": the settings; "inputs": each file's checksum
    sources: tuple[Path, ...] = ()

    def save(self, folder: Path | str) -> None:
        """The record goes last, and its checksum ties it to the matrix that it describes."""
        folder = Path(folder)
        for path in filter(Path.exists, (folder / name for name in FILES)):
            if any(source.exists() and path.samefile(source) for source in self.sources):
                raise InputError(
                    f"{path} is an input and would be overwritten. Choose another --out."
                )
        tables = [getattr(self, name) for name in TABLES]
        with ThreadPoolExecutor(2) as pool:  # one table is formatted while another reaches the disk
            list(pool.map(write_numbers, tables, [folder / f"{name}.tsv" for name in TABLES]))
        files.write_table(self.qc, folder / "qc.tsv")
        checksum = files.sha256(folder / "matrix.tsv")
        record = {**self.provenance, "warnings": self.warnings, "matrix_sha256": checksum}
        files.write_json(record, folder / RECORD)

    @classmethod
    def load(cls, folder: Path | str) -> "Cohort":
        folder = Path(folder)
        try:
            record = files.read_json(folder / RECORD)
            tables = {
                name: files.read_table(folder / f"{name}.tsv").astype(float) for name in TABLES
            }
            provenance = {key: record[key] for key in ("calling", "inputs")}
            return cls(
                **tables,
                qc=_read_qc(folder / "qc.tsv"),
                warnings=record["warnings"],
                provenance=provenance,
            )
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise InputError(
                f"{folder} is not a whole output of `bbmf binarize` ({error}). Run that again."
            ) from error


def matrix_problem(matrix: pd.DataFrame, path: Path | str) -> Problem:
    """The matrix that was read from `path`, with the tables that calling left beside it."""
    calling = matrix_provenance(path).get("calling")
    qc = Path(path).with_name("qc.tsv")
    samples = _read_qc(qc) if calling and qc.exists() else None
    return Problem(matrix, features_as_called(matrix.columns, calling), samples)


def matrix_provenance(path: Path | str) -> dict[str, Any]:
    """How a matrix was called, if its record lies beside it; else just its checksum."""
    path = Path(path)
    checksum = files.sha256(path)
    try:
        record = files.read_json(path.with_name(RECORD))
        if record["matrix_sha256"] == checksum:
            return {"calling": record["calling"], "inputs": record["inputs"]}
    except (OSError, ValueError, KeyError, TypeError):
        pass  # a matrix needs no record
    return {"inputs": {path.name: checksum}}


def _read_qc(path: Path) -> pd.DataFrame:
    text = pd.read_csv(path, sep="\t", dtype=str, na_filter=False)
    qc = text.apply(
        lambda column: column if column.name in _QC_TEXT else pd.to_numeric(column, errors="coerce")
    )
    qc["patient"] = qc["patient"].mask(qc["patient"] == "NA")
    return qc.set_index("sample")
