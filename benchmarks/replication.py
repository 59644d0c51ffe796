"""Whether factors replicate only where they should, and odd samples are flagged against a fit."""

from collections.abc import Iterator
from functools import cache

import numpy as np
import pandas as pd

import bbmf
from bbmf.dataset.dataset import Dataset
from bbmf.links.confirmation import verdicts
from bbmf.posterior.fit import filled_factors
from benchmarks import cohorts
from benchmarks.bench import FIRST_SEED, Bench
from benchmarks.cohorts import COMMPASS, Cohort, tcga
from benchmarks.findings import our_fit
from benchmarks.measurement import Measurement, Target, share
from benchmarks.solid import MSK_MET

GLIOMA, KIDNEY = list(cohorts.PATTERNS)[1:3]
BREAST, MSK_BREAST = tcga("BRCA"), Cohort("MSK-MET", MSK_MET, "Breast")
SMOULDERING = Cohort("smouldering myeloma", "smouldering_myeloma.seg.gz")
SHUFFLES, FEWEST_EVENTS = 20, 5


@cache
def fitted(cohort: Cohort) -> bbmf.Fit:
    return our_fit(cohort, cohort.matrix(), seed=FIRST_SEED)


def measure(bench: Bench) -> Iterator[Measurement]:
    whole = COMMPASS.sized(bench)
    halves = [whole._replace(name=f"CoMMpass, half {half + 1}", half=half) for half in (0, 1)]
    others = [(whole, other.sized(bench)) for other in (GLIOMA, SMOULDERING)]
    others.append((BREAST.sized(bench), MSK_BREAST.sized(bench)))
    for first, second in (halves, halves[::-1], *others):
        for factor, row in _verdicts(fitted(first), second).iterrows():
            held = fitted(first).H.loc[factor]
            events = cohorts.written(held.index[held == 1])
            note = f"z {row['link_z']:.1f}, p {row['link_p']:.3f}: {events}"
            label = (
                f"excess of {factor} in {second}, {'' if row['replicates'] else 'not '}replicated"
            )
            yield Measurement(str(first), label, row["excess"], "", note=note)
    seeds = range(FIRST_SEED, FIRST_SEED + bench.size(SHUFFLES, 2))
    found = [_verdicts(fitted(whole), whole._replace(shuffle=seed)) for seed in seeds]
    flags = pd.concat(found)["replicates"].to_numpy(bool)
    yield share(whole, f"factors that replicate in {len(seeds)} shuffles", flags, Target("≤", 5))


def _verdicts(fit: bbmf.Fit, cohort: Cohort) -> pd.DataFrame:
    new = Dataset(cohort.matrix().reindex(columns=fit.X.columns))
    H, cores = (matrix.loc[filled_factors(fit)] == 1 for matrix in (fit.H, fit.H_core))
    return verdicts(H, new, FIRST_SEED, cores)


def measure_flags(bench: Bench) -> Iterator[Measurement]:
    """Against a fit of half of CoMMpass. The curve moves the cut on `as_distant`."""
    first, second = (COMMPASS.sized(bench)._replace(half=half) for half in (0, 1))
    fit, kidney = fitted(first), KIDNEY.sized(bench).matrix()
    samples = {
        "held-out myelomas": (second.matrix(), Target("≤", 5)),
        "a pure tetraploid": (1.0 * (fit.features[["kind"]].T == "gain"), Target("≥", 90)),
        f"kidney tumours with {FEWEST_EVENTS} events or more": (
            kidney[kidney.sum(axis=1) >= FEWEST_EVENTS],
            Target("≥", 90),
        ),
    }
    for name, (X, target) in samples.items():
        table = bbmf.assign(fit, X).resemblance
        yield share(name, "flagged", table["unlike_cohort"].to_numpy(), target)
        for cut in (0.01, 0.02, 0.05, 0.1) if len(X) > 1 else ():
            yield share(name, f"as_distant at most {cut}", np.array(table["as_distant"] <= cut))
