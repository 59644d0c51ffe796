"""A binarized cohort, and its folder."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from bbmf.base import files
from bbmf.base.errors import InputError
from bbmf.dataset.dataset import Dataset
from bbmf.dataset.files import (
    FILES,
    RECORD,
    TABLES,
    as_json,
    read_record,
)


@dataclass(frozen=True, kw_only=True, eq=False)
class Cohort:
    """Every table has a row for each sample. Of a plain 0/1 matrix, only `matrix` has columns."""

    copy_number: pd.DataFrame
    calls: pd.DataFrame
    matrix: pd.DataFrame
    share_gained: pd.DataFrame
    share_lost: pd.DataFrame
    share_covered: pd.DataFrame
    qc: pd.DataFrame
    features: pd.DataFrame  # a row for each column of `matrix`
    warnings: list[str]
    provenance: dict[str, Any]  # "calling": the settings; "inputs": checksums; any "where"
    sources: tuple[Path, ...] = ()

    @cached_property
    def dataset(self) -> Dataset:
        return Dataset(self.matrix, self.features, self.qc, self.provenance)

    def save(self, folder: Path | str) -> None:
        """The record goes last, and its checksum ties it to the matrix that it describes."""
        folder = Path(folder)
        for path in filter(Path.exists, (folder / name for name in FILES)):
            if any(source.exists() and path.samefile(source) for source in self.sources):
                raise InputError(
                    f"{path} is an input and would be overwritten. Choose another --out."
                )
        for name in TABLES:
            table = getattr(self, name).rename_axis("sample")
            files.write_table(table, folder / f"{name}.tsv", number=_exactly)
        files.write_table(self.qc, folder / "qc.tsv")
        checksum = files.sha256(folder / "matrix.tsv")
        record = {**self.provenance, "warnings": self.warnings, "matrix_sha256": checksum}
        files.write_json(record | {"features": as_json(self.features)}, folder / RECORD)

    @classmethod
    def load(cls, folder: Path | str) -> "Cohort":
        folder = Path(folder)
        try:
            record = files.read_json(folder / RECORD)
            tables = {
                name: files.read_table(folder / f"{name}.tsv").astype(float) for name in TABLES
            }
            provenance, features, qc = read_record(record, folder / "matrix.tsv")
            if qc is None:
                raise FileNotFoundError("it has no qc.tsv")
            return cls(
                **tables,
                qc=qc,
                features=features,
                warnings=record["warnings"],
                provenance=provenance,
            )
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise InputError(
                f"{folder} is not a whole output of `bbmf binarize` ({error}). Run that again."
            ) from error


def _exactly(number: float) -> str:
    """With all nine decimals that a call can rest on."""
    return f"{number + 0.0:.9f}".rstrip("0").rstrip(".")
