"""What the kernel asks of a model or a design. A call is compiled as its function so named."""

from functools import partial
from typing import Any

import numpy as np

from bbmf.kernels.jit import chosen_by_type
from bbmf.kernels.lanes import Reals
from bbmf.sampler.designs import design_of
from bbmf.sampler.models import home_of
from bbmf.sampler.state import Side, State

hook: Any = partial(chosen_by_type, home_of=home_of)
design_hook: Any = partial(chosen_by_type, home_of=design_of)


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
    model: Any,
    state: State,
    side: Side,
    block: int,
    work: np.ndarray,
    sweep: int,
    moves: int,
    scoring: bool,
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


@design_hook
def move_across_blocks(
    design: Any, state: State, work: np.ndarray, moves: int, scoring: bool
) -> None:
    """The moves on W that cannot be made one block of samples at a time."""


@design_hook
def is_updated_by_block(design: Any, side: Side) -> Any:
    """Whether the side's entries and offsets are left to the stage that updates its blocks."""


@design_hook
def draw_prior_of_W(design: Any, state: State) -> Any:
    """Update what the samples' logistic prior shares. Return the log priors of W and of that."""


@design_hook
def keep_design(design: Any, kept: Any, index: int) -> None:
    """Fill in one draw's parameters of the design."""
