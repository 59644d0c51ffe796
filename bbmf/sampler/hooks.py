"""What the kernel asks of a model. Each call is compiled as the model's function of that name."""

from functools import partial
from typing import Any

import numpy as np

from bbmf.kernels.jit import chosen_by_type
from bbmf.kernels.lanes import Reals
from bbmf.sampler.models import home_of
from bbmf.sampler.state import Side, State

hook: Any = partial(chosen_by_type, home_of=home_of)


@hook
def refresh(model: Any, state: State) -> None:
    """Work out again whatever follows from the parameters."""


@hook
def evidence(
    model: Any, side: Side, block: int, row: np.ndarray, work: np.ndarray, slots: tuple[int, int]
) -> Reals:
    """What each sample's log likelihood gains if it carries a factor with this row of H.

    Other factors cover the cells in either slot of `work`. For the features' side, transpose.
    """


@hook
def log_prior_ratio(model: Any, state: State, factor: int, proposal: np.ndarray) -> Any:
    """log prior(proposal) − log prior(the factor's present row of H)."""


@hook
def draw_own_parameters(
    model: Any, state: State, side: Side, block: int, work: np.ndarray, sweep: int, scoring: bool
) -> None:
    """Update the parameters of a block's units, given their part of Z in slot 0 of `work`."""


@hook
def draw_shared_parameters(model: Any, state: State, sweep: int, moves: int, scoring: bool) -> Any:
    """Update all else. Return the log priors of W, of H and of the parameters."""


@hook
def describe(model: Any, state: State) -> Any:
    """The log likelihood, the mean p11 and p10, and the number of observed cells that Z covers."""


@hook
def keep_parameters(model: Any, state: State, kept: Any, index: int) -> None:
    """Fill in one draw's rates and named parameters."""
