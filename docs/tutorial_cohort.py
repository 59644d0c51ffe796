"""Write the tutorial's synthetic cohort: python docs/tutorial_cohort.py FOLDER

Three sets of copy-number changes are planted in 300 invented tumours. One goes with a subtype, one
with shorter survival, and nothing with age or sex. Another 120 have peaks and mutations.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from bbmf.base.files import write_table
from bbmf.dataset.genes import drivers, gene_region
from bbmf.dataset.genome import ACROCENTRIC_ARMS, arm_regions

SAMPLES = [f"synthetic_{number:03}" for number in range(1, 301)]
ARMS = [arm for arm in arm_regions("hg19") if arm.name not in ACROCENTRIC_ARMS]
PLANTED = {
    "trisomies": dict.fromkeys(["3p", "3q", "5p", "5q", "9p", "9q", "15q", "19p", "19q"], +1),
    "high risk": {"1p": -1, "1q": +1, "13q": -1, "14q": -1, "17p": -1},
    "third": {"6p": +1, "6q": -1, "8p": -1, "8q": +1, "16q": -1},
}
SHOWN = 0.88  # the probability that a carrier shows any one change of its set
SPORADIC = 0.02  # the probability of a stray gain on any arm, and that of a stray loss
HAZARD_RATIO = 2.5
COLUMNS = ["ID", "chrom", "loc.start", "loc.end", "tcn.em"]


def write_cohort(folder: Path) -> None:
    random = np.random.default_rng(1)
    subtype = random.choice(["A", "B", "C"], len(SAMPLES))
    shares = {"trisomies": np.where(subtype == "A", 0.8, 0.25), "high risk": 0.3, "third": 0.2}
    carried = {name: random.random(len(SAMPLES)) < shares[name] for name in PLANTED}
    write_table(segments(SAMPLES, carried, random), folder / "synthetic_segments.tsv", index=False)

    hazard = np.where(carried["high risk"], HAZARD_RATIO, 1) / 80
    death, last_visit = random.exponential(1 / hazard), random.uniform(12, 96, len(SAMPLES))
    clinical = {
        "sample": SAMPLES,
        "subtype": subtype,
        "age": random.normal(66, 9, len(SAMPLES)).round(),
        "sex": random.choice(["female", "male"], len(SAMPLES)),
        "months": np.minimum(death, last_visit).round(1),
        "status": np.where(death < last_visit, "dead", "alive"),
    }
    write_table(pd.DataFrame(clinical), folder / "synthetic_clinical.tsv", index=False)

    others = [f"synthetic_second_{number:03}" for number in range(1, 151)]
    shares = {"trisomies": 0.4, "high risk": 0.3, "third": 0}
    carried = {name: random.random(len(others)) < shares[name] for name in PLANTED}
    second = segments(others, carried, random)
    write_table(second, folder / "synthetic_second_cohort.tsv", index=False)

    patients = {
        "synthetic_high_risk": PLANTED["high risk"] | {"22q": -1},
        "synthetic_tetraploid": {arm.name: +2 for arm in ARMS},
    }
    rows = [
        (name, arm.chromosome, arm.start, arm.end, 2 + changes.get(arm.name, 0))
        for name, changes in patients.items()
        for arm in ARMS
    ]
    write_table(pd.DataFrame(rows, columns=COLUMNS), folder / "synthetic_patients.tsv", index=False)


def write_drivers(folder: Path) -> None:
    """A third have two peaks, a lost arm and a mutation. Apart from that, some are hypermutated."""
    random, rows, mutations = np.random.default_rng(2), [], []
    for sample in SAMPLES[:120]:
        carries, rate = random.random() < 1 / 3, random.choice([0.04, 0.5], p=[0.85, 0.15])
        amplifies, deletes, loses, mutates = carries & (random.random(4) < SHOWN)
        focal = [(gene_region("EGFR", "hg19"), 9)] * int(amplifies)
        focal += [(gene_region("CDKN2A", "hg19"), 0)] * int(deletes)
        for arm in ARMS:
            copies = random.choice([1, 2, 3], p=[SPORADIC, 1 - 2 * SPORADIC, SPORADIC])
            copies, start = 1 if loses and arm.name == "10q" else copies, arm.start
            for gene, own in focal:
                if gene.chromosome == arm.chromosome and arm.start < gene.start < arm.end:
                    low, high = gene.start - random.integers(1e6), gene.end + random.integers(1e6)
                    rows.append((sample, arm.chromosome, start, low - 1, copies))
                    rows.append((sample, arm.chromosome, low, high, own))
                    start = high + 1
            rows.append((sample, arm.chromosome, start, arm.end, copies))
        genes = [gene for gene in drivers().index[:20] if random.random() < rate]
        mutations += [
            (gene, "Missense_Mutation", sample) for gene in genes + ["NF1"] * int(mutates)
        ]
    write_table(pd.DataFrame(rows, columns=COLUMNS), folder / "synthetic_focal.tsv", index=False)
    maf = pd.DataFrame(
        mutations, columns=["Hugo_Symbol", "Variant_Classification", "Tumor_Sample_Barcode"]
    )
    write_table(maf, folder / "synthetic.maf", index=False)


def segments(
    samples: list[str], carried: dict[str, np.ndarray], random: np.random.Generator
) -> pd.DataFrame:
    """Two segments an arm: a long one with its copy number, and a short one that may differ."""
    rows = []
    for at, sample in enumerate(samples):
        changes = {
            arm: by for name in PLANTED if carried[name][at] for arm, by in PLANTED[name].items()
        }
        for arm in ARMS:
            change = random.choice([-1, 0, 1], p=[SPORADIC, 1 - 2 * SPORADIC, SPORADIC])
            if arm.name in changes and random.random() < SHOWN:
                change = changes[arm.name]
            cut = arm.end - int(random.uniform(0.01, 0.15) * (arm.end - arm.start))
            focal = random.choice([-1, 0, 1], p=[0.1, 0.8, 0.1])
            rows.append((sample, arm.chromosome, arm.start, cut, 2 + change))
            rows.append((sample, arm.chromosome, cut + 1, arm.end, 2 + change + focal))
    return pd.DataFrame(rows, columns=COLUMNS)


if __name__ == "__main__":
    write_cohort(Path(sys.argv[1]))
    write_drivers(Path(sys.argv[1]))
