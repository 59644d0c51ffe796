"""Quality control: a row for each sample, and short warnings that name the samples."""

import math
from collections import Counter
from itertools import compress
from pathlib import Path

import numpy as np
import pandas as pd

from bbmf.base.prose import counted
from bbmf.calling.events import Measures
from bbmf.dataset.calling_settings import CallingSettings
from bbmf.readers.samples import MEASURED, Flag, Sample, natural_order, read_barcodes
from bbmf.tables.messages import Notes, listing

_FEWEST_CALLS_TO_JUDGE = 5
_MOST_NAMED = 9  # a warning about all samples of a larger cohort names none
# Where a saved fit or a matrix has settled the calling, the usual cure is not open.
_ONCE_SETTLED = {
    Flag.GENOME_DOUBLED: "Probably genome-doubled. Against two copies nearly every arm reads as "
    "gained, which only a cohort that was called against its ploidy from the start avoids",
    Flag.POORLY_COVERED: "Poorly covered, with over a quarter of the arms missing. Check that the "
    "file is whole. A gene panel needs a cohort that was called with a lower least coverage",
    Flag.NO_BASELINE: "No arm is covered, so no baseline is found and every call is missing. Give "
    "each sample's ploidy in a sample sheet",
}


def flag_samples(samples: list[Sample], measures: Measures) -> None:
    read_barcodes(samples)
    patients = Counter(sample.patient for sample in samples if sample.patient is not None)
    untimed = {sample.patient for sample in samples if sample.time is None}
    repeated = {patient for patient in untimed if patients[patient or ""] > 1}
    findings = {
        Flag.GENOME_DOUBLED: [bool(sample.doubled) for sample in samples],
        Flag.DUPLICATED: _duplicated(measures).tolist(),
        Flag.SAME_PATIENT: [sample.patient in repeated for sample in samples],
        Flag.PURITY_MISSING: [math.isnan(sample.purity or 0) for sample in samples],
    }
    for flag, is_found in findings.items():
        for sample in compress(samples, is_found):
            sample.flags.add(flag)


def advice(flag: Flag, is_settled: bool) -> str:
    return _ONCE_SETTLED.get(flag, flag.value) if is_settled else flag.value


def warn(samples: list[Sample], settings: CallingSettings, notes: Notes, is_settled: bool) -> None:
    for flag in Flag:
        names = [sample.name for sample in samples if flag in sample.flags]
        if flag is Flag.GENOME_DOUBLED and settings.baseline == "ploidy":
            notes.add(
                "Probably genome-doubled, and called against their own baseline", *names, warn=False
            )
        elif len(names) == len(samples) > _MOST_NAMED:
            notes.add(advice(flag, is_settled), f"all {counted(len(names), 'sample')}")
        else:
            notes.add(f"{advice(flag, is_settled)} ({counted(len(names), 'sample')})", *names)
    alone = (sample.name for sample in samples if sample.time is not None and not sample.patient)
    notes.add("A time says nothing without a patient; give one in the sample sheet for", *alone)
    skipped = [sample for sample in samples if sample.skipped]
    contigs = sorted({contig for sample in skipped for contig in sample.skipped}, key=natural_order)
    count = sum(sum(sample.skipped.values()) for sample in skipped)
    remark = (
        f"Skipped {counted(count, 'segment')} on contigs other than 1 to 22"
        f"{' and X' * settings.include_x} ({listing(contigs)})"
    )
    notes.add(remark, *(sample.name for sample in skipped))


def warn_if_nothing_is_normal(calls: np.ndarray, path: Path, notes: Notes) -> None:
    if np.isfinite(calls).sum() >= _FEWEST_CALLS_TO_JUDGE and not (calls == 0).any():
        notes.add(
            "Not one call in the cohort is normal, so it cannot show factors. Check whether the "
            "files list only what is altered, and the --scale and --baseline, starting with",
            path.name,
        )


def qc_table(samples: list[Sample], calls: np.ndarray, matrix: pd.DataFrame) -> pd.DataFrame:
    """Counts are of calls. A plain matrix has none, so only its missing cells are counted."""
    has_calls = calls.shape[1] > 0
    labels = {flag: flag.label for flag in Flag}
    columns = {
        "format": [sample.format for sample in samples],
        "patient": [sample.patient for sample in samples],
        **{
            fact: np.array([getattr(sample, fact) for sample in samples], float)
            for fact in MEASURED
        },
        "gains": (calls == 1).sum(axis=1) if has_calls else np.nan,
        "losses": (calls == -1).sum(axis=1) if has_calls else np.nan,
        "missing": np.isnan(calls if has_calls else matrix.to_numpy()).sum(axis=1),
        "skipped_contigs": [", ".join(sorted(sample.skipped)) for sample in samples],
        "warnings": [
            "; ".join(sorted(map(labels.__getitem__, sample.flags))) for sample in samples
        ],
    }
    for fact in ("time", "sex"):
        if any(getattr(sample, fact) is not None for sample in samples):
            columns[fact] = [getattr(sample, fact) for sample in samples]
    columns["doubled"] = pd.array([sample.doubled for sample in samples], "boolean")
    return pd.DataFrame(columns, matrix.index)


def _duplicated(measures: Measures) -> np.ndarray:
    """Unaltered genomes, or those with one event, are alike by nature and do not count."""
    profiles = np.fmax(np.hstack([measures.copy_number, measures.share_covered]), -1)  # NaN is -1
    keys = pd.Index([row.tobytes() for row in profiles], dtype=object)
    is_telling = (np.abs(measures.copy_number - 2) > 0).sum(axis=1) > 1
    return keys.duplicated(keep=False) & is_telling
