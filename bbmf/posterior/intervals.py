"""Each factor's prevalence and stability, and each feature's noise rates, with 95% intervals."""

import numpy as np

from bbmf.kernels.packing import pack
from bbmf.model.factors import Factors
from bbmf.posterior.labels import shares
from bbmf.sampler.chain import Draws

TAILS = (0.025, 0.975)


def describe_factors(
    estimate: Factors, draws: Draws, all_draws: Draws, patients: np.ndarray
) -> dict[str, np.ndarray]:
    """`draws` are those behind the estimate; `all_draws` include chains that were set aside."""
    reported, held = pack(estimate.H), all_draws.held
    shared = np.bitwise_count(held & reported).sum(axis=2)
    either = np.bitwise_count(held | reported).sum(axis=2)
    stability = (shared / np.maximum(either, 1)).mean(axis=0)
    return {
        "samples": estimate.W.sum(axis=0),
        "features": estimate.H.sum(axis=1),
        **describe_prevalence(draws, patients, np.ones(len(patients), bool)),
        "stability": np.where(estimate.W.any(axis=0), stability, 0.0),
    }


def describe_prevalence(
    draws: Draws, patients: np.ndarray, among: np.ndarray
) -> dict[str, np.ndarray]:
    """Each factor's, `among` some samples. A patient counts as the share of theirs with it."""
    sizes = np.bincount(patients, among)
    count, own = np.count_nonzero(sizes), sizes[patients] * among
    carriers = sum(
        np.bitwise_count(draws.W & pack(own == size)).sum(axis=2, dtype=np.int64) / size
        for size in np.unique(own[among])
    )
    prevalence = np.mean(carriers, axis=0) / count
    # Jeffreys's posterior at each draw adds the doubt that comes from the cohort's size.
    counts = np.take(carriers, np.arange(4000) * len(draws.W) // 4000, axis=0)
    population = np.random.default_rng(0).beta(counts + 0.5, count - counts + 0.5)
    low, high = np.quantile(population, TAILS, axis=0) if len(prevalence) else (prevalence,) * 2
    return {
        "prevalence": prevalence,
        "prevalence_low": np.minimum(low, prevalence),
        "prevalence_high": np.maximum(high, prevalence),
    }


def describe_noise(draws: Draws) -> dict[str, np.ndarray]:
    columns = {}
    for name, rates in zip(("p11", "p10"), draws.evenly(4000).rates.swapaxes(0, 1), strict=True):
        columns[name] = rates.mean(axis=0, dtype=float)
        columns[f"{name}_low"], columns[f"{name}_high"] = np.quantile(rates, TAILS, axis=0)
    faint = shares(draws.faint[:, None], draws.rates.shape[2])[0] > 0.5
    return columns | {"faint": faint.astype(float)}
