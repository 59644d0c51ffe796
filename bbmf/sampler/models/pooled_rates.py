"""The adaptive model's noise rates, given Z.

    p11_g ~ Beta(1 + κ·m, 1 + κ·(1 − m))
    m ~ Uniform(0, 1)    log κ ~ Normal(KAPPA_MEAN, KAPPA_SD²)

The p10_g have a mode m and a concentration κ of their own, and every p11_g exceeds its p10_g.
"""

import math

from bbmf.kernels.jit import inline, routine
from bbmf.kernels.lanes import any_of, each, load, store, total, where
from bbmf.kernels.random import accepts, jitter, log_betas, log_probabilities, uniform
from bbmf.sampler.models.independent_noise import in_order, ordered, set_rate
from bbmf.sampler.state import NO_TURN, PROPOSED, State

KAPPA_MEAN, KAPPA_SD = 3.0, 1.5
SMALLEST_STEP = 0.003
# The more cells, the finer the steps that they allow, and the less a step costs beside a sweep.
CELLS_PER_STEP = 500_000


@inline
def shapes(logit_mode: float, log_kappa: float) -> tuple[float, float]:
    kappa = math.exp(log_kappa)
    ones = kappa / (1 + math.exp(-logit_mode))
    return 1 + ones, 1 + (kappa - ones)


@inline
def draw_rates(state: State, block: int) -> None:
    """Each feature's p11, then its p10, from its Beta."""
    noise, generators = state.model.noise, state.features.generators
    for rate in range(2):
        a, b = shapes(state.model.pool[rate, 0], state.model.pool[rate, 1])
        beta = (
            a + load(noise.counts, (block, 2 * rate)),
            b + load(noise.counts, (block, 2 * rate + 1)),
        )
        drawn = log_betas(generators, block, *beta)
        set_rate(noise, block, rate, in_order(noise, generators, block, rate, beta, drawn))


@routine
def log_pool_density(
    logit_mode: float, log_kappa: float, features: int, log_p: float, log_q: float
) -> float:
    """log p(rates, logit m, log κ), given the sums of log p and of log(1 − p) over the features."""
    a, b = shapes(logit_mode, log_kappa)
    log_beta = math.lgamma(a) + math.lgamma(b) - math.lgamma(a + b)
    mode_prior = -abs(logit_mode) - 2 * math.log1p(math.exp(-abs(logit_mode)))
    kappa_prior = -0.5 * ((log_kappa - KAPPA_MEAN) / KAPPA_SD) ** 2
    return (a - 1) * log_p + (b - 1) * log_q - features * log_beta + mode_prior + kappa_prior


@inline
def draw_pools(state: State) -> float:
    """Update each pool's mode and concentration. Return the log density of all the rates."""
    result = 0.0
    for rate in range(2):
        density = draw_pool(state, rate)
        for _ in range(1 + state.samples.size * state.features.size // CELLS_PER_STEP):
            density += move_pool_and_rates(state, rate, density)
        result += density
    return result


@inline
def draw_pool(state: State, rate: int) -> float:
    """Metropolis on the mode, then on the concentration, with the rates held still."""
    noise, size, generators = state.model.noise, state.features.size, state.generators
    p_sum = q_sum = each(0.0)
    for block in range(len(noise.log_rates)):
        real = load(state.features.turn, block) != NO_TURN
        p_sum += where(real, load(noise.log_rates, (block, 2 * rate)), 0.0)
        q_sum += where(real, load(noise.log_rates, (block, 2 * rate + 1)), 0.0)
    log_p, log_q = total(p_sum), total(q_sum)
    mode, kappa = state.model.pool[rate, 0], state.model.pool[rate, 1]
    density = log_pool_density(mode, kappa, size, log_p, log_q)

    trial = mode + jitter(generators) * 2.4 / math.sqrt(0.3 + 0.05 * size * math.exp(kappa))
    proposed = log_pool_density(trial, kappa, size, log_p, log_q)
    if accepts(generators, proposed - density):
        mode, density = trial, proposed

    trial = kappa + jitter(generators) * 2.4 / math.sqrt(KAPPA_SD**-2 + 0.5 * size)
    proposed = log_pool_density(mode, trial, size, log_p, log_q)
    if accepts(generators, proposed - density):
        kappa, density = trial, proposed

    state.model.pool[rate, 0], state.model.pool[rate, 1] = mode, kappa
    return density


@inline
def move_pool_and_rates(state: State, rate: int, density: float) -> float:
    """Metropolis on the pool with each rate's standardised logit held still.

    Where the features' rates are nearly equal, they and their pool can move only together.
    Return the change in the log density.
    """
    noise, features, generators = state.model.noise, state.features, state.generators
    mode, kappa = state.model.pool[rate, 0], state.model.pool[rate, 1]
    a, b = shapes(mode, kappa)
    # The best step depends on the state, which the proposal must not, so its size is drawn too.
    smallest = min(SMALLEST_STEP, 1 / math.sqrt(state.samples.size * features.size))
    if uniform(generators) < 0.5:
        mode += 2 * jitter(generators) * smallest ** uniform(generators)
    else:
        kappa += 2 * jitter(generators) * math.sqrt(smallest ** uniform(generators))
    new_a, new_b = shapes(mode, kappa)
    stretch = math.sqrt((1 / new_a + 1 / new_b) / (1 / a + 1 / b))
    shift = math.log(new_a / new_b) - stretch * math.log(a / b)

    p_sum = q_sum = gain = each(0.0)
    for block in range(len(noise.log_rates)):
        real = load(features.turn, block) != NO_TURN
        old_p = load(noise.log_rates, (block, 2 * rate))
        old_q = load(noise.log_rates, (block, 2 * rate + 1))
        logit = where(real, shift + stretch * (old_p - old_q), old_p - old_q)
        log_p, log_q = log_probabilities(logit)
        if any_of(real & ~ordered(noise, block, rate, log_p)):
            return 0.0
        store(features.notes, (block, PROPOSED), logit)
        p_sum += where(real, log_p, 0.0)
        q_sum += where(real, log_q, 0.0)
        # The likelihood, times the p(1 − p) that turns a density of p into one of its logit.
        of_ones = (1.0 + load(noise.counts, (block, 2 * rate))) * (log_p - old_p)
        of_zeros = (1.0 + load(noise.counts, (block, 2 * rate + 1))) * (log_q - old_q)
        gain += where(real, of_ones + of_zeros, 0.0)
    change = log_pool_density(mode, kappa, features.size, total(p_sum), total(q_sum)) - density
    if not accepts(generators, change + total(gain) + features.size * math.log(stretch)):
        return 0.0
    state.model.pool[rate, 0], state.model.pool[rate, 1] = mode, kappa
    for block in range(len(noise.log_rates)):
        set_rate(noise, block, rate, log_probabilities(load(features.notes, (block, PROPOSED))))
    return change
