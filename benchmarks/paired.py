"""The joint fit of two times, beside two separate fits and one pooled fit, on synthetic cohorts."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from bbmf.calling.binarization import binarize
from bbmf.dataset.calling_settings import CallingSettings
from bbmf.dataset.dataset import Dataset
from bbmf.inference.fitting import fit_dataset
from bbmf.model.alignment import best_orders
from bbmf.model.settings import FitSettings
from bbmf.posterior.fit import Fit
from benchmarks.bench import FIRST_SEED, Bench
from benchmarks.cohorts import written
from benchmarks.findings import TOY_SETTINGS
from benchmarks.matrices import cohort_path
from benchmarks.measurement import Measurement, Target

REPLICATES, SWEEPS, SHUFFLES = 50, 2000, 3
PATIENTS, ARMS, RANK, FLIPPED = 62, 44, 4, 0.15
SAMPLES = pd.DataFrame(
    {"patient": np.tile(np.arange(PATIENTS), 2).astype(str), "time": np.repeat([0, 1], PATIENTS)}
)


class Truth(NamedTuple):
    W: np.ndarray  # diagnoses, then relapses
    kept: np.ndarray  # NaN for a factor that nobody has at diagnosis
    acquired: np.ndarray


def authors(random: np.random.Generator) -> Truth:
    """That of wagala/jBBMF: two factors last in 18 patients each, and two appear in 12."""
    later = np.array([random.permutation(PATIENTS) < size for size in (18, 18, 12, 12)]).T
    W = np.vstack([later & [True, True, False, False], later])
    return Truth(W, np.array([1, 1, np.nan, np.nan]), np.array([0, 0, 12, 12]) / PATIENTS)


def random_rates(random: np.random.Generator) -> Truth:
    """The authors' rates are mostly 0 or 1, which says little of an interval's coverage."""
    kept, acquired = random.uniform(0.3, 0.95, RANK), random.uniform(0.05, 0.4, RANK)
    first = random.random((PATIENTS, RANK)) < 0.3
    later = random.random(first.shape) < np.where(first, kept, acquired)
    return Truth(np.vstack([first, later]), kept, acquired)


def measure(bench: Bench) -> Iterator[Measurement]:
    seeds = range(FIRST_SEED, FIRST_SEED + bench.size(REPLICATES, toy=2))
    for simulation in (authors, random_rates):
        case = f"synthetic, {len(seeds)} of {simulation.__name__.replace('_', ' ')}"
        errors, covered = zip(*(replicate(simulation, seed) for seed in seeds), strict=True)
        table = 100 * pd.DataFrame(errors)
        for way, mean in table.mean().items():
            yield Measurement(case, f"{way}, wrong cells of Z", mean, "%")
        for way in ("separate", "pooled"):
            gaps = table[way] - table["joint"]
            note = f"standard error {gaps.sem():.3f}"
            yield Measurement(case, f"{way} less joint", gaps.mean(), "%", Target(">", 0), note)
        for rate, hits in pd.concat(covered).items():
            note = f"of {hits.count()}"
            yield Measurement(
                case, f"intervals that cover {rate}", 100 * hits.mean(), "%", None, note
            )


def measure_britroc(bench: Bench) -> Iterator[Measurement]:
    """Ovarian cancers at diagnosis and relapse, and again with relapses dealt to other patients."""
    files = [cohort_path(f"britroc_{name}") for name in ("segments.tsv.gz", "samples.tsv")]
    cohort = binarize(files, CallingSettings(events="both", baseline="ploidy"))
    real = cohort.dataset.samples
    is_relapse = real["time"] > 0
    for shuffle in range(bench.size(SHUFFLES, 1) + 1):
        samples = real.copy()
        if shuffle:
            patients = real["patient"][is_relapse]
            random = np.random.default_rng(FIRST_SEED + shuffle)
            dealt = dict(zip(patients.unique(), random.permutation(patients.unique()), strict=True))
            samples.loc[is_relapse, "patient"] = patients.map(dealt)
        settings = FitSettings(seed=FIRST_SEED, **bench.size({}, TOY_SETTINGS))
        fit = fit_dataset(Dataset(cohort.matrix, cohort.features, samples), settings)
        case = f"BriTROC, shuffle {shuffle}" if shuffle else "BriTROC"
        for row in fit.transitions[fit.factors["samples"].to_numpy() > 0].itertuples():
            held = written(fit.H.columns[fit.H.loc[row.factor] == 1])
            support = fit.factors["support"][row.factor]
            note = f"{row.kept:.2f} and {row.acquired:.2f}, support {support:.2f}: {held}"
            label = f"kept less acquired, {row.factor}"
            yield Measurement(case, label, row.kept - row.acquired, "", note=note)


def replicate(
    simulation: Callable[[np.random.Generator], Truth], seed: int
) -> tuple[dict[str, float], pd.DataFrame]:
    """Each way's error, and whether each interval of the joint fit covers the truth."""
    random = np.random.default_rng(seed)
    truth, arms = simulation(random), np.arange(ARMS)
    H = np.array([arms < 22, arms >= 22, *(random.permutation(ARMS) < 10 for _ in range(2))])
    Z = truth.W @ H
    X = Z ^ (random.random(Z.shape) < FLIPPED)

    def fit(rows: slice, samples: pd.DataFrame | None = None) -> Fit:
        """At the true rank of these rows."""
        rank = int(truth.W[rows].any(axis=0).sum())
        settings = FitSettings(rank=rank, chains=2, sweeps=SWEEPS, seed=seed, refits=0)
        return fit_dataset(Dataset(X[rows], samples=samples), settings, threads=1)

    joint = fit(slice(None), SAMPLES)
    found = {
        "joint": joint.Z,
        "separate": pd.concat([fit(slice(PATIENTS)).Z, fit(slice(PATIENTS, None)).Z]),
        "pooled": fit(slice(None)).Z,
    }
    agreement = (H[:, None] == joint.H.to_numpy()).mean(axis=2)
    rates = joint.transitions.iloc[best_orders(agreement[None])[0]]
    covered = {
        rate: ((rates[f"{rate}_low"] <= true) & (true <= rates[f"{rate}_high"]))
        .astype(float)
        .where(~np.isnan(true))
        for rate, true in (("kept", truth.kept), ("acquired", truth.acquired))
    }
    errors = {way: np.mean(cells.to_numpy() != Z) for way, cells in found.items()}
    return errors, pd.DataFrame(covered)
