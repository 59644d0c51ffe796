"""A binarized cohort, and its folder."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from bbmf.base import files
from bbmf.dataset.dataset import Dataset
from bbmf.dataset.files import (
    RECORD,
    TABLES,
    as_json,
    read_record,
)
from bbmf.dataset.peaks import peak_table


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
    provenance: dict[str, Any]  # "calling": the settings; "inputs": checksums; "where"; "strata"
    sources: tuple[Path, ...] = ()

    @cached_property
    def dataset(self) -> Dataset:
        return Dataset(self.matrix, self.features, self.qc, self.provenance)

    @cached_property
    def peaks(self) -> pd.DataFrame:
        """A row for each focal peak among the features."""
        return peak_table(self.provenance.get("calling"), self.matrix)

    def save(self, folder: Path | str) -> None:
        """The record goes last, and its checksum ties it to the matrix that it describes."""
        folder = Path(folder)
        for name in TABLES:
            table = getattr(self, name).rename_axis("sample")
            files.write_table(table, folder / f"{name}.tsv", number=_exactly)
        files.write_table(self.qc, folder / "qc.tsv")
        files.write_table(self.peaks, folder / "peaks.tsv")
        checksum = files.sha256(folder / "matrix.tsv")
        record = {**self.provenance, "warnings": self.warnings, "matrix_sha256": checksum}
        files.write_json(record | {"features": as_json(self.features)}, folder / RECORD)

    @classmethod
    def load(cls, folder: Path | str) -> "Cohort":
        folder = Path(folder)
        record = files.read_json(folder / RECORD)
        tables = {name: files.read_table(folder / f"{name}.tsv").astype(float) for name in TABLES}
        provenance, features, qc = read_record(record, folder / "matrix.tsv")
        return cls(
            **tables, qc=qc, features=features, warnings=record["warnings"], provenance=provenance
        )


def _exactly(number: float) -> str:
    """With all nine decimals that a call can rest on."""
    return f"{number + 0.0:.9f}".rstrip("0").rstrip(".")
