"""A finished chain."""

from dataclasses import dataclass
from typing import NamedTuple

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
    effects: np.ndarray  # [draw, factor]: the adaptive model's v
    spreads: np.ndarray  # [draw]: the adaptive model's s_u

    @property
    def held(self) -> np.ndarray:
        """H as it is reported: without the faint features, which a factor only makes likelier."""
        return self.H & ~self.faint[..., None, :]

    def take(self, chosen: np.ndarray | slice | int) -> "Draws":
        return Draws(*(values[chosen] for values in self))

    def evenly(self, most: int) -> "Draws":
        """At most `most` draws, evenly spaced."""
        count = len(self.W)
        return self.take(np.arange(min(most, count)) * count // min(most, count))


def joined(parts: list[Draws]) -> Draws:
    return Draws(*(np.concatenate(values) for values in zip(*parts, strict=True)))


@dataclass(frozen=True)
class Chain:
    index: int
    # A checksum of the data and settings that it came from.
    origin: str
    traces: dict[str, np.ndarray]
    draws: Draws
    best: Draws
