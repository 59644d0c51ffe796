"""A sample: its name, where it came from, and what is known or amiss about it."""

import re
import unicodedata
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path

import pandas as pd

from bbmf.base.errors import InputError
from bbmf.tables.messages import Notes, Problems

TABLE_EXTENSIONS = re.compile(
    r"(\.(tsv|csv|txt|tab|dat|seg|cncf|cns|vcf|xlsx|gz|bgz|bz2|xz))+$", re.I
)
_CALLER_SUFFIX = re.compile(
    r"([._](cncf|segments|subclones|copynumber(_extended)?)"
    r"|\.(facets|call|bintest|segmetrics|cr|called|purple\.cnv(\.somatic)?))+$",
    re.I,
)
MEASURED = ("purity", "ploidy", "baseline", "coverage")
_DIGITS = re.compile(r"([0-9]+)")


class Flag(StrEnum):
    """What can be amiss. qc.tsv gives the name; the warning gives the text, then the samples."""

    GENOME_DOUBLED = (
        "Ploidy above 2.7, so probably genome-doubled. Against two copies nearly every arm reads "
        "as gained, which --baseline ploidy avoids"
    )
    POORLY_COVERED = (
        "Poorly covered, with over a quarter of the arms missing. Check that the file is whole; "
        "for a gene panel, lower --min-coverage"
    )
    DUPLICATED = "Same copy number as another sample, so perhaps duplicated; keep one"
    SAME_PATIENT = (
        "Several samples of one patient, though the model takes samples as independent; "
        "consider keeping one"
    )
    PURITY_MISSING = (
        "Purity is missing, so no correction that needs it was made; a sample sheet can give it"
    )
    UNCORRECTED_RATIOS = (
        "Log ratios and GISTIC values hide ploidy and are diluted by normal cells, so genome "
        "doubling cannot be seen and events may be missed. A sample sheet with purity and ploidy "
        "corrects them"
    )

    @property
    def label(self) -> str:
        return self.name.lower().replace("_", " ")


@dataclass(slots=True)
class Sample:
    """`purity` is None if no file has a place for it, and NaN if that place is empty."""

    name: str
    place: str
    format: str = ""
    fit: str | None = None  # which of facets-suite's two fits
    patient: str | None = None
    purity: float | None = None
    ploidy: float | None = None
    has_sheet_purity_and_ploidy: bool = False
    baseline: float | None = None
    coverage: float | None = None
    skipped: dict[str, int] = field(default_factory=dict)  # contig -> segments
    flags: set[Flag] = field(default_factory=set)

    @property
    def name_without_fit(self) -> str:
        return self.name.removesuffix(f"_{self.fit}") if self.fit else self.name


def inherit(samples: list[Sample], qc: pd.DataFrame) -> None:
    """Give the samples of a matrix what its qc.tsv says of them."""
    flags = {flag.label: flag for flag in Flag}
    rows = qc[~qc.index.duplicated()].to_dict("index")
    for sample in samples:
        row = rows.get(sample.name, {})
        for fact in ("patient", *MEASURED):
            if pd.notna(row.get(fact)):
                setattr(sample, fact, row[fact])
        labels = row.get("warnings", "").split("; ")
        sample.flags = {flags[label] for label in labels if label in flags} - {Flag.SAME_PATIENT}


def name_from_file(path: Path) -> str:
    """`P1` for `P1.cncf.tsv.gz`. Dots that belong to the name stay."""
    name = _CALLER_SUFFIX.sub("", TABLE_EXTENSIONS.sub("", path.name)) or path.name
    try:
        name = name.encode(errors="surrogateescape").decode()
    except UnicodeError:
        raise InputError(f"{path!r}: the file's name is not UTF-8. Rename it.") from None
    return unicodedata.normalize("NFC", name)


def facets_fit(name: str) -> str | None:
    return name[-6:] if name.endswith(("_purity", "_hisens")) else None


def natural_order(name: str) -> tuple[str, str]:
    """A sort key that puts P2 before P10."""
    parts = _DIGITS.split(name)
    parts[1::2] = [digits.zfill(20) for digits in parts[1::2]]
    return "".join(parts), name


def one_row_a_sample(samples: list[Sample], problems: Problems, notes: Notes) -> list[int]:
    """facets-suite's two fits are one sample. Any other name used twice is a problem."""
    fitted = {
        fit: {each.name_without_fit for each in samples if each.fit == fit}
        for fit in ("purity", "hisens")
    }
    twice_fitted = fitted["purity"] & fitted["hisens"]
    remark = "Two FACETS fits of one sample; kept the _purity fit and left out the _hisens fit"
    notes.add(remark, *sorted(twice_fitted))
    rows: dict[str, int] = {}
    for row, sample in enumerate(samples):
        if sample.fit and sample.name_without_fit in twice_fitted:
            sample.name = sample.name_without_fit
            if sample.fit == "hisens":
                continue
        first = samples[rows.setdefault(sample.name, row)]
        if first is not sample and sample.name:
            problems.append(
                f"{sample.place}: the sample name {sample.name!r} is used at {first.place} too. "
                "Give each sample its own name, in its file or in a sample sheet, or leave one "
                "out. Of a caller's several kinds of file, name one kind, as in DIR/*.call.cns."
            )
    return list(rows.values())
