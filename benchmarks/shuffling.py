"""Cohorts in which nothing links two chromosomes, though each tumour keeps its burden.

They judge bbmf, and so share no code with its own shuffles.
"""

import numpy as np
import pandas as pd

from bbmf.dataset.chromosomes import Chromosomes

# In a round, every chromosome trades with one other.
ROUNDS = 30
UNMEASURED = -1


def shuffled(X: pd.DataFrame, features: pd.DataFrame, seed: int) -> pd.DataFrame:
    """X with each chromosome's real states dealt to other tumours.

    Each tumour keeps its number of altered chromosomes, and each feature its frequency. Trisomies
    and isochromosomes survive, and a chromosome that was not measured in a tumour stays so.
    """
    values, chromosomes = X.to_numpy(float), pd.factorize(Chromosomes.of(features).numbers)[0]
    random = np.random.default_rng(seed)
    by_chromosome = pd.DataFrame(values.T).groupby(chromosomes).max()
    states = by_chromosome.fillna(UNMEASURED).to_numpy(np.int8)
    return pd.DataFrame(
        dealt(values, chromosomes, states, traded(states, random), random), X.index, X.columns
    )


def traded(states: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """The curveball algorithm, for any number of states: no tumour's or chromosome's counts change.

    The tumours in which two chromosomes have the same two states draw lots for which has which.
    """
    states, pairs, size = states.copy(), len(states) // 2, int(states.max()) + 1
    for _ in range(ROUNDS):
        left, right = random.permutation(len(states))[: 2 * pairs].reshape(2, pairs)
        first, second = states[left], states[right]
        low, high = np.minimum(first, second), np.maximum(first, second)
        pair, tumour = np.nonzero((low != high) & (low != UNMEASURED))
        lots = _within((pair * size + low[pair, tumour]) * size + high[pair, tumour], random)
        states[left[pair], tumour] = first[pair, tumour[lots]]
        states[right[pair], tumour] = second[pair, tumour[lots]]
    return states


def dealt(
    values: np.ndarray,
    chromosomes: np.ndarray,
    before: np.ndarray,
    after: np.ndarray,
    random: np.random.Generator,
) -> np.ndarray:
    """Give each tumour the cells of a random one whose chromosome had the state that it has now."""
    result = np.empty_like(values)
    for chromosome in np.unique(chromosomes):
        donors = np.argsort(before[chromosome] + random.random(len(values)))
        takers = np.argsort(after[chromosome], kind="stable")
        columns = np.flatnonzero(chromosomes == chromosome)
        result[takers[:, None], columns] = values[donors[:, None], columns]
    return result


def _within(groups: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """A random permutation that moves nothing out of its group."""
    order = np.empty(len(groups), int)
    order[np.argsort(groups, kind="stable")] = np.argsort(groups + random.random(len(groups)))
    return order
