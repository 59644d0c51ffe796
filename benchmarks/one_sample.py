"""What `assign` takes for one new sample, beside many, where a fit has thousands of regions."""

import time
from collections.abc import Iterator

import pandas as pd

import bbmf
from benchmarks.bench import FIRST_SEED, Bench
from benchmarks.matrices import Planted, planted
from benchmarks.measurement import Measurement, Target

REGIONS, TOY_REGIONS = Planted(200, 8_000, 4), Planted(100, 40, 2)
MANY, CHROMOSOMES, REGION_LENGTH = 80, 20, 100_000
# The cost of assigning does not depend on how well the fit converged.
SWEEPS, TURNS = 300, 2


def measure(bench: Bench) -> Iterator[Measurement]:
    case = bench.size(REGIONS, TOY_REGIONS)
    places = (divmod(region, case.features // CHROMOSOMES) for region in range(case.features))
    names = [
        f"chr{chromosome + 1}:{place * REGION_LENGTH + 1}-{(place + 1) * REGION_LENGTH}_gain"
        for chromosome, place in places
    ]
    X = pd.DataFrame(planted(*case, FIRST_SEED)[0], columns=names)
    fit = bbmf.fit(X[MANY:], case.rank, sweeps=SWEEPS, refits=0)

    def seconds(samples: int) -> float:
        began = time.perf_counter()
        bbmf.assign(fit, X[:samples])
        return time.perf_counter() - began

    turns = pd.DataFrame([(seconds(1), seconds(MANY)) for _ in range(bench.size(TURNS, 1))])
    one, many = (
        Measurement(str(case), f"assign, {label}", fastest, "s")
        for label, fastest in zip(("one sample", f"{MANY} samples"), turns.min(), strict=True)
    )
    yield from (one, many, one.over(many, f"assign, one sample over {MANY}", Target("<", 0.5)))
