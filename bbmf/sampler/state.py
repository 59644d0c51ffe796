"""The arrays that a chain works on."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from bbmf.dataset.data import Data
from bbmf.kernels.blocks import aligned, block_count, in_blocks
from bbmf.kernels.lanes import LANES
from bbmf.kernels.packing import pack, word_count
from bbmf.model.models import Model
from bbmf.sampler.designs import design_for, design_of
from bbmf.sampler.models import home_of, implementation

# Rivals take turns, so that they never enter a factor at once. Spare lanes have no turn.
FIRST_TURN, SECOND_TURN, NO_TURN = range(3)
# Rows of `Side.notes`.
LOG_PRIOR, LOG_HYPERPRIOR, SCORE, ODDS, PROPOSED, SLAB, LOG_LIKELIHOOD = range(7)
# Rows of `Side.by_stratum`: how far a factor's effect departs there, the exponential of that, and
# room for work.
DEPARTURE, DEPARTURE_ODDS, STEP, GAIN = range(4)
# Rows of a tally.
TRIED, ACCEPTED = range(2)
# Values of `State.stale`.
NO_PARAMETERS, ANY_PARAMETERS, ONLY_UNITS = range(3)


class Side(NamedTuple):
    """The samples with their rows of W, or the features with their columns of H.

    Call either a unit. Its entry for factor r has the prior log odds `offset[n] + effect[r]`, plus
    the departure of its stratum, if there are strata.
    """

    of_samples: bool
    size: int
    turns: int
    ones: np.ndarray  # [block, word, lane]: the unit's cells seen to be 1, as bits
    zeros: np.ndarray  # likewise, seen to be 0
    turn: np.ndarray  # [block, lane]
    rival: np.ndarray  # [block, lane]: the unit that it may share no factor with, or -1
    entries: np.ndarray  # [block, lane]: bit r says that the unit is in factor r
    members: np.ndarray  # [factor, word]: the same, transposed
    members_by_block: np.ndarray  # [factor, block]: a view of `members`
    offset: np.ndarray  # [block, lane]: logit α or logit β; u or a
    effect: np.ndarray  # [factor]: zero; v or b
    effect_odds: np.ndarray  # [factor]: exp(effect)
    stratum: np.ndarray  # [block, lane]
    by_stratum: np.ndarray  # [row, factor, stratum]
    spread: np.ndarray  # [1]: s_u or s_a
    widest_spread: float
    notes: np.ndarray  # [block, row, lane]: what one step leaves for the next
    generators: np.ndarray  # [block, 2, lane]
    tally: np.ndarray  # [block, 2, lane]: of the row move


class State(NamedTuple):
    model: Any  # the model's own arrays, whose class chooses the code that is compiled
    design: Any  # likewise, for how the samples are related
    samples: Side
    features: Side
    order: np.ndarray  # the factors, in the order in which rows are next rebuilt
    generators: np.ndarray  # [1, 2, lane]: for draws that belong to no unit
    scratch: np.ndarray  # [1, lane]
    proposal: np.ndarray  # [word]: room for a row of H
    cores: np.ndarray  # [factor, word]: what each row of H must hold, in the genome model
    barred: np.ndarray  # likewise, what it may not
    tally: np.ndarray  # [2]: of the whole-factor move
    stale: np.ndarray  # [1]: which parameters have changed, while what follows from them has not


def new_state(data: Data, rank: int, model: Model, seed: np.random.SeedSequence) -> State:
    """A state whose factors are all empty."""
    sample_seed, feature_seed, shared_seed = (_child(seed, index) for index in range(3))
    no_rivals = np.full(len(data.ones), -1)
    samples = _new_side(
        True, data.ones, data.zeros, no_rivals, rank, sample_seed, model.widest_spread
    )
    samples = samples._replace(
        stratum=in_blocks(data.stratum, np.uint64),
        by_stratum=np.zeros((GAIN + 1, rank, data.stratum_count)),
    )
    set_departures(samples, 0.0)
    features = _new_side(False, data.ones.T, data.zeros.T, data.rivals, rank, feature_seed)
    home = implementation(model.name)
    return State(
        home.new_model(data, rank, model),
        design_for(data, model).new_design(data, samples),
        samples,
        features if home.UPDATES_COLUMNS else features._replace(turns=0),
        order=np.arange(rank),
        generators=_generators(shared_seed, 1),
        scratch=aligned((1, LANES)),
        proposal=np.zeros(word_count(features.size), np.uint64),
        cores=np.zeros_like(features.members),
        barred=np.zeros_like(features.members),
        tally=np.zeros(2),
        stale=np.full(1, ANY_PARAMETERS, np.uint8),
    )


def new_workspace(state: State) -> np.ndarray:
    """Room for one thread's coverage masks: [slot, word, lane]."""
    words = max(state.samples.ones.shape[1], state.features.ones.shape[1])
    return aligned((len(state.order) + 2, words, LANES), np.uint64)


