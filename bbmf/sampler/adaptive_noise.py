"""The adaptive model's noise rates, given Z.

    p11_g ~ Beta(1 + κ·m, 1 + κ·(1 − m))
    m ~ Uniform(0, 1)    log κ ~ Normal(KAPPA_MEAN, KAPPA_SD²)

The p10_g have a mode m and a concentration κ of their own, and every p11_g exceeds its p10_g.
"""

import math

from bbmf.jit import inline, routine
from bbmf.sampler.draws import accepts, jitter, log_betas
from bbmf.sampler.lanes import each, load, total, where
from bbmf.sampler.rates import in_order, set_rate
from bbmf.sampler.state import NO_TURN, State

KAPPA_MEAN, KAPPA_SD = 3.0, 1.5


@inline
def shapes(logit_mode: float, log_kappa: float) -> tuple[float, float]:
    kappa = math.exp(log_kappa)
    ones = kappa / (1 + math.exp(-logit_mode))
    return 1 + ones, 1 + (kappa - ones)


@inline
def draw_rates(state: State, block: int) -> None:
    """Each feature's p11, then its p10, from its Beta."""
    noise, generators = state.noise, state.features.generators
    for rate in range(2):
        a, b = shapes(noise.pool[rate, 0], noise.pool[rate, 1])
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
    """Metropolis on each pool's mode and concentration. Return the log density of all the rates."""
    noise, size, generators = state.noise, state.features.size, state.generators
    result = 0.0
    for rate in range(2):
        p_sum = q_sum = each(0.0)
        for block in range(len(noise.log_rates)):
            real = load(state.features.turn, block) != NO_TURN
            p_sum += where(real, load(noise.log_rates, (block, 2 * rate)), 0.0)
            q_sum += where(real, load(noise.log_rates, (block, 2 * rate + 1)), 0.0)
        log_p, log_q = total(p_sum), total(q_sum)
        mode, kappa = noise.pool[rate, 0], noise.pool[rate, 1]
        density = log_pool_density(mode, kappa, size, log_p, log_q)

        trial = mode + jitter(generators) * 2.4 / math.sqrt(0.3 + 0.05 * size * math.exp(kappa))
        proposed = log_pool_density(trial, kappa, size, log_p, log_q)
        if accepts(generators, proposed - density):
            mode, density = trial, proposed

        trial = kappa + jitter(generators) * 2.4 / math.sqrt(KAPPA_SD**-2 + 0.5 * size)
        proposed = log_pool_density(mode, trial, size, log_p, log_q)
        if accepts(generators, proposed - density):
            kappa, density = trial, proposed

        noise.pool[rate, 0], noise.pool[rate, 1] = mode, kappa
        result += density
    return result
