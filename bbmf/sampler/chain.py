"""A finished chain."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

TRACES = (
    "log_likelihood",
    "log_posterior",
    "log_prior_W",
    "log_prior_H",
    "p11",
    "p10",
    "covered_cells",
    "effective_rank",
)


class Draws(NamedTuple):
    """Draws from the posterior. The first axis of every array is the draw."""

    W: np.ndarray  # [draw, factor, word]: each factor's samples, as bits
    H: np.ndarray  # [draw, factor, word]: each factor's features, as bits
    faint: np.ndarray  # [draw, word]: the features that a factor's carriers seldom show, as bits
    rates: np.ndarray  # [draw, 2, feature]: p11 and p10
    # The model's own. The last axis of `factor_*`, `feature_*` or `sample_*` runs over those.
    # The second of `*_by_stratum` runs over the strata.
    parameters: dict[str, np.ndarray]

    @classmethod
    def from_arrays(cls, arrays: dict[str, np.ndarray]) -> "Draws":
        own = dict(arrays)
        return cls(own.pop("W"), own.pop("H"), own.pop("faint"), own.pop("rates"), own)

    @property
    def arrays(self) -> dict[str, np.ndarray]:
        return {
            "W": self.W,
            "H": self.H,
            "faint": self.faint,
            "rates": self.rates,
        } | self.parameters

    @property
    def held(self) -> np.ndarray:
        """H as it is reported: without the faint features, which a factor only makes likelier."""
        return self.H & ~self.faint[..., None, :]

    def take(self, chosen: Any) -> "Draws":
        return Draws.from_arrays({name: values[chosen] for name, values in self.arrays.items()})

    def evenly(self, most: int) -> "Draws":
        """At most `most` draws, evenly spaced."""
        count = len(self.W)
        return self.take(np.arange(min(most, count)) * count // min(most, count))


def joined(parts: list[Draws]) -> Draws:
    names = parts[0].arrays
    return Draws.from_arrays({n: np.concatenate([part.arrays[n] for part in parts]) for n in names})


@dataclass(frozen=True)
class Chain:
    index: int
    # A checksum of the data and settings that it came from.
    origin: str
    traces: dict[str, np.ndarray]
    draws: Draws
    best: Draws
    # The share of each Metropolis move's proposals that were accepted.
    acceptance: dict[str, float]


class Refit(NamedTuple):
    """What a chain on a part of the cohort leaves."""

    H: np.ndarray  # the factors that it found, as Boolean rows
    draws: Draws | None  # a few for every sample of the cohort, if they are to help prediction

    @classmethod
    def from_arrays(cls, arrays: dict[str, np.ndarray]) -> "Refit":
        rest = dict(arrays)
        return cls(rest.pop("found"), Draws.from_arrays(rest) if rest else None)

    @property
    def arrays(self) -> dict[str, np.ndarray]:
        return {"found": self.H} | (self.draws.arrays if self.draws else {})
