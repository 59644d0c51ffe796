"""Simulate replicates, run every method on each, and score the results against the truth."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import pandas as pd

from bbmf.baselines import asso, grecond, grecond_plus, ormachine
from bbmf.baselines.bmf import graded_bmf
from bbmf.dataset.dataset import Dataset
from bbmf.inference.chains import run_chains
from bbmf.inference.fitting import fit
from bbmf.model.factors import Factors
from bbmf.model.plan import Plan
from bbmf.model.settings import FitSettings
from bbmf.paper.experiments import MODELS, POSTERIOR_MEAN, Condition
from bbmf.paper.measures import fit_factors, measure, measure_posterior_mean
from bbmf.paper.scenarios import Noise, Simulation, simulate
from bbmf.posterior.pooling import pool


def run_batch(
    scenario: int, batch: Sequence[tuple[int, Condition]], draws: Sequence[Factors] = ()
) -> pd.DataFrame:
    """A row for each replicate, condition and method. Scenario 2 needs the cohort's `draws`."""
    rows = []
    for replicate, condition in batch:
        noise = condition["noise"]
        noise = Noise(*noise) if isinstance(noise, Sequence) else noise
        simulation = simulate(scenario, condition["fit"]["seed"], replicate, noise, draws)
        trial = {"condition": condition["name"], "scenario": scenario, "replicate": replicate}
        for method in condition["methods"]:
            rows += [trial | row for row in _run(method, simulation, condition)]
    return pd.DataFrame(rows)


def _run(method: str, simulation: Simulation, condition: Condition) -> Iterator[dict[str, Any]]:
    X, truth = simulation
    rank, seed = condition["fit"]["rank"], condition["fit"]["seed"]
    if method in MODELS:
        adaptive = {"model": "adaptive", "rank": rank, "seed": seed, **condition["adaptive"]}
        settings = FitSettings(**(condition["fit"] if method == "BBMF" else adaptive))
        # The stages of `bbmf.fit`, less its diagnostics, which would cost as much as the chains.
        dataset = Dataset(X)
        plan = Plan.at_rank(dataset, settings, rank)
        pooled = pool(dataset, plan, run_chains(dataset, plan, range(settings.chains)))
        p11, p10 = pooled.draws.rates.mean(axis=(0, 2), dtype=float)
        yield {"method": method} | measure(truth, pooled.estimate) | {"p11": p11, "p10": p10}
        if method == "BBMF":
            yield {"method": POSTERIOR_MEAN} | measure_posterior_mean(truth, pooled.Z_probability)
    else:
        yield {"method": method} | measure(truth, run_method(method, X, rank, seed))


def run_method(method: str, X: Any, rank: int, seed: int) -> Any:
    """The factors of one of the methods that BBMF is compared with."""
    if method == "BBMF-adaptive":
        return fit_factors(fit(X, rank, model="adaptive", seed=seed, threads=1, refits=0))
    greedy: dict[str, Callable] = {"Asso": asso, "GreConD": grecond, "GreConD+": grecond_plus}
    random: dict[str, Callable] = {"OrMachine": ormachine, "BMF": graded_bmf}
    return greedy[method](X, rank) if method in greedy else random[method](X, rank, seed=seed)
