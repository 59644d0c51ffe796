"""A synthetic stand-in for the paper's 62 myelomas, which are not public, as FACETS tables.

The frequencies are round figures for newly diagnosed myeloma. None was tuned to the paper's
results.
"""

from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd

from bbmf.base.files import write_table
from bbmf.dataset.genome import ACROCENTRIC_ARMS, ARMS, AUTOSOMES, Region, arm_regions

FILES = tuple(f"synthetic_{number:02}.cncf.tsv" for number in range(1, 63))

HYPERDIPLOID = 0.55
# The probability of each trisomy in a hyperdiploid tumour.
TRISOMIES = {3: 0.65, 5: 0.7, 7: 0.55, 9: 0.85, 11: 0.7, 15: 0.85, 19: 0.85, 21: 0.5}
# Each arm's change in copies, and its probability in a hyperdiploid tumour and in any other.
ARM_EVENTS = {
    "1p": (-1, 0.10, 0.15),
    "1q": (+1, 0.30, 0.45),
    "6p": (+1, 0.20, 0.05),
    "6q": (-1, 0.15, 0.15),
    "8p": (-1, 0.20, 0.20),
    "11q": (+1, 0.00, 0.15),
    "13q": (-1, 0.30, 0.65),
    "14q": (-1, 0.05, 0.30),
    "16q": (-1, 0.20, 0.20),
    "17p": (-1, 0.05, 0.10),
    "22q": (-1, 0.10, 0.20),
}
# Noise: the probability that any one chromosome, or any one segment, gains or loses a copy.
SPORADIC_CHROMOSOME = 0.02
SPORADIC_SEGMENT = 0.04
BREAKPOINTS_PER_ARM = 1.5
BASES_PER_MARKER = 10_000


def write_cohort(folder: Path | str, seed: int = 1) -> list[Path]:
    """Write one `cncf` table for each sample, on hg19."""
    paths = [Path(folder) / name for name in FILES]
    for path, rng in zip(paths, np.random.default_rng(seed).spawn(len(paths)), strict=True):
        write_table(_tumour(rng), path, index=False)
    return paths


def _tumour(rng: np.random.Generator) -> pd.DataFrame:
    copies = _arm_copies(rng)
    covered = [arm for arm in arm_regions("hg19") if arm.name not in ACROCENTRIC_ARMS]
    rows = [segment for arm in covered for segment in _segments(arm, copies[arm.name], rng)]
    chromosome, start, end, total = np.array(rows).T
    purity = rng.uniform(0.7, 1)
    log_ratio = np.log2(1 + purity * (total / 2 - 1)) + rng.normal(0, 0.03, len(total))
    return pd.DataFrame(
        {
            "chrom": chromosome,
            "seg": np.arange(1, len(total) + 1),
            "num.mark": 1 + (end - start) // BASES_PER_MARKER,
            "cnlr.median": log_ratio.round(4),
            "start": start,
            "end": end,
            "cf.em": np.where(total == 2, 1, round(purity, 3)),
            "tcn.em": total,
            "lcn.em": (total >= 2).astype(int),
        }
    )


def _arm_copies(rng: np.random.Generator) -> dict[str, int]:
    hyperdiploid = rng.random() < HYPERDIPLOID
    copies = dict.fromkeys(ARMS, 2)
    for number in AUTOSOMES:
        trisomy = hyperdiploid and rng.random() < TRISOMIES.get(number, 0)
        change = trisomy + _sporadic(SPORADIC_CHROMOSOME, rng)
        copies[f"{number}p"] += change
        copies[f"{number}q"] += change
    for arm, (change, if_hyperdiploid, otherwise) in ARM_EVENTS.items():
        if rng.random() < (if_hyperdiploid if hyperdiploid else otherwise):
            copies[arm] += change
    return copies


def _segments(arm: Region, copies: int, rng: np.random.Generator) -> list[tuple[int, ...]]:
    """Chromosome, start, end and total copy number of each piece of an arm."""
    breakpoints = rng.integers(arm.start + 1, arm.end, rng.poisson(BREAKPOINTS_PER_ARM))
    edges = np.unique([arm.start, *breakpoints, arm.end + 1])
    return [
        (arm.chromosome, start, after - 1, max(0, copies + _sporadic(SPORADIC_SEGMENT, rng)))
        for start, after in pairwise(edges)
    ]


def _sporadic(probability: float, rng: np.random.Generator) -> int:
    return int(rng.choice([-1, 1])) if rng.random() < probability else 0
