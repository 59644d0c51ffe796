"""Which data sets the replicate experiments simulate, and how each is fitted."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypedDict

MODELS = ("BBMF", "BBMF-adaptive")
BASELINES = ("Asso", "GreConD", "GreConD+", "OrMachine")
METHODS = MODELS + BASELINES
# BBMF's posterior mean of Z, thresholded at one half. It comes with every BBMF fit.
POSTERIOR_MEAN = "BBMF-mean"
ESTIMATES = ("BBMF", POSTERIOR_MEAN, "BBMF-adaptive")
# The share of ones lost, and the share of zeros turned to 1.
UNEQUAL_NOISE = {"lost ones": (0.35, 0.05), "spurious ones": (0.05, 0.35)}
SURPLUS_FACTORS = 4
# The paper's spike is flat, like its slab. This one puts an arm in one factor in a hundred.
SPIKE = (1.0, 99.0)
SMALLEST_BATCH = 10


class Condition(TypedDict):
    """Plain values, so that the workflow notices a change.

    `fit` holds BBMF's FitSettings, whose rank and seed serve every method. `adaptive` holds the
    chain lengths of BBMF-adaptive, whose other settings are its defaults.
    """

    name: str
    noise: float | tuple[float, float]
    methods: tuple[str, ...]
    fit: dict[str, Any]
    adaptive: dict[str, int]


class Design(NamedTuple):
    """The `simulation` section of the config, and the settings of the paper's full-length fits."""

    simulation: Mapping[str, Any]
    fit: dict[str, Any]

    def condition(
        self, name: str, methods: tuple[str, ...] = METHODS, noise: Any = None, **fit: Any
    ) -> Condition:
        short = {key: self.simulation[key] for key in ("sweeps", "burn_in")}
        noise = self.simulation["noise"] if noise is None else noise
        fit = self.fit | short | fit
        return Condition(name=name, noise=noise, methods=methods, fit=fit, adaptive=short)

    def batches(self, experiment: str) -> list[list[tuple[int, Condition]]]:
        """One scenario's replicate numbers and conditions, dealt into jobs of similar length."""
        conditions, count_key, most_batches = EXPERIMENTS[experiment]
        replicates = range(1, self.simulation[count_key] + 1)
        trials = [(number, condition) for condition in conditions(self) for number in replicates]
        count = min(most_batches, math.ceil(len(trials) / SMALLEST_BATCH))
        return [trials[first::count] for first in range(count)]


def _replicates(design: Design) -> list[Condition]:
    return [design.condition("standard")]


def _noise_sweep(design: Design) -> list[Condition]:
    levels = sorted(set(design.simulation["noise_levels"]))
    return [design.condition(f"{level:g}", noise=level) for level in levels]


def _chain_length(design: Design) -> list[Condition]:
    full = design.condition("full", MODELS, **design.fit)
    full["adaptive"] = {}
    return [design.condition("short", MODELS), full]


def _surplus_rank(design: Design) -> list[Condition]:
    rank = design.fit["rank"] + SURPLUS_FACTORS
    return [
        design.condition("no spike", MODELS, rank=rank, model="paper"),
        design.condition("spike", ("BBMF",), rank=rank, model={"name": "paper", "c": SPIKE}),
    ]


def _unequal_noise(design: Design) -> list[Condition]:
    return [design.condition(name, noise=noise) for name, noise in UNEQUAL_NOISE.items()]


class Experiment(NamedTuple):
    conditions: Callable[[Design], list[Condition]]
    count_key: str
    most_batches: int


EXPERIMENTS = {
    "replicates": Experiment(_replicates, "replicates", 4),
    "noise_sweep": Experiment(_noise_sweep, "experiment_replicates", 4),
    "chain_length": Experiment(_chain_length, "experiment_replicates", 2),
    "surplus_rank": Experiment(_surplus_rank, "experiment_replicates", 2),
    "unequal_noise": Experiment(_unequal_noise, "experiment_replicates", 2),
}
