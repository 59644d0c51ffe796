"""The constants of the genome model's likelihood. docs/model.md gives the reasons for them.

    P(X[k,g] = 1) = floor + (1 − floor)·expit(η[g] + δ[stratum of k, g] + λ·burden_k ± λ'·tilt_k)

The floor, η, δ, λ and λ' are those of the cell's rate and its feature's grade. The sign is that of
the feature's kind. Each family of features has its own λ, λ', burden and tilt.
"""

import numpy as np

from bbmf.dataset.data import Data
from bbmf.dataset.features import DIRECTIONS, KINDS
from bbmf.sampler.models.genome.contexts import (
    BACKGROUND,
    CONTINUED,
    CRISP,
    GRADED,
    HELD,
    HELD_CONTINUED,
    OPPOSED,
    RATES,
    UNGUIDED,
)

# [grade, rate]: a factor holds a crisp feature only if this share of its carriers show it.
FLOORS = np.zeros((2, RATES))
FLOORS[CRISP, [HELD, HELD_CONTINUED]] = 0.3
# Whose λ and λ' each rate takes. A graded feature follows burden in carriers as it does in others.
LOADED_AS = np.tile(np.arange(RATES), (2, 1))
LOADED_AS[GRADED, HELD:] = BACKGROUND, CONTINUED, OPPOSED

# Whose δ each rate takes, if any: a stratum shifts the background, and with it a graded feature's
# rates in carriers. Each δ is Normal(0, σ²), and each of the three σ² InverseGamma(shape, scale).
SHIFTS, UNSHIFTED = 3, -1
SHIFTED_AS = np.where(LOADED_AS < HELD, LOADED_AS, UNSHIFTED)
SHIFTED_AS[:, UNGUIDED] = BACKGROUND
SHIFT_SHAPE, SHIFT_SCALE = 2.0, 1.0

# Each sample has one of 16 levels, which fill the lanes: its burden, and its tilt towards gains.
BURDEN, TILT = range(2)
LEVELS = np.array([[-2, *np.repeat([-1.2, -0.4, 0.4, 1.2, 2], 3)], [0, *[-1, 0, 1] * 5]])

# λ and λ' are Normal(0, 1), cut to these bounds [rate, axis]. With wider ones the levels could
# stand in for a common pattern of gains, which is a factor's job.
HIGHEST_LOADINGS = np.full((RATES, 2), 0.7)
HIGHEST_LOADINGS[:HELD, BURDEN] = 5.0
LOWEST_LOADINGS = -HIGHEST_LOADINGS
LOWEST_LOADINGS[BACKGROUND] = 0.0

# A group is the features of one grade and kind that start a chromosome, or those that do not.
PER_GRADE = 2 * len(KINDS)
GROUPS = 2 * PER_GRADE
SIGNS = np.repeat([float(DIRECTIONS.get(kind, 0)) for kind in KINDS * 2], 2)

# The rate from which each one departs, if not itself. A graded feature's departure in carriers is
# its strength: the log of what a factor multiplies its odds by.
BASE = np.full((2, RATES), BACKGROUND)
BASE[CRISP, HELD:], BASE[GRADED, HELD:] = HELD, LOADED_AS[GRADED, HELD:]
# Over a group's features, each departure of η is Normal(μ, τ²), with μ ~ Normal(MEANS, SDS²)
# and τ² ~ InverseGamma(shape, scale). The joint prior is cut to η[HELD] > η[BACKGROUND].
MEANS = np.array([[-2.0, 0, 0, 0, 1, 0, 0], [-2, 0, 0, 0, 2, 1, 2]])
SDS = np.array([[2.0, 3, 2, 1, 1.5, 2, 2], [2, 3, 2, 1, 1, 1, 1]])
VARIANCE_SHAPE, VARIANCE_SCALE = 2.0, 0.1


def groups(data: Data) -> np.ndarray:
    """Each feature's, if it is crisp."""
    return 2 * data.kinds + (data.previous >= 0)
