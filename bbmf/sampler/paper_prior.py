"""The parameters of the paper's model, given W and H: α, ψ, β, π, p11 and p10."""

import math

import numpy as np

from bbmf.jit import inline, routine
from bbmf.sampler.draws import log_betas, logistics, uniform
from bbmf.sampler.lanes import Reals, count, each, load, store, total, where
from bbmf.sampler.state import (
    LOG_HYPERPRIOR,
    LOG_PRIOR,
    NO_TURN,
    SLAB,
    PaperPrior,
    Side,
    State,
)

A, B, C, D = range(4)


@inline
def draw_chances(side: Side, block: int, first: Reals, second: Reals, constant: Reals) -> None:
    """Each unit's chance, from Beta(first + its ones, second + its zeros)."""
    ones = count(load(side.entries, block))
    zeros = len(side.effect) - ones
    log_p, log_q = log_betas(side.generators, block, first + ones, second + zeros)
    store(side.offset, block, log_p - log_q)
    store(side.notes, (block, LOG_PRIOR), ones * log_p + zeros * log_q)
    log_density = (first - 1.0) * log_p + (second - 1.0) * log_q + constant
    store(side.notes, (block, LOG_HYPERPRIOR), log_density)


@routine
def draw_alpha(samples: Side, block: int, prior: PaperPrior) -> None:
    """α_k ~ Beta(a1 + Σ_r W[k,r], a2 + R − Σ_r W[k,r])."""
    a = prior.shapes[A]
    draw_chances(samples, block, each(a[0]), each(a[1]), each(-a[2]))


@routine
def draw_psi_and_beta(features: Side, block: int, prior: PaperPrior) -> None:
    """ψ_g with β_g integrated out, then β_g. Given β_g, ψ_g would seldom leave a narrow spike."""
    ones = count(load(features.entries, block))
    log_odds = each(prior.log_pi[0] - prior.log_pi[1])
    for number, log_bayes_factor in enumerate(prior.slab_evidence):
        log_odds += where(ones == number, log_bayes_factor, 0.0)
    slab = log_odds > logistics(features.generators, block)
    store(features.notes, (block, SLAB), where(slab, 1.0, 0.0))
    b, c = prior.shapes[B], prior.shapes[C]
    first, second = where(slab, b[0], c[0]), where(slab, b[1], c[1])
    draw_chances(features, block, first, second, where(slab, -b[2], -c[2]))


@routine
def draw_shared(state: State) -> float:
    """Draw π, p11 and p10, and return log p(ψ, π)."""
    features, noise, prior = state.features, state.noise, state.prior
    blocks = len(features.entries)
    # The three Betas are drawn together: lane 0 is p11, lane 1 is p10 and lane 2 is π.
    shapes = state.scratch
    store(shapes, 0, 1.0)
    store(shapes, 1, 1.0)
    for case in range(4):
        cells = each(0.0)
        for block in range(blocks):
            cells += load(noise.counts, (block, case))
        shapes[case % 2, case // 2] += total(cells)
    in_slab = each(0.0)
    for block in range(blocks):
        real = load(features.turn, block) != NO_TURN
        in_slab += where(real, load(features.notes, (block, SLAB)), 0.0)
    shapes[0, 2] = prior.shapes[D, 0] + total(in_slab)
    shapes[1, 2] = prior.shapes[D, 1] + features.size - total(in_slab)
    log_p, log_q = log_betas(state.generators, 0, load(shapes, 0), load(shapes, 1))
    store(shapes, 2, log_p)
    store(shapes, 3, log_q)

    for rate in range(2):
        if not prior.fixed[rate]:
            set_rate(
                state, rate, shapes[0, rate], shapes[1, rate], shapes[2, rate], shapes[3, rate]
            )
    prior.log_pi[0], prior.log_pi[1] = shapes[2, 2], shapes[3, 2]
    log_density = (shapes[0, 2] - 1) * prior.log_pi[0] + (shapes[1, 2] - 1) * prior.log_pi[1]
    return log_density - prior.shapes[D, 2]


@inline
def set_rate(state: State, rate: int, a: float, b: float, log_p: float, log_q: float) -> None:
    """Take a draw of p11 (rate 0) or p10 (rate 1) from Beta(a, b), if it keeps p11 > p10."""
    noise = state.noise
    own, other = noise.log_rates[0, 2 * rate, 0], noise.log_rates[0, 2 - 2 * rate, 0]
    if not (log_p > other if rate == 0 else log_p < other):
        bounds = (math.exp(other), 1.0) if rate == 0 else (0.0, math.exp(other))
        p = slice_step(state.generators, math.exp(own), a, b, bounds)
        log_p, log_q = math.log(p), math.log1p(-p)
    for block in range(len(noise.log_rates)):
        store(noise.log_rates, (block, 2 * rate), log_p)
        store(noise.log_rates, (block, 2 * rate + 1), log_q)


@routine
def slice_step(
    generators: np.ndarray, p: float, a: float, b: float, bounds: tuple[float, float]
) -> float:
    """Neal's slice sampler for Beta(a, b) cut to `bounds`, however little mass they hold."""
    low, high = bounds
    level = math.log(uniform(generators))
    for _ in range(100):
        trial = low + (high - low) * uniform(generators)
        if (a - 1) * math.log(trial / p) + (b - 1) * math.log((1 - trial) / (1 - p)) > level:
            return trial
        low, high = (trial, high) if trial < p else (low, trial)
    return p
