"""Samples that have nothing to do with each other, so that their blocks are updated apart."""

from typing import Any, NamedTuple

import numpy as np

from bbmf.dataset.data import Data
from bbmf.kernels.jit import inline
from bbmf.sampler.models import logistic_prior
from bbmf.sampler.moves import FACTORS
from bbmf.sampler.moves.whole_factor import move_factor
from bbmf.sampler.state import Side, State


class Independent(NamedTuple):
    pass


def new_design(data: Data, samples: Side) -> Independent:
    return Independent()


def variables(design: Independent) -> list[np.ndarray]:
    return []


def parameters(design: Independent) -> Independent:
    return Independent()


def restart(design: Independent, changed: np.ndarray) -> None:
    pass


def load_draw(design: Independent, drawn: dict[str, np.ndarray]) -> None:
    pass


@inline
def move_across_blocks(
    design: Independent, state: State, work: np.ndarray, moves: int, scoring: bool
) -> None:
    if moves & FACTORS and len(state.order):
        move_factor(state, work)


@inline
def is_updated_by_block(design: Independent, side: Side) -> bool:
    return True


@inline
def draw_prior_of_W(design: Independent, state: State) -> tuple[float, float]:
    return logistic_prior.draw_effects_and_spread(state, state.samples)


@inline
def keep_design(design: Independent, kept: Any, index: int) -> None:
    pass
