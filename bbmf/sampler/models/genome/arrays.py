"""The genome model's arrays and priors.

    logit P(X[k,g] = 1) = η[g, rate] + λ[group, rate] · level_k

A group is the features of one kind that start a chromosome, or those that do not. Each sample has
one of LANES levels, a pair of its burden and its tilt towards gains, with learned shares.
"""

import os
from typing import NamedTuple

import numpy as np

from bbmf.kernels.bits import pack, word_count
from bbmf.kernels.blocks import aligned, block_count, in_blocks
from bbmf.kernels.lanes import LANES
from bbmf.model.data import Data
from bbmf.model.features import KINDS
from bbmf.model.models import GenomeModel
from bbmf.sampler.models.genome import contexts
from bbmf.sampler.models.genome.contexts import BACKGROUND, CASES, CODES, HELD, RATES

GROUPS = 2 * len(KINDS)
# The rate from which each one departs. BACKGROUND and HELD depart from nothing.
BASE = np.array([BACKGROUND] * 4 + [HELD] * 3)
# Each departure is Normal(μ, τ²) over a group's features, with μ ~ Normal(MEANS, SDS²).
MEANS = np.array([-2.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0])
SDS = np.array([2.0, 3.0, 2.0, 1.0, 1.5, 2.0, 2.0])
# τ² ~ InverseGamma(shape, scale)
VARIANCE_SHAPE, VARIANCE_SCALE = 2.0, 0.1
FIRST_RUNS = np.log([[0.15, 0.85], [0.5, 0.5]])
TUNE = eval(os.environ.get("TUNE", "{}"))


class Genome(NamedTuple):
    # What the data fix.
    codes: np.ndarray  # [block, feature, lane]
    unusual: np.ndarray  # [sample, word]: the cells whose code is not the first, as bits
    previous: np.ndarray  # [feature], or -1
    following: np.ndarray  # [feature], or -1
    along: np.ndarray  # the features, each after its previous one
    chromosome: np.ndarray  # [feature]
    group: np.ndarray  # [feature]
    members: np.ndarray  # the features, group by group
    bounds: np.ndarray  # [group + 1]: where each group begins among them
    grid: np.ndarray
    free: np.ndarray
    floors: np.ndarray
    every: np.ndarray
    # The variables.
    logits: np.ndarray  # [feature, rate]: η
    pools: np.ndarray  # [group, rate, 2]: μ and τ²
    loadings: np.ndarray  # [group, rate, 2]: λ, on the burden and on the tilt
    levels: np.ndarray  # [sample]
    log_shares: np.ndarray  # [1, level]
    runs: np.ndarray  # [factor, 2, 2]: log π and log(1 − π), then log ρ and log(1 − ρ)
    counts: np.ndarray  # [feature, case, level]
    summary: np.ndarray  # [5]: what `describe` returns, and the log prior of the rates
    # What follows from them, and room for work.
    logs: np.ndarray  # [feature, case, level]: a cell's log likelihood
    weights: np.ndarray  # [feature, code, level]: a cell's two weights, in one word
    by_sample: np.ndarray  # [block, feature, lane]: each cell's weights
    by_feature: np.ndarray  # [block, sample, lane]: the same, with features in the lanes
    cases: (
        np.ndarray
    )  # [sample, 1 + feature]: how many are not the first, then feature·CASES + case
    level_fits: np.ndarray  # [block, lane, lane]
    H_previous: np.ndarray  # [factor, word]: bit g says that the factor holds g's previous locus
    carriers: np.ndarray  # [sample, 3]
    sums: np.ndarray  # [4, block, lane]


def groups(data: Data) -> np.ndarray:
    return 2 * data.kinds + (data.previous >= 0)


def level_grid():
    shape = TUNE.get("grid", [1] * 16)
    b = np.concatenate([[x] * n for x, n in zip(np.linspace(-2, 2, len(shape)), shape)])
    t = np.concatenate([np.linspace(-1, 1, n) if n > 1 else [0.0] for n in shape])
    return np.array([b, t])


def new_model(data: Data, rank: int, model: GenomeModel) -> Genome:
    samples, features = data.ones.shape
    codes = contexts.codes(data)
    floors = np.zeros(RATES)
    floors[[4, 5]] = TUNE.get("floor", 0.3)
    free = np.zeros((RATES, 2))
    free[TUNE.get("b", [0, 1, 2, 3]), 0] = 1
    free[TUNE.get("t", []), 1] = 1
    loadings = np.zeros((GROUPS, RATES, 2))
    loadings[:, BACKGROUND, 0] = 0.5
    pools = np.ones((GROUPS, RATES, 2))
    pools[..., 0] = MEANS
    burden = data.ones.sum(axis=1)
    return Genome(
        codes=in_blocks(codes, np.uint8, spare=CODES - 1),
        unusual=pack(codes != 0),
        previous=np.array(data.previous),
        following=contexts.followers(data),
        along=np.argsort(contexts.depths(data), kind="stable"),
        chromosome=np.array(data.chromosomes),
        group=groups(data),
        members=np.argsort(groups(data), kind="stable"),
        bounds=np.searchsorted(np.sort(groups(data)), np.arange(GROUPS + 1)),
        grid=level_grid(),
        free=free,
        floors=floors,
        every=np.array(
            (
                *TUNE.get("every", (8, 2)),
                TUNE.get("u", 0),
                TUNE.get("cap", 99),
                TUNE.get("hcap", 99),
            )
        ),
        logits=_first_logits(codes),
        pools=pools,
        loadings=loadings,
        levels=np.zeros(samples, np.uint8) + np.uint8(LANES // 2),
        log_shares=np.full((1, LANES), -np.log(LANES)),
        runs=np.tile(FIRST_RUNS, (rank, 1, 1)),
        counts=aligned((features, CASES, LANES)),
        summary=np.zeros(5),
        logs=aligned((features, CASES, LANES)),
        weights=aligned((features, CODES, LANES), np.uint64),
        by_sample=aligned((block_count(samples), features, LANES), np.uint64),
        by_feature=aligned((block_count(features), samples, LANES), np.uint64),
        cases=np.zeros((samples, 1 + features), np.uint32),
        level_fits=aligned((block_count(samples), LANES, LANES)),
        H_previous=np.zeros((rank, word_count(features)), np.uint64),
        carriers=np.zeros((samples, 3), np.uint64),
        sums=aligned((4, block_count(features), LANES)),
    )


def variables(model: Genome) -> list[np.ndarray]:
    first, last = map(Genome._fields.index, ("logits", "summary"))
    return list(model[first : last + 1])


def _first_logits(codes: np.ndarray) -> np.ndarray:
    """The background starts at each context's own share of ones, and factors as clear patterns."""
    seen = np.array([(codes == code).sum(axis=0) for code in range(CODES - 1)]).T
    seen = seen.reshape(len(seen), -1, 4)
    logits = np.empty((len(seen), RATES))
    logits[:, :HELD] = np.log((seen[..., 1:].sum(axis=2) + 0.5) / (seen[..., 0] + 2))
    logits[:, BACKGROUND] = np.minimum(logits[:, BACKGROUND], -1)
    logits[:, HELD:] = 1.5, 2.5, 0
    return logits
