"""What the atlas is built from, as config/atlas.yaml gives it. It imports nothing heavy."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from bbmf.base.errors import InputError
from bbmf.base.home import HOME

RECIPE = Path("config", "atlas.yaml")


@dataclass(frozen=True, kw_only=True)
class Study:
    """Its `calls`, `samples`, `mutations` and `subtypes` are the names of files."""

    name: str
    calls: str
    cancers: Mapping[str, str | None]
    column: str | None = None
    samples: str | None = None
    baseline: str = "diploid"
    mutations: str | None = None
    subtypes: str | None = None
    subtype_columns: Mapping[str, str | None] = field(default_factory=dict)

    @property
    def cohort_files(self) -> list[str]:
        return [self.calls, *filter(None, [self.samples])]


class Recipe:
    """That of the working folder, or else the one that bbmf ships. `copies` holds local files."""

    def __init__(self, copies: str | None = None) -> None:
        written = yaml.safe_load((RECIPE if RECIPE.exists() else HOME / RECIPE).read_bytes())
        self.copies = Path(copies).expanduser() if copies else None
        self.version: int = written["version"]
        self.files: dict[str, dict[str, Any]] = written["files"]
        sources, self.second_cohorts = (
            [Study(name=name, **study) for name, study in written[key].items()]
            for key in ("sources", "second_cohorts")
        )
        self.sources = {cancer: study for study in sources for cancer in study.cancers}

    def local_copy(self, name: str) -> Path | None:
        if self.copies and not self.copies.is_dir():
            raise InputError(f"`atlas_files` is {self.copies}, which is no folder. Check the path.")
        paths = [self.copies / (name + end) for end in ("", ".gz")] if self.copies else []
        return next(filter(Path.is_file, paths), None)

    def can_get(self, name: str) -> bool:
        return "url" in self.files[name] or bool(self.local_copy(name))

    def second_studies(self, cancer: str) -> list[Study]:
        """Those that have this cancer, and whose files can be had."""
        return [
            study
            for study in self.second_cohorts
            if cancer in study.cancers and all(map(self.can_get, study.cohort_files))
        ]

    def evidence_files(self, cancer: str) -> list[str]:
        source = self.sources[cancer]
        names = [source.calls, source.mutations, source.subtypes]
        names += [name for study in self.second_studies(cancer) for name in study.cohort_files]
        return [name for name in names if name and self.can_get(name)]
