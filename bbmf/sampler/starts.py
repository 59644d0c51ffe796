"""Guesses at factors, for a chain's start and for the challengers in its warm-up.

None of these leaves the posterior invariant, so none is used after the burn-in.
"""

import numpy as np

from bbmf.dataset.data import Data
from bbmf.kernels.packing import unpack
from bbmf.sampler.guesses import Search, errors_together, like_a_sample, without_rivals
from bbmf.sampler.models import home_of
from bbmf.sampler.state import ANY_PARAMETERS, State, set_members

OWN_GUESS, ERRORS, PATTERN = range(3)  # as in `Search.challengers`


def spread_start(state: State, data: Data, random: np.random.Generator) -> None:
    """Guess every factor in turn, each from the ones that the earlier guesses leave uncovered."""
    rank, search = len(state.order), home_of(type(state.model)).SEARCH
    data = data.rows(_some_samples(search, data, random))
    ones, zeros = data.ones, data.zeros
    H = np.zeros((rank, ones.shape[1]), bool)
    for factor in range(rank):
        H[factor] = search.guess(ones, zeros, data, random)
        carriers = ones[:, H[factor]].sum(axis=1) > zeros[:, H[factor]].sum(axis=1)
        ones[carriers] &= ~H[factor]
        zeros[carriers] &= ~H[factor]
    start_from(state, H)


def start_from(state: State, H: np.ndarray) -> None:
    """Nobody carries a factor yet: the first sweep finds the carriers."""
    _install(state, np.zeros((len(H), state.samples.size), bool), H.copy(), np.arange(len(H)))
    for side in (state.samples, state.features):
        side.offset[:] = 0


def challenge(state: State, data: Data, random: np.random.Generator) -> None:
    """Give up one factor, more likely a weak one, and guess another in its place.

    The guess is a few features that the fit gets wrong together, a pattern in the uncovered ones,
    or one half of another factor.
    """
    W = unpack(state.samples.members, state.samples.size)
    H = unpack(state.features.members, state.features.size)
    rank, search = len(H), home_of(type(state.model)).SEARCH
    seen = _some_samples(search, data, random)
    data, carried = data.rows(seen), W[:, seen].astype(np.float32)
    ones = data.ones
    layers = carried.T @ H.astype(np.float32)
    explained_alone = ((carried @ (ones & (layers == 1)).astype(np.float32)) * H).sum(axis=1)
    by_weakness = np.argsort(explained_alone, kind="stable")
    factor = by_weakness[0] if random.random() < 0.4 else random.choice(by_weakness)
    if search.replaces_idle_first and not explained_alone.all():
        factor = by_weakness[0]
    layers -= np.outer(carried[factor], H[factor])
    kind, changed = np.searchsorted(np.cumsum(search.challengers), random.random()), [factor]
    uncovered = ones & (layers == 0), data.zeros & (layers == 0)
    W[factor] = False
    if kind == OWN_GUESS:
        H[factor] = search.guess(*uncovered, data, random)
    elif kind == ERRORS:
        group = errors_together(ones, data.zeros, layers > 0, random)
        # Other factors let go of the group, or they would leave the new one nothing to explain.
        H[:, group] = False
        H[factor] = without_rivals(group, random.random(len(group)), data.rivals)
    elif kind == PATTERN or rank == 1:
        H[factor] = like_a_sample(*uncovered, data, random)
    else:
        parent = random.choice(by_weakness[by_weakness != factor])
        changed = [factor, parent]
        own = ones & H[parent] & (layers <= carried[parent][:, None])
        half = like_a_sample(own, ~own, data, random)
        W[factor], H[factor] = W[parent], half
        H[parent] &= ~half | (random.random() < 0.5)
    _install(state, W, H, np.array(changed))


def _some_samples(search: Search, data: Data, random: np.random.Generator) -> np.ndarray:
    samples, most = len(data.ones), search.samples_seen(len(data.ones))
    return np.arange(samples) if samples <= most else random.integers(samples, size=most)


def _install(state: State, W: np.ndarray, H: np.ndarray, changed: np.ndarray) -> None:
    set_members(state.samples, W)
    set_members(state.features, H)
    home_of(type(state.model)).restart(state, changed)
    state.stale[0] = ANY_PARAMETERS
