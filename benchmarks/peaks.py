"""Focal peaks: beside GISTIC's, in rotated genomes, and what they cost."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from bbmf.calling.binarization import binarize
from bbmf.dataset.calling_settings import CallingSettings
from bbmf.dataset.genome import ACROCENTRIC_ARMS, arm_regions
from benchmarks import parallel, processes
from benchmarks.bench import FIRST_SEED, Bench
from benchmarks.matrices import cohort_path
from benchmarks.measurement import RATIO, Measurement, Target

TYPES = {"in view": ("BLCA", "HNSC", "LGG"), "set aside": ("ESCA", "KIRC", "PRAD", "SKCM")}
NEAR, NARROW, WIDEST, CLEAR_Q = 1e6, 5e6, 1e7, 1e-6
ROTATIONS = 100
COLUMNS = ["ID", "chrom", "loc.start", "loc.end", "seg.mean"]


def measure_agreement(bench: Bench) -> Iterator[Measurement]:
    published = pd.read_csv(cohort_path("../references/gistic_peaks.tsv"), sep="\t")
    counts = {}
    for name in sum(TYPES.values(), ())[: bench.size(None, 1)]:
        ours, theirs = peaks_of(_path(name)), published[published["cohort"] == name]
        clear = theirs[(theirs["q"] < CLEAR_Q) & (theirs["end"] - theirs["start"] < NARROW)]
        found = are_among(clear, ours[ours["end"] - ours["start"] < WIDEST])
        counts[name] = found.sum(), len(clear), are_among(ours, theirs).sum(), len(ours)
    for case, names in {**{name: [name] for name in counts}, **TYPES, "all": counts}.items():
        if not counts.keys() >= set(names):
            continue
        found, clear, shared, ours = np.sum([counts[name] for name in names], axis=0)
        for measure, part, whole, least in (
            ("GISTIC's clear peaks that we find", found, clear, 90),
            ("our peaks that are among GISTIC's", shared, ours, 80),
        ):
            target = None if case in counts else Target("≥", least)
            yield Measurement(case, measure, 100 * part / whole, "%", target, f"{part} of {whole}")


def measure_rotations(bench: Bench) -> Iterator[Measurement]:
    """Cohorts of 30 tumours, and whole ones."""
    names, count = sum(TYPES.values(), ()), bench.size(ROTATIONS, 1)
    for most in bench.size((30, None), (30,)):
        works = [
            partial(_has_peak, _path(names[turn % len(names)]), most, turn, bench.scratch)
            for turn in range(count)
        ]
        case = f"rotated genomes, {most or 'all'} of a type"
        fooled = sum(parallel.results(works))
        yield Measurement(case, "with a peak", fooled, f"of {count}", Target("≤", 0.05 * count))


def measure_cost(bench: Bench) -> Iterator[Measurement]:
    """The larger cohort is the smaller one ten times over, under other names."""
    segments, costs = _segments(_path("LUAD"), bench.size(500, 20)), {}
    for copies in (1, 10):
        path = bench.scratch / f"{copies}.seg"
        parts = (segments.assign(ID=f"{copy}-" + segments["ID"]) for copy in range(copies))
        pd.concat(parts).to_csv(path, sep="\t", index=False)
        command = (
            *processes.BBMF,
            "binarize",
            path,
            "--events",
            "both",
            "--out",
            bench.scratch / "b",
        )
        for flags in ((), ("--focal", "auto")):
            runs = [processes.run(*command, *flags) for _ in range(bench.size(3, 1))]
            costs[copies, bool(flags)] = min(runs, key=lambda cost: cost.seconds)
    plain, few, many = costs[1, False], costs[1, True], costs[10, True]
    case = f"{segments['ID'].nunique()} lung cancers"
    yield Measurement(case, "binarize with peaks", few.seconds, "s")
    yield Measurement(case, "with / without", few.seconds / plain.seconds, RATIO, Target("≤", 5))
    for name, cost in (("time", "seconds"), ("memory", "megabytes")):
        ratio = getattr(many, cost) / getattr(few, cost)
        yield Measurement(case, f"{name} of ten times as many", ratio, RATIO, Target("≤", 12))


def peaks_of(path: Path) -> pd.DataFrame:
    return binarize([path], CallingSettings(focal="auto")).peaks


def are_among(peaks: pd.DataFrame, others: pd.DataFrame) -> pd.Series:
    pairs = peaks.reset_index(names="which").merge(others, on=["kind", "chromosome"])
    gaps = np.maximum(pairs["start_x"] - pairs["end_y"], pairs["start_y"] - pairs["end_x"])
    return peaks.index.to_series().isin(pairs.loc[gaps <= NEAR, "which"])


def rotated(segments: pd.DataFrame, seed: int) -> pd.DataFrame:
    """Each sample's values moved along the arms, which are joined in a ring. Gaps are closed."""
    arms = pd.DataFrame([arm for arm in arm_regions("hg19") if arm.name not in ACROCENTRIC_ARMS])
    edges = np.cumsum([0, *(arms["end"] - arms["start"] + 1)])
    random, parts = np.random.default_rng(seed), []
    for name, own in segments.sort_values(COLUMNS[:3]).groupby("ID"):
        lengths = (own["loc.end"] - own["loc.start"] + 1).to_numpy()
        starts = (lengths.cumsum() - lengths) / lengths.sum() * edges[-1]
        starts = (starts.astype(int) + random.integers(edges[-1])) % edges[-1]
        order, cuts = np.argsort(starts), np.union1d(starts, edges)
        values = own["seg.mean"].to_numpy()[
            order[np.searchsorted(starts[order], cuts[:-1], "right") - 1]
        ]
        arm = np.searchsorted(edges, cuts[:-1], "right") - 1
        offset = arms["start"].to_numpy()[arm] - edges[arm]
        columns = (
            name,
            arms["chromosome"].to_numpy()[arm],
            cuts[:-1] + offset,
            cuts[1:] + offset - 1,
            values,
        )
        parts.append(pd.DataFrame(dict(zip(COLUMNS, columns, strict=True))))
    return pd.concat(parts)


def _has_peak(path: Path, most: int | None, turn: int, scratch: Path) -> bool:
    file = scratch / f"rotated_{turn}.seg"
    rotated(_segments(path, most), FIRST_SEED + turn).to_csv(file, sep="\t", index=False)
    found = len(peaks_of(file)) > 0
    file.unlink()
    return found


def _path(name: str) -> Path:
    return cohort_path(f"tcga_segments/{name.lower()}.seg.gz")


def _segments(path: Path, most: int | None) -> pd.DataFrame:
    table = pd.read_csv(path, sep="\t", usecols=COLUMNS, dtype={"chrom": str})
    table = table.assign(chrom=pd.to_numeric(table["chrom"], errors="coerce")).query("chrom <= 22")
    return table[table["ID"].isin(table["ID"].unique()[:most])].astype({"chrom": int})
