"""Whether calls of carriers follow each sample's own events, and the truth where it is known."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

import bbmf
from bbmf.dataset.genome import ARMS
from bbmf.model.alignment import jaccard
from bbmf.model.planted import planted
from bbmf.posterior.fit import cores
from benchmarks import parallel
from benchmarks.bench import FIRST_SEED, Bench
from benchmarks.cohorts import Cohort, tcga
from benchmarks.findings import our_fit
from benchmarks.measurement import Measurement, Target, share

LUMINAL = ["1q_gain", "16q_loss"]
SEEDS, SETS, TUMOURS, RANK = 3, 10, 400, 5
PLANTED = {
    "clear": {},
    "small, noisy factors": {"H_density": 0.1, "W_density": 0.25, "p11": 0.7, "p10": 0.15},
}


def measure(bench: Bench) -> Iterator[Measurement]:
    for name, noise in PLANTED.items():
        seeds = range(FIRST_SEED, FIRST_SEED + bench.size(SETS * bench.sets, 1))
        works = [partial(_planted_calls, seed, noise, bench.size(None, 300)) for seed in seeds]
        calls, truth = np.hstack(list(parallel.results(works)))
        case, is_called = f"synthetic, {name}", ~np.isnan(calls)
        yield share(case, "calls that are right", (calls == truth)[is_called], Target("≥", 90))
        yield share(case, "called carriers that are carriers", truth[calls == 1])
        yield share(case, "undetermined", ~is_called)
    breast = tcga("BRCA").sized(bench)
    seeds = range(FIRST_SEED, FIRST_SEED + bench.size(SEEDS, 1))
    for rows in parallel.results(partial(_luminal, breast, seed) for seed in seeds):
        yield from rows


def _planted_calls(seed: int, noise: dict[str, float], sweeps: int | None) -> np.ndarray:
    """Beside the truth, for the factors that match a planted one."""
    X, truth = planted(TUMOURS, len(ARMS), RANK, seed, **noise)
    table = pd.DataFrame(1 * X, columns=[f"{arm}_gain" for arm in ARMS])
    fit = bbmf.fit(table, RANK, sweeps=sweeps, refits=5, seed=seed, threads=1)
    alike = jaccard(fit.H.to_numpy() == 1, truth.H)
    tables = fit.carriers.to_numpy(), truth.W[:, alike.argmax(axis=1)]
    return np.array([own[:, alike.max(axis=1) >= 0.5].ravel() for own in tables])


def _luminal(cohort: Cohort, seed: int) -> list[Measurement]:
    fit, case = our_fit(cohort, cohort.matrix(), seed=seed, threads=1), f"{cohort}, seed {seed}"
    events, rows = fit.dataset.events, []
    for factor in fit.H.index[fit.H[LUMINAL].all(axis=1)][:1]:
        calls, held = fit.carriers[factor], events.loc[:, fit.H.loc[factor] == 1]
        is_unmeasured = events.loc[:, cores(fit).loc[factor] == 1].isna().all(axis=1)
        measures = {
            "called, with the core unmeasured": (calls[is_unmeasured].notna(), Target("≤", 0)),
            "carriers that show two events": (held[calls == 1].sum(axis=1) >= 2, Target("≥", 90)),
            "carriers, of those with +1q -16q": (
                calls[(events[LUMINAL] == 1).all(axis=1)] == 1,
                Target("≥", 70),
            ),
            "called 0, of those with none of its events": (
                calls[(held == 0).all(axis=1)] == 0,
                Target("≥", 95),
            ),
            "undetermined": (calls.isna(), None),
        }
        rows += [share(case, name, own.to_numpy(), aim) for name, (own, aim) in measures.items()]
    return rows or [Measurement(case, "factors with +1q -16q", 0, "", Target("≥", 1))]
