"""The genome model's likelihood in plain NumPy, for reading and for tests to hold the kernel to."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit

from bbmf.dataset.data import Data
from bbmf.sampler.models.genome import contexts as rates
from bbmf.sampler.models.genome.priors import FLOORS, LEVELS, SIGNS, groups

# Where a factor covers a graded feature: the rate that replaces each uncovered one.
RAISED = np.array([rates.HELD, rates.HELD_CONTINUED, rates.HELD_OPPOSED, rates.HELD])
# Whose loadings and shifts each of a graded feature's held rates takes.
UNRAISED = np.array([0, 1, 2, 3, rates.BACKGROUND, rates.CONTINUED, rates.OPPOSED])


class Variables(NamedTuple):
    Z: np.ndarray
    levels: np.ndarray  # [family, sample]
    logits: np.ndarray
    loadings: np.ndarray
    graded: np.ndarray
    shifts: np.ndarray | None = None  # [stratum, feature, shift]


def in_order(data: Data) -> list[int]:
    """The features, each after its previous one and each loss after its gain."""
    return list(np.lexsort((data.kinds, rates.depths(data))))


def probability(data: Data, g: int, v: Variables) -> np.ndarray:
    """P(X[k,g] = 1) for every sample k, given what the previous locus shows."""
    before, rival, held = data.previous[g], data.rivals[data.previous[g]], v.Z[:, g]
    same = data.ones[:, before] & (before >= 0)
    opposite = data.ones[:, rival] & (before >= 0) & (rival >= 0)
    unknown = ~(same | opposite | data.zeros[:, before]) & (before >= 0)
    contexts = [rates.CONTINUED, rates.OPPOSED, rates.UNGUIDED]
    rate = np.select([same, opposite, unknown], contexts, rates.BACKGROUND)
    if v.graded[g]:
        rate = np.where(held, RAISED[rate], rate)
        floor, follows = 0.0, UNRAISED[rate]
    else:
        held_before = v.Z[:, before] & (before >= 0) & ~v.graded[before]
        rate[same & held_before] = rates.BACKGROUND
        rate[held] = rates.HELD
        rate[held & same] = rates.HELD_CONTINUED
        rate[held & held_before & ~same & ~unknown] = rates.HELD_SKIPPED
        floor, follows = FLOORS[rates.CRISP, rate], rate
    family = data.families[g]
    burden, tilt = LEVELS[:, v.levels[family]] * v.loadings[family, follows].T
    logit = v.logits[g, rate]
    if v.shifts is not None:
        background, continued, opposed = v.shifts[data.stratum, g].T
        logit = logit + np.choose(follows, [background, continued, opposed, background, 0, 0, 0])
    return floor + (1 - floor) * expit(logit + burden + SIGNS[groups(data)[g]] * tilt)


def log_likelihoods(data: Data, v: Variables) -> np.ndarray:
    """Each sample's. Missing cells add nothing."""
    p = np.column_stack([probability(data, g, v) for g in range(v.Z.shape[1])])
    return (data.ones * np.log(p) + data.zeros * np.log1p(-p)).sum(axis=1)


def simulate(
    data: Data, v: Variables, observed: np.ndarray, random: np.random.Generator
) -> np.ndarray:
    """A matrix with the features of `data`, missing where not `observed` or ruled out by a gain."""
    data = data._replace(ones=np.zeros_like(v.Z), zeros=np.zeros_like(v.Z))
    for g in in_order(data):
        gain = data.gain_of[g]
        known = observed[:, g] & ~(data.ones[:, gain] & (gain >= 0))
        event = random.random(len(v.Z)) < probability(data, g, v)
        data.ones[:, g], data.zeros[:, g] = known & event, known & ~event
    return data.X.astype(float)
