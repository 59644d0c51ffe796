"""Random numbers.

Every sample and feature owns a SplitMix64 generator, one word of `generators[block, lane]`, so it
cannot matter which thread updates which block.
"""

import math

import numpy as np

from bbmf.jit import inline, routine
from bbmf.sampler.elementary import BITS_OF_ONE, log, log_ratio, sine_of_half_turns, softplus
from bbmf.sampler.lanes import (
    Reals,
    Words,
    any_of,
    each,
    floor,
    from_bits,
    load,
    sqrt,
    store,
    where,
)

STEP = np.uint64(0x9E3779B97F4A7C15)
FIRST_MIXER = np.uint64(0xBF58476D1CE4E5B9)
SECOND_MIXER = np.uint64(0x94D049BB133111EB)
# Up to this sum of whole shapes, multiplying uniforms beats rejection.
SMALL_SHAPES = 40.0


@inline
def scramble(state: Words) -> Words:
    state = (state ^ (state >> np.uint64(30))) * FIRST_MIXER
    state = (state ^ (state >> np.uint64(27))) * SECOND_MIXER
    return state ^ (state >> np.uint64(31))


@inline
def uniforms(generators: np.ndarray, block: int) -> Reals:
    """Strictly between 0 and 1."""
    state = load(generators, block) + STEP
    store(generators, block, state)
    return from_bits(scramble(state) >> 12 | BITS_OF_ONE) - (1.0 - 2.0**-53)


@inline
def logistics(generators: np.ndarray, block: int) -> Reals:
    """logit(U). An event of log odds x happens exactly when x exceeds this."""
    u = uniforms(generators, block)
    return log_ratio(u, 1.0 - u)


@inline
def normals(generators: np.ndarray, block: int) -> Reals:
    """Box and Muller's transform."""
    radius = sqrt(-2.0 * log(uniforms(generators, block)) + 1e-10)
    return radius * sine_of_half_turns(uniforms(generators, block) - 0.5)


@routine
def log_gammas(generators: np.ndarray, block: int, shape: Reals) -> Reals:
    """The logarithm of Gamma(shape), by Marsaglia and Tsang's rejection method."""
    small = shape < 1.0
    d = where(small, shape + 1.0, shape) - 1 / 3
    spread = 1.0 / sqrt(9.0 * d)
    drawn = each(0.0)
    waiting = drawn == 0.0
    while any_of(waiting):
        x = normals(generators, block)
        root = 1.0 + spread * x
        cube = root * root * root
        # A large d multiplies this logarithm, which is most exact for numbers just above 1.
        log_cube = where(cube < 1.0, -1.0, 1.0) * log(where(cube < 1.0, 1.0 / cube, cube))
        bound = 0.5 * x * x + d * (1.0 - cube + log_cube)
        accepted = waiting & (root > 0.0) & (log(uniforms(generators, block)) < bound)
        drawn = where(accepted, log_cube, drawn)
        waiting &= ~accepted
    if any_of(small):
        drawn += where(small, log(uniforms(generators, block)) / shape, 0.0)
    return drawn + log(d)


@routine
def log_betas(generators: np.ndarray, block: int, a: Reals, b: Reals) -> tuple[Reals, Reals]:
    """log p and log(1 − p), for p ~ Beta(a, b)."""
    if any_of((a + b > SMALL_SHAPES) | (floor(a) != a) | (floor(b) != b)):
        log_odds = log_gammas(generators, block, a) - log_gammas(generators, block, b)
        log_complement = -softplus(log_odds)
        return log_complement + log_odds, log_complement
    # Gamma(n) is minus the logarithm of a product of n uniforms. Starting the products just below
    # 1 keeps their logarithms negative despite rounding.
    first = second = each(1.0 - 1e-10)
    used = 0.0
    while any_of(a + b > used):
        u = uniforms(generators, block)
        first = where(a > used, first * u, first)
        second = where((a <= used) & (a + b > used), second * u, second)
        used += 1.0
    first, second = -log(first), -log(second)
    return log_ratio(first, first + second), log_ratio(second, first + second)


@inline
def uniform(generators: np.ndarray) -> float:
    """One number strictly between 0 and 1, from the first generator."""
    generators[0, 0] += STEP
    return (np.int64(scramble(generators[0, 0]) >> np.uint64(12)) + 0.5) * 2.0**-52


@inline
def index_below(generators: np.ndarray, limit: int) -> int:
    return int(uniform(generators) * limit)


@inline
def jitter(generators: np.ndarray) -> float:
    """A symmetric step of variance 1, for Metropolis proposals."""
    return (uniform(generators) - 0.5) * math.sqrt(12.0)


@inline
def accepts(generators: np.ndarray, log_ratio: float) -> bool:
    """Metropolis's rule. A ratio that is not a number is refused."""
    return log_ratio >= 0.0 or math.log(uniform(generators)) < log_ratio
