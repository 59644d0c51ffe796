"""A sample: its name, where it came from, and what is known or amiss about it."""

import math
import re
import unicodedata
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path

import numpy as np
import pandas as pd

from bbmf.tables.messages import Notes, Problems, printable

TABLE_EXTENSIONS = re.compile(
    r"(\.(tsv|csv|txt|tab|dat|seg|cncf|cns|vcf|igv|ucn|xlsx|gz|bgz|bz2|xz))+$", re.I
)
_CALLER_SUFFIX = re.compile(
    r"([._](cncf|segments|subclones|copynumber(_extended)?)"
    r"|_(comb_pro_extra|most_important_info)[\d._]*"
    r"|\.(facets|caveman|call|bintest|segmetrics|cr|called|purple\.cnv(\.somatic)?))+$",
    re.I,
)
MEASURED = ("purity", "ploidy", "baseline", "coverage")
DESCRIBED = ("patient", "time", "sex", "stratum")
# Sample types 10 to 19 are normal tissue. R writes dots for the dashes.
_BARCODE = re.compile(r"(TCGA[-.][0-9A-Z]{2}[-.][0-9A-Z]{4})(?:$|[-.](1\d)?)")
_NORMAL = re.compile(r"^(?!.*tumou?r)(.*[\W_])?(normal|germline)\d*$", re.I)
_DIGITS = re.compile(r"([0-9]+)")


class Flag(StrEnum):
    """What can be amiss. qc.tsv gives the name; the warning gives the text, then the samples."""

    GENOME_DOUBLED = (
        "Probably genome-doubled. Against two copies nearly every arm reads as gained, which "
        "--baseline ploidy avoids"
    )
    POORLY_COVERED = (
        "Poorly covered, with over a quarter of the arms missing. Check that the file is whole; "
        "for a gene panel, lower --min-coverage"
    )
    ARMS_MISSING = "Poorly covered: the table has no value for over a quarter of the arms"
    ONLY_ALTERED_SEGMENTS = (
        "Much of the genome is not listed, and hardly anything that is listed is normal. If the "
        "caller leaves out normal stretches, use --unlisted normal; otherwise they are missing"
    )
    NO_BASELINE = (
        "No arm is covered, so --baseline ploidy finds no baseline and every call is missing. "
        "Give each sample's ploidy in a sample sheet, or use --baseline diploid"
    )
    OFF_CENTRE = (
        "Nearly every arm is lost, or nearly every log ratio is a gain. Check the value column, "
        "its --scale and the caller's centring"
    )
    ODD_COPIES = (
        "An arm has over 20 copies or a ratio of 0, as in hardly any tumour. Write NA if such a "
        "value stands for a missing one"
    )
    NORMAL_TISSUE = (
        "Named like normal tissue, yet taken as a tumour. A sample sheet that lists only the "
        "tumours leaves them out"
    )
    SEX_CONTRADICTED = (
        "X has the copy number of the other sex. Check the sample sheet; if it is right, the "
        "tumour has gained or lost a whole X, as it is called"
    )
    DUPLICATED = "Same copy number as another sample, so perhaps duplicated; keep one"
    SAME_PATIENT = (
        "Several samples of one patient have no time, so one stands for the patient and the rest "
        "are only assigned; to fit them jointly, give each its time in a sample sheet"
    )
    PURITY_MISSING = (
        "Purity is missing, so no correction that needs it was made; a sample sheet can give it"
    )
    PURITY_UNUSED = (
        "The purity was not used. Log ratios are corrected only with a ploidy too, a purity from "
        "a sample sheet, and a third of the genome covered. CNVkit's cn is taken as given, though "
        "it is a rounded ratio unless `call --purity` made it: list the plain .cns instead"
    )
    UNCORRECTED_RATIOS = (
        "Log ratios and GISTIC values hide ploidy and are diluted by normal cells, so genome "
        "doubling cannot be seen and events may be missed. A sample sheet with purity and ploidy "
        "corrects them"
    )

    @property
    def label(self) -> str:
        name = Flag.POORLY_COVERED.name if self is Flag.ARMS_MISSING else self.name
        return name.lower().replace("_", " ")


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
    has_sheet_purity: bool = False
    time: float | None = None
    sex: str | None = None  # male or female
    stratum: str | None = None
    is_stratified: bool = False  # whether the stratum came with a matrix, and so needs no --strata
    doubled: bool | None = None
    has_ratios: bool = False  # in place of copy numbers
    has_alleles: bool = False
    x_scale: float = 1  # what the file's values of X are multiplied by
    x_levels: tuple[float, float] = (math.nan, math.nan)  # of Xp and Xq, where the median arm has 2
    has_normal_x_call: bool = False  # from the caller itself
    impossible_arm: str = ""
    departures: np.ndarray | None = None  # from its arms, if peaks are wanted
    baseline: float | None = None
    coverage: float | None = None
    skipped: dict[str, int] = field(default_factory=dict)  # contig -> segments
    labels: dict[str, str] = field(default_factory=dict)  # an arm table's other columns
    flags: set[Flag] = field(default_factory=set)

    @property
    def x_copies(self) -> float:
        """In the patient's normal cells."""
        return {"female": 2, "male": 1}.get(self.sex or "", math.nan)

    @property
    def sheet_labels(self) -> dict[str, str]:
        facts = {name: getattr(self, name) for name in (*DESCRIBED, "format")}
        facts["doubled"] = {True: "doubled", False: "not doubled", None: None}[self.doubled]
        return {name: str(fact) for name, fact in facts.items() if fact is not None}

    @property
    def name_without_fit(self) -> str:
        return self.name.removesuffix(f"_{self.fit}") if self.fit else self.name


