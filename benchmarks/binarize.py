"""Binarization at scale, against the time that `pandas.read_csv` takes to read the same files.

    python -m benchmarks binarize

All input is synthetic. Binarization takes one core, so its CPU time is measured, from the first
byte read to the last table written.
"""

import logging
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from time import process_time
from timeit import timeit
from typing import Any

import numpy as np
import pandas as pd

from bbmf.calling.binarization import binarize
from bbmf.dataset.genome import CHROMOSOMES
from bbmf.readers.formats.matrix import read_dataset
from benchmarks import processes
from benchmarks.bench import Bench
from benchmarks.measurement import RATIO, Measurement, Target

SEGMENTS_PER_SAMPLE = 200
REGION_BASES = 600_000
REPEATS = 3


def synthetic_segments(samples: int, seed: int = 1) -> pd.DataFrame:
    """A `.seg` table: each sample's genome is cut at random, with gaps between the segments."""
    generator = np.random.default_rng(seed)
    lengths = np.array([chromosome.length for chromosome in CHROMOSOMES["hg19"].values()])
    counts = np.bincount(np.arange(SEGMENTS_PER_SAMPLE) % len(lengths))
    chromosome = np.repeat(np.arange(len(lengths)), counts)
    place = np.concatenate([np.arange(count) for count in counts])
    step = lengths[chromosome] // counts[chromosome]
    shape = (samples, SEGMENTS_PER_SAMPLE)
    start = place * step + generator.integers(1, step // 10, shape)
    end = (place + 1) * step - generator.integers(1, step // 10, shape)
    copies = generator.choice([1, 2, 3, 4], shape, p=[0.15, 0.6, 0.2, 0.05])
    columns = {
        "ID": np.repeat([f"synthetic_{number}" for number in range(samples)], SEGMENTS_PER_SAMPLE),
        "chrom": np.tile(chromosome + 1, samples),
        "loc.start": start.ravel(),
        "loc.end": end.ravel(),
        "num.mark": (end - start).ravel() // 5000,
        "seg.mean": (np.log2(copies / 2) + generator.normal(0, 0.05, shape)).round(4).ravel(),
    }
    return pd.DataFrame(columns)


def measure(bench: Bench) -> Iterator[Measurement]:
    logging.getLogger("bbmf").setLevel(logging.ERROR)
    scratch = bench.scratch / "binarize"
    scratch.mkdir()
    yield from _one_file(scratch, bench.size(10_000, 100))
    yield from _one_file_per_sample(scratch, bench.size(2_000, 20))
    yield from _many_regions(scratch, bench.size(1_000, 10))
    for shape in bench.size([(100_000, 88), (2_000, 5_000)], [(100, 88)]):
        yield from _a_matrix(scratch / "matrix.tsv", shape)


def _one_file(scratch: Path, samples: int) -> Iterator[Measurement]:
    whole, tenth, out = scratch / "whole.seg", scratch / "tenth.seg", scratch / "out"
    synthetic_segments(samples).to_csv(whole, sep="\t", index=False)
    synthetic_segments(samples // 10).to_csv(tenth, sep="\t", index=False)
    case = f"{samples:,} samples, {samples * SEGMENTS_PER_SAMPLE:,} segments"
    reading, ours, ours_on_a_tenth = _fastest(
        lambda: pd.read_csv(whole, sep="\t"),
        lambda: binarize([whole]).save(out),
        lambda: binarize([tenth]).save(out),
    )
    yield Measurement(case, "binarize", ours, "s")
    yield Measurement(case, "binarize / pandas.read_csv", ours / reading, RATIO, Target("≤", 3))
    growth = ours / ours_on_a_tenth
    yield Measurement(case, "binarize / a tenth of the input", growth, RATIO, Target("≤", 13))
    cost = processes.run(*processes.BBMF, "binarize", whole, "--out", scratch / "command")
    yield Measurement(case, "peak memory of bbmf binarize", cost.megabytes, "MB", Target("<", 2000))


def _one_file_per_sample(scratch: Path, samples: int) -> Iterator[Measurement]:
    folder = scratch / "samples"
    folder.mkdir()
    for name, segments in synthetic_segments(samples).groupby("ID"):
        segments.to_csv(folder / f"{name}.seg", sep="\t", index=False)
    reading, ours = _fastest(
        lambda: [pd.read_csv(path, sep="\t") for path in folder.iterdir()],
        lambda: binarize([folder]).save(scratch / "out"),
    )
    case = f"{samples:,} single-sample files"
    yield Measurement(case, "binarize", ours, "s")
    yield Measurement(case, "binarize / pandas.read_csv", ours / reading, RATIO)


def _many_regions(scratch: Path, samples: int) -> Iterator[Measurement]:
    """The memory that regions add to that of the arms."""
    segments, bed = scratch / "some.seg", scratch / "regions.bed"
    synthetic_segments(samples).to_csv(segments, sep="\t", index=False)
    rows = [
        f"{number}\t{end - REGION_BASES}\t{end}\n"
        for number, chromosome in CHROMOSOMES["hg19"].items()
        for end in range(REGION_BASES, chromosome.length, REGION_BASES)
    ]
    bed.write_text("".join(rows))
    command = (
        *processes.BBMF,
        "binarize",
        segments,
        "--events",
        "both",
        "--out",
        scratch / "called",
    )
    extra = processes.run(*command, "--regions", bed).megabytes - processes.run(*command).megabytes
    case = f"{samples:,} samples × {len(rows):,} regions"
    yield Measurement(case, "memory for a sample's region", extra * 1e6 / samples / len(rows), "B")


def _a_matrix(path: Path, shape: tuple[int, int]) -> Iterator[Measurement]:
    """What `bbmf fit` spends before it can start."""
    cells = np.random.default_rng(1).choice(["0", "1", "NA"], shape, p=[0.75, 0.2, 0.05])
    pd.DataFrame(cells).add_prefix("event").to_csv(path, sep="\t", index_label="sample")
    reading, ours = _fastest(lambda: pd.read_csv(path, sep="\t"), lambda: read_dataset(path))
    case = f"{shape[0]:,} × {shape[1]:,} matrix"
    yield Measurement(case, "read", ours, "s")
    yield Measurement(case, "read / pandas.read_csv", ours / reading, RATIO)
    script = "import sys, pathlib, bbmf.readers.formats.matrix as m\n"
    script += "m.read_dataset(pathlib.Path(sys.argv[1]))"
    cost = processes.run(sys.executable, "-c", script, path)
    yield Measurement(case, "peak memory of reading", cost.megabytes, "MB")


def _fastest(*works: Callable[[], Any]) -> list[float]:
    """Each one's best time. They take turns, so that a busy moment slows them alike."""
    return np.min(
        [[timeit(work, timer=process_time, number=1) for work in works] for _ in range(REPEATS)],
        axis=0,
    ).tolist()
