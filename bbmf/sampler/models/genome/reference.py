"""The genome model's likelihood in plain NumPy, for reading and for tests to hold the kernel to."""

import numpy as np
from scipy.special import expit

from bbmf.dataset.data import Data
from bbmf.sampler.models.genome import contexts as rates
from bbmf.sampler.models.genome.priors import FLOORS, LEVELS, SIGNS, groups


def in_order(data: Data) -> list[int]:
    """The features, each after its previous one and each loss after its gain."""
    return list(np.lexsort((data.kinds, rates.depths(data))))


def probability(
    data: Data, g: int, Z: np.ndarray, levels: np.ndarray, logits: np.ndarray, loadings: np.ndarray
) -> np.ndarray:
    """P(X[k,g] = 1) for every sample k, given what the previous locus shows."""
    before, rival = data.previous[g], data.rivals[data.previous[g]]
    rate = np.where(Z[:, g], rates.HELD, rates.BACKGROUND)
    if before >= 0:
        same, opposite = data.ones[:, before], data.ones[:, rival] & (rival >= 0)
        unknown = ~(same | opposite | data.zeros[:, before])
        rate[~Z[:, g] & same & ~Z[:, before]] = rates.CONTINUED
        rate[~Z[:, g] & opposite] = rates.OPPOSED
        rate[~Z[:, g] & unknown] = rates.UNGUIDED
        rate[Z[:, g] & same] = rates.HELD_CONTINUED
        rate[Z[:, g] & Z[:, before] & ~same & ~unknown] = rates.HELD_SKIPPED
    burden, tilt = LEVELS[:, levels] * loadings[rate].T
    logit = logits[g, rate] + burden + SIGNS[groups(data)[g]] * tilt
    return FLOORS[rate] + (1 - FLOORS[rate]) * expit(logit)


def log_likelihoods(
    data: Data, Z: np.ndarray, levels: np.ndarray, logits: np.ndarray, loadings: np.ndarray
) -> np.ndarray:
    """Each sample's. Missing cells add nothing."""
    p = np.column_stack(
        [probability(data, g, Z, levels, logits, loadings) for g in range(Z.shape[1])]
    )
    return (data.ones * np.log(p) + data.zeros * np.log1p(-p)).sum(axis=1)


def simulate(
    data: Data,
    Z: np.ndarray,
    levels: np.ndarray,
    logits: np.ndarray,
    loadings: np.ndarray,
    observed: np.ndarray,
    random: np.random.Generator,
) -> np.ndarray:
    """A matrix with the features of `data`, missing where not `observed` or ruled out by a gain."""
    data = data._replace(ones=np.zeros_like(Z), zeros=np.zeros_like(Z))
    for g in in_order(data):
        gain = data.gain_of[g]
        known = observed[:, g] & ~(data.ones[:, gain] & (gain >= 0))
        event = random.random(len(Z)) < probability(data, g, Z, levels, logits, loadings)
        data.ones[:, g], data.zeros[:, g] = known & event, known & ~event
    return data.X.astype(float)
