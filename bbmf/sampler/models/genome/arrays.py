"""The genome model's arrays."""

from typing import NamedTuple

import numpy as np

from bbmf.dataset.chromosomes import Chromosomes
from bbmf.dataset.data import Data
from bbmf.kernels.blocks import aligned, block_count, in_blocks
from bbmf.kernels.lanes import LANES
from bbmf.kernels.packing import pack, word_count
from bbmf.model.models import GenomeModel
from bbmf.sampler.models.genome import contexts
from bbmf.sampler.models.genome.contexts import BACKGROUND, CASES, CODES, HELD, RATES
from bbmf.sampler.models.genome.priors import GROUPS, LEVELS, MEANS, PER_GRADE, SHIFTS, groups

FIRST_RUNS = np.log([[0.15, 0.85], [0.5, 0.5]])


class Genome(NamedTuple):
    """A *row* is one feature in one stratum. With no strata there is one, and no shifts."""

    # What the data fix.
    codes: np.ndarray  # [block, feature, lane]
    codes_seen: np.ndarray  # [row]: the codes that its observed cells have, as bits
    unusual: np.ndarray  # [sample, word]: the cells whose code is not the first, as bits
    stratum: np.ndarray  # [sample]
    family: np.ndarray  # [feature]
    of_family: np.ndarray  # [family, word]: its features, as bits
    previous: np.ndarray  # [feature], or -1
    following: np.ndarray  # [feature], or -1
    along: np.ndarray  # the features, each after its previous one
    chromosomes: Chromosomes
    grade: np.ndarray  # [feature]
    table: np.ndarray  # [feature]
    group: np.ndarray  # [feature]
    members: np.ndarray  # the features, group by group
    bounds: np.ndarray  # [group + 1]: where each group begins among them
    grid: np.ndarray  # [axis, level]
    # The variables.
    logits: np.ndarray  # [feature, rate]: η
    pools: np.ndarray  # [group, rate, 2]: μ and τ²
    shifts: np.ndarray  # [stratum, feature, shift]: δ
    shift_variances: np.ndarray  # [shift]: σ²
    loadings: np.ndarray  # [family, rate, axis]: λ and λ'
    levels: np.ndarray  # [family, sample]
    log_shares: np.ndarray  # [stratum, family, level]
    runs: np.ndarray  # [factor, 2, 2]: log π and log(1 − π), then log ρ and log(1 − ρ)
    counts: np.ndarray  # [row, case, level]
    summary: np.ndarray  # [5]: what `describe` returns, and the log prior of the rates
    # What follows from them, and room for work.
    logs: np.ndarray  # [row, case, level]: a cell's log likelihood
    tried: np.ndarray  # [stratum, case, level]: one feature's logs, under a proposal
    usual: np.ndarray  # as `log_shares`, plus the log likelihood of a sample without events
    sizes: np.ndarray  # as `log_shares`: how many samples have each level
    weights: np.ndarray  # [row, code, level]: a cell's two weights, in one word
    places: np.ndarray  # [family, sample]: where its stratum and level begin in the flat `weights`
    by_sample: np.ndarray  # [block, feature, lane]: each cell's weights
    by_feature: np.ndarray  # [block, sample, lane]: the same, with features in the lanes
    cases: np.ndarray  # [family, sample, 1 + feature]: a count, then that many row·CASES + case
    level_fits: np.ndarray  # [block, lane, lane]
    H_previous: np.ndarray  # [factor, word]: bit g says that the factor holds g's previous locus
    carriers: np.ndarray  # [sample, 3]
    overlapping: np.ndarray  # [sample]
    sums: np.ndarray  # [3, block, lane]: for `moves.runs`, like the three above


