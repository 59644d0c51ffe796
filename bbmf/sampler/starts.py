"""Guesses at factors, for a chain's start and for the challengers in its warm-up.

None of these leaves the posterior invariant, so none is used after the burn-in.
"""

import numpy as np

from bbmf.kernels.bits import unpack
from bbmf.model.data import Data
from bbmf.model.models import MODELS
from bbmf.sampler.models import home_of, name_of
from bbmf.sampler.state import State, set_members

# Guesses are made from this many samples at most, so their cost does not grow with the cohort.
SAMPLES_PER_GUESS = 400
FEATURES_TRIED = 4
# A link between two chromosomes is weaker evidence, so a large cohort shows more samples for it.
MOST_SAMPLES_PER_LINK = 2000


def spread_start(state: State, data: Data, random: np.random.Generator) -> None:
    """Guess every factor in turn, each from the ones that the earlier guesses leave uncovered."""
    rank = len(state.order)
    seen = _some_samples(state, data, random)
    ones, zeros = data.ones[seen], data.zeros[seen]
    H = np.zeros((rank, ones.shape[1]), bool)
    for factor in range(rank):
        if _spans_chromosomes(state):
            H[factor] = _linked(ones, zeros, data, random)
        else:
            H[factor] = _guess(ones, data.rivals, random)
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
    rank = len(H)
    seen = _some_samples(state, data, random)
    ones, carried = data.ones[seen], W[:, seen].astype(np.float32)
    layers = carried.T @ H.astype(np.float32)
    explained_alone = ((carried @ (ones & (layers == 1)).astype(np.float32)) * H).sum(axis=1)
    by_weakness = np.argsort(explained_alone, kind="stable")
    factor = by_weakness[0] if random.random() < 0.4 else random.choice(by_weakness)
    if _spans_chromosomes(state) and not explained_alone.all():
        factor = by_weakness[0]
    layers -= np.outer(carried[factor], H[factor])
    kind, changed = random.random(), [factor]
    W[factor] = False
    if _spans_chromosomes(state) and kind < 0.7:
        H[factor] = _linked(ones & (layers == 0), data.zeros[seen] & (layers == 0), data, random)
    elif kind < 0.45:
        group = _errors_together(ones, data.zeros[seen], layers > 0, random)
        # Other factors let go of the group, or they would leave the new one nothing to explain.
        H[:, group] = False
        H[factor] = _without_rivals(group, random.random(len(group)), data.rivals)
    elif kind < 0.8 or rank == 1:
        H[factor] = _guess(ones & (layers == 0), data.rivals, random)
    else:
        parent = random.choice(by_weakness[by_weakness != factor])
        changed = [factor, parent]
        half = _guess(ones & H[parent] & (layers <= carried[parent][:, None]), data.rivals, random)
        W[factor], H[factor] = W[parent], half
        H[parent] &= ~half | (random.random() < 0.5)
    _install(state, W, H, np.array(changed))


def _spans_chromosomes(state: State) -> bool:
    return MODELS[name_of(type(state.model))].spans_chromosomes


def _some_samples(state: State, data: Data, random: np.random.Generator) -> np.ndarray:
    samples, most = len(data.ones), SAMPLES_PER_GUESS
    if _spans_chromosomes(state):
        most = min(max(most, samples // 4), MOST_SAMPLES_PER_LINK)
    return np.arange(samples) if samples <= most else random.integers(samples, size=most)


def _linked(
    ones: np.ndarray, zeros: np.ndarray, data: Data, random: np.random.Generator
) -> np.ndarray:
    """Two features of different chromosomes that go together more than burden explains, and
    whatever else most of the samples with both show in excess."""
    observed, shown = (ones | zeros).astype(np.float32), ones.astype(np.float32)
    rates = (shown.sum(axis=0) + 0.5) / (observed.sum(axis=0) + 1)
    odds = np.zeros_like(shown)
    for kind in np.unique(data.kinds):
        alike = data.kinds == kind
        burden = (shown[:, alike].sum(axis=1) + 1) / ((observed * rates)[:, alike].sum(axis=1) + 1)
        odds[:, alike] = np.outer(burden, rates[alike] / (1 - rates[alike]))
    expected = observed * odds / (1 + odds)
    # Rounding to whole numbers makes the sums exact, and so the same in every BLAS.
    residuals = np.rint(30 * (shown - expected))
    tried = random.choice(len(rates), FEATURES_TRIED, p=np.float64(rates) / rates.sum(dtype=float))
    sizes = np.sqrt((residuals**2).sum(axis=0) + 1)
    closeness = residuals[:, tried].T @ residuals / sizes / sizes[tried, None]
    closeness[data.chromosomes[tried, None] == data.chromosomes] = -1
    row, second = np.unravel_index(closeness.argmax(), closeness.shape)
    both = ones[:, tried[row]] & ones[:, second]
    size = observed[both].sum(axis=0) + 1
    votes, usual = shown[both].sum(axis=0) / size, expected[both].sum(axis=0) / size
    return _without_rivals(votes > np.maximum(0.5, usual + 0.2), votes, data.rivals)


def _guess(ones: np.ndarray, rivals: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """The features that a random sample and a few of those most like it mostly hold."""
    held = ones.sum(axis=1)
    if not held.any():
        return np.zeros(ones.shape[1], bool)
    anchor = random.choice(len(ones), p=held / held.sum())
    likeness = ones[:, ones[anchor]].sum(axis=1) / np.sqrt(held + 1.0)
    group = np.argsort(-likeness, kind="stable")[: random.integers(2, 12)]
    votes = ones[group].mean(axis=0) + 1e-3 * random.random(ones.shape[1])
    return _without_rivals(votes > 0.5, votes, rivals)


def _errors_together(
    ones: np.ndarray, zeros: np.ndarray, covered: np.ndarray, random: np.random.Generator
) -> np.ndarray:
    """One feature of a few tried, and those whose residuals follow its own most closely."""
    residuals = np.zeros(ones.shape, np.float32)
    for cells in (covered & (ones | zeros), ~covered & (ones | zeros)):
        rates = (ones & cells).sum(axis=0) / np.maximum(cells.sum(axis=0), 1)
        residuals += cells * (ones - rates.astype(np.float32))
    # Rounding to whole numbers makes the sums exact, and so the same in every BLAS.
    residuals = np.rint(100 * residuals)
    tried = random.integers(ones.shape[1], size=FEATURES_TRIED)
    closeness = residuals[:, tried].T @ residuals / np.sqrt((residuals**2).sum(axis=0) + 1)
    closeness[np.arange(FEATURES_TRIED), tried] = 0
    best = closeness.max(axis=1).argmax()
    group = closeness[best] > 0.6 * closeness[best].max()
    group[tried[best]] = True
    return group


def _without_rivals(chosen: np.ndarray, priority: np.ndarray, rivals: np.ndarray) -> np.ndarray:
    return chosen & ~((rivals >= 0) & chosen[rivals] & (priority <= priority[rivals]))


def _install(state: State, W: np.ndarray, H: np.ndarray, changed: np.ndarray) -> None:
    set_members(state.samples, W)
    set_members(state.features, H)
    home_of(type(state.model)).restart(state, changed)
    state.stale[0] = True