def inherit(samples: list[Sample], qc: pd.DataFrame) -> None:
    """Give the samples of a matrix what its qc.tsv says of them."""
    flags = {flag.label: flag for flag in Flag}  # the later of two, whose cure a matrix can take
    rows = qc[~qc.index.duplicated()].to_dict("index")
    for sample in samples:
        row = rows.get(sample.name, {})
        for fact in (*DESCRIBED, *MEASURED, "doubled"):
            if pd.notna(row.get(fact)):
                setattr(sample, fact, row[fact])
        sample.is_stratified = "stratum" in row
        labels = row.get("warnings", "").split("; ")
        sample.flags = {flags[label] for label in labels if label in flags} - {Flag.SAME_PATIENT}


def name_from_file(path: Path) -> str:
    """`P1` for `P1.cncf.tsv.gz`. Dots that belong to the name stay."""
    name = _CALLER_SUFFIX.sub("", TABLE_EXTENSIONS.sub("", path.name)) or path.name
    return unicodedata.normalize("NFC", printable(name))


def without_file_ending(name: str) -> str:
    """For a sample that goes by its file, as in the exports of ChAS and QDNAseq."""
    return name_from_file(Path(re.sub(r"\.\w{2,3}chp$", "", name, flags=re.I))) or name


def read_barcodes(samples: list[Sample]) -> None:
    """Take the patient from a TCGA barcode, and flag the names of normal tissue."""
    names = {sample.name for sample in samples}
    for sample in samples:
        if barcode := _BARCODE.match(sample.name):
            sample.patient = sample.patient or barcode[1].replace(".", "-")
        has_twin = sample.name.endswith("N") and f"{sample.name[:-1]}T" in names
        if has_twin or _NORMAL.search(sample.name) or (barcode and barcode[2]):
            sample.flags.add(Flag.NORMAL_TISSUE)


def facets_fit(name: str) -> str | None:
    return name[-6:] if name.endswith(("_purity", "_hisens")) else None


def natural_order(name: str) -> tuple[str, str]:
    """A sort key that puts P2 before P10."""
    parts = _DIGITS.split(name)
    parts[1::2] = [digits.zfill(20) for digits in parts[1::2]]
    return "".join(parts), name


def one_row_per_sample(samples: list[Sample], problems: Problems, notes: Notes) -> list[int]:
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