def new_model(data: Data, rank: int, model: GenomeModel) -> Genome:
    samples, features = data.ones.shape
    codes, strata = contexts.codes(data), max(data.stratum_count, 1)
    seen = np.stack([data.stratum_sums(codes == code) for code in range(CODES - 1)], axis=-1)
    codes_seen = pack(seen.reshape(-1, CODES - 1) > 0)[:, 0].copy()
    seen = seen.reshape(strata, features, HELD, 4)
    ones, zeros = seen[..., 1:].sum(axis=-1), seen[..., 0]
    families, padded = data.families.max() + 1, block_count(samples) * LANES
    loadings = np.zeros((families, RATES, 2))
    loadings[:, BACKGROUND] = 0.5, 0.1
    pools = np.ones((GROUPS, RATES, 2))
    pools[..., 0] = MEANS.repeat(PER_GRADE, axis=0)
    arrays = Genome(
        codes=in_blocks(codes, np.uint8, spare=CODES - 1),
        codes_seen=codes_seen,
        unusual=pack(codes != 0),
        stratum=np.array(data.stratum, np.int64),
        family=data.families,
        of_family=pack(data.families == np.arange(families)[:, None]),
        previous=np.array(data.previous),
        following=contexts.followers(data),
        along=np.argsort(contexts.depths(data), kind="stable"),
        chromosomes=Chromosomes(*map(np.array, data.chromosomes)),
        grade=np.zeros(features, int),
        table=np.zeros(features, int),
        group=groups(data),
        members=np.zeros(features, int),
        bounds=np.zeros(GROUPS + 1, int),
        grid=LEVELS.copy(),
        logits=_first_logits(ones.sum(axis=0), zeros.sum(axis=0)),
        pools=pools,
        shifts=_first_shifts(ones, zeros)[: data.stratum_count].copy(),
        shift_variances=np.ones(SHIFTS),
        loadings=loadings,
        levels=np.full((families, samples), LANES // 2, np.uint8),
        log_shares=np.full((strata, families, LANES), -np.log(LANES)),
        runs=np.tile(FIRST_RUNS, (rank, 1, 1)),
        counts=aligned((strata * features, CASES, LANES)),
        summary=np.zeros(5),
        logs=aligned((strata * features, CASES, LANES)),
        tried=aligned((strata, CASES, LANES)),
        usual=aligned((strata, families, LANES)),
        sizes=aligned((strata, families, LANES)),
        weights=aligned((strata * features, CODES, LANES), np.uint64),
        places=np.zeros((families, padded), np.int64),
        by_sample=aligned((block_count(samples), features, LANES), np.uint64),
        by_feature=aligned((block_count(features), padded, LANES), np.uint64),
        cases=np.zeros((families, samples, 1 + features), np.uint32),
        level_fits=aligned((block_count(samples), LANES, LANES)),
        H_previous=np.zeros((rank, word_count(features)), np.uint64),
        carriers=np.zeros((samples, 3), np.uint64),
        overlapping=np.zeros(samples, np.uint64),
        sums=aligned((3, block_count(features), LANES)),
    )
    set_grades(arrays, arrays.grade)
    return arrays


def set_grades(model: Genome, grades: np.ndarray) -> None:
    model.grade[:], model.table[:] = grades, contexts.tables(grades, model.previous)
    model.group[:] = model.group % PER_GRADE + PER_GRADE * model.grade
    model.members[:] = np.argsort(model.group, kind="stable")
    model.bounds[:] = np.searchsorted(np.sort(model.group), np.arange(GROUPS + 1))


def variables(model: Genome) -> list[np.ndarray]:
    names = "logits", "pools", "shifts", "shift_variances", "loadings", "levels", "log_shares"
    return [getattr(model, name) for name in (*names, "runs", "counts", "summary")]


def _first_logits(ones: np.ndarray, zeros: np.ndarray) -> np.ndarray:
    """The background starts at each context's own share of ones, and factors as clear patterns."""
    logits = np.empty((len(ones), RATES))
    logits[:, :HELD] = np.log((ones + 0.5) / (zeros + 2))
    logits[:, BACKGROUND] = np.minimum(logits[:, BACKGROUND], -1)
    logits[:, HELD:] = 1.5, 2.5, 0
    return logits


def _first_shifts(ones: np.ndarray, zeros: np.ndarray) -> np.ndarray:
    """They start at each stratum's own shares, so that no factor is spent on a stratum."""
    odds = (ones.sum(axis=0) + 0.5) / (zeros.sum(axis=0) + 2)
    own = (ones + 1) / (zeros + 1 / odds)
    return np.log(own / odds)[..., :SHIFTS]