def set_members(side: Side, members: np.ndarray) -> None:
    """Make `members`, Boolean [factor, unit], the side's entries."""
    side.members[:] = pack(members)
    if len(members):
        side.entries.ravel()[: side.size] = pack(members.T)[:, 0]


def set_effects(side: Side, effects: np.ndarray) -> None:
    side.effect[:] = effects
    side.effect_odds[:] = np.exp(side.effect)


def set_departures(side: Side, departures: np.ndarray | float) -> None:
    side.by_stratum[DEPARTURE] = departures
    side.by_stratum[DEPARTURE_ODDS] = np.exp(side.by_stratum[DEPARTURE])


def variables(state: State) -> Iterator[np.ndarray]:
    """Every array that holds a value of the model's variables, or something derived from them."""
    for side in (state.samples, state.features):
        yield from (side.entries, side.members, side.offset, side.notes)
        yield from (side.effect, side.effect_odds, side.by_stratum, side.spread)
    yield from home_of(type(state.model)).variables(state.model)
    yield from design_of(type(state.design)).variables(state.design)


def set_variables(state: State, saved: Iterable[np.ndarray]) -> None:
    for values, source in zip(variables(state), saved, strict=True):
        values[...] = source
    state.stale[0] = ANY_PARAMETERS


def bookkeeping(state: State) -> Iterator[np.ndarray]:
    """The other arrays that a sweep changes."""
    for part in (state.samples, state.features, state):
        yield from (part.generators, part.tally)
    yield state.order


def acceptance(state: State) -> dict[str, float]:
    """The share of its proposals that each Metropolis move has had accepted."""
    tallies = {
        "rows of W": state.samples.tally.sum(axis=(0, 2)),
        "columns of H": state.features.tally.sum(axis=(0, 2)),
        "whole factors": state.tally,
    }
    return {move: float(n[ACCEPTED] / n[TRIED]) for move, n in tallies.items() if n[TRIED]}


def _new_side(
    of_samples: bool,
    ones: np.ndarray,
    zeros: np.ndarray,
    rivals: np.ndarray,
    rank: int,
    seed: np.random.SeedSequence,
    widest_spread: float = np.inf,
) -> Side:
    size = len(ones)
    blocks = block_count(size)
    second = (rivals >= 0) & (rivals < np.arange(size))
    members = np.zeros((rank, word_count(size)), np.uint64)
    return Side(
        size=size,
        of_samples=of_samples,
        turns=2 if second.any() else 1,
        ones=in_blocks(pack(ones), np.uint64),
        zeros=in_blocks(pack(zeros), np.uint64),
        turn=in_blocks(np.where(second, SECOND_TURN, FIRST_TURN), np.uint64, spare=NO_TURN),
        rival=in_blocks(rivals, np.int64, spare=-1),
        entries=aligned((blocks, LANES), np.uint64),
        members=members,
        members_by_block=members.view(f"<u{LANES // 8}"),
        offset=aligned((blocks, LANES)),
        effect=np.zeros(rank),
        effect_odds=np.ones(rank),
        stratum=aligned((blocks, LANES), np.uint64),
        by_stratum=np.zeros((GAIN + 1, rank, 0)),
        spread=np.full(1, min(0.5, widest_spread / 2)),
        widest_spread=widest_spread,
        notes=aligned((blocks, LOG_LIKELIHOOD + 1, LANES)),
        generators=_generators(seed, blocks),
        tally=aligned((blocks, 2, LANES)),
    )


def _child(seed: np.random.SeedSequence, index: int) -> np.random.SeedSequence:
    """What `seed.spawn` gives, without counting as a use of `seed`."""
    return np.random.SeedSequence(seed.entropy, spawn_key=(*seed.spawn_key, index))


def _generators(seed: np.random.SeedSequence, blocks: int) -> np.ndarray:
    return in_blocks(seed.generate_state(2 * blocks * LANES, np.uint64).reshape(-1, 2), np.uint64)
