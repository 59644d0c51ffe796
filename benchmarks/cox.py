"""A Cox model by the `survival` package, which bbmf uses, and by statsmodels."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
from statsmodels.duration.hazard_regression import PHReg

from bbmf.outcomes.cox import regress
from benchmarks.bench import FIRST_SEED, Bench
from benchmarks.measurement import Measurement, fastest


def measure(bench: Bench) -> Iterator[Measurement]:
    random = np.random.default_rng(FIRST_SEED)
    for size in bench.size((1_000, 10_000), (100,)):
        days, died = random.exponential(1000, size).round(), random.random(size) < 0.35
        age, carried = random.normal(size=(size, 1)), random.random(size) < 0.3
        outcome = pd.DataFrame({"time": days, "event": died, "stratum": 0})
        fits = {
            "survival": partial(regress, outcome, age, carried),
            "statsmodels": PHReg(days, np.column_stack([age, carried]), died, ties="efron").fit,
        }
        ours, theirs = (
            Measurement(f"{size:,} synthetic patients", f"Cox model, {name}", fastest(fit), "s")
            for name, fit in fits.items()
        )
        yield from (ours, theirs, theirs.over(ours, "Cox model, statsmodels over survival"))
