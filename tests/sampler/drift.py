"""The statistic of a joint-distribution test, in the manner of Geweke (2004).

Variables drawn from the prior are an exact posterior draw for data simulated from them. A valid
sampler keeps them one, so over independent trials no statistic may drift.
"""

import numpy as np

from bbmf.kernels.packing import unpack
from bbmf.model.factors import Factors

HIGHEST_Z = 4


def largest_z(changes):
    """Of the mean of each column of [trial, statistic]. One that is not a number is an error."""
    changes = np.asarray(changes)
    assert np.isfinite(changes).all()
    errors = changes.std(axis=0, ddof=1) / np.sqrt(len(changes))
    return (abs(changes.mean(axis=0)) / np.maximum(errors, 1e-12)).max()


def factors_of(state):
    samples, features = state.samples, state.features
    return Factors(unpack(samples.members, samples.size).T, unpack(features.members, features.size))
