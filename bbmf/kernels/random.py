"""Random numbers.

Every sample and feature owns a generator, the two words `generators[block, :, lane]`, so it cannot
matter which thread updates which block.
"""

import math

import numpy as np

from bbmf.kernels.elementary import (
    BITS_OF_ONE,
    ROUGH_ERROR,
    log,
    log_ratio,
    rough_log_ratio,
    sine_of_half_turns,
    softplus,
)
from bbmf.kernels.jit import inline, routine
from bbmf.kernels.lanes import (
    Flags,
    Reals,
    Words,
    any_of,
    each,
    floor,
    from_bits,
    largest,
    load,
    sqrt,
    store,
    where,
)

# Up to this sum of whole shapes, multiplying uniforms beats rejection.
SMALL_SHAPES = 40.0
# Added to a logarithm that is positive, but for its rounding.
TINY = 1e-10


@inline
def advanced(first: Words, second: Words) -> tuple[Words, Words]:
    """The next state of xoroshiro128+ (Blackman and Vigna), whose output is the two words' sum."""
    second ^= first
    first = (first << np.uint64(24) | first >> np.uint64(40)) ^ second ^ second << np.uint64(16)
    return first, second << np.uint64(37) | second >> np.uint64(27)


@inline
def uniforms(generators: np.ndarray, block: int) -> Reals:
    """Strictly between 0 and 1."""
    first, second = advanced(load(generators, (block, 0)), load(generators, (block, 1)))
    store(generators, (block, 0), first)
    store(generators, (block, 1), second)
    return from_bits((first + second) >> 12 | BITS_OF_ONE) - (1.0 - 2.0**-53)


@inline
def bernoullis(generators: np.ndarray, block: int, log_odds: Reals) -> Flags:
    """True where `log_odds` exceeds logit(U). A rough logit decides all but the closest cases."""
    u = uniforms(generators, block)
    margin = log_odds - rough_log_ratio(u, 1.0 - u)
    if any_of(margin * margin < ROUGH_ERROR**2):
        margin = log_odds - log_ratio(u, 1.0 - u)
    return margin > 0.0


@inline
def flipped(generators: np.ndarray, block: int, old: Flags, log_odds: Reals) -> Flags:
    """Metropolis's rule, with the other value as the proposal."""
    return old ^ (log(uniforms(generators, block)) < where(old, -log_odds, log_odds))


@inline
def normals(generators: np.ndarray, block: int) -> Reals:
    """Box and Muller's transform."""
    radius = sqrt(-2.0 * log(uniforms(generators, block)) + TINY)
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


@inline
def log_probabilities(log_odds: Reals) -> tuple[Reals, Reals]:
    """log p and log(1 − p)."""
    log_complement = -softplus(log_odds)
    return log_complement + log_odds, log_complement


@routine
def log_betas(generators: np.ndarray, block: int, a: Reals, b: Reals) -> tuple[Reals, Reals]:
    """log p and log(1 − p), for p ~ Beta(a, b)."""
    if any_of((a + b > SMALL_SHAPES) | (floor(a) != a) | (floor(b) != b)):
        return log_probabilities(
            log_gammas(generators, block, a) - log_gammas(generators, block, b)
        )
    # Gamma(n) is minus the logarithm of a product of n uniforms.
    product = of_a = of_both = each(1.0)
    for used in range(int(largest(a + b))):
        product *= uniforms(generators, block)
        of_a = where(a > used, product, of_a)
        of_both = where(a + b > used, product, of_both)
    first, second = TINY - log(of_a), TINY + log_ratio(of_a, of_both)
    return log_ratio(first, first + second), log_ratio(second, first + second)


@inline
def uniform(generators: np.ndarray) -> float:
    """One number strictly between 0 and 1, from the first generator."""
    first, second = advanced(generators[0, 0, 0], generators[0, 1, 0])
    generators[0, 0, 0], generators[0, 1, 0] = first, second
    return (np.int64((first + second) >> np.uint64(12)) + 0.5) * 2.0**-52


@inline
def normal(generators: np.ndarray) -> float:
    """Marsaglia's polar method."""
    x, square = 0.0, 1.0
    while square >= 1:
        x = 2 * uniform(generators) - 1
        square = x * x + (2 * uniform(generators) - 1) ** 2
    return x * math.sqrt(-2 * math.log(square) / square)


@routine
def log_gamma(generators: np.ndarray, shape: float) -> float:
    """`log_gammas` for one number, which is several times quicker than a block of them."""
    d = shape + (shape < 1) - 1 / 3
    cube, waiting = 0.0, True
    while waiting:
        x, u = normal(generators), uniform(generators)
        cube = (1 + x / math.sqrt(9 * d)) ** 3
        if cube > 0:
            surely = u < 1 - 0.0331 * x**4
            waiting = not (surely or math.log(u) < 0.5 * x * x + d * (1 - cube + math.log(cube)))
    return math.log(d * cube) + (math.log(uniform(generators)) / shape if shape < 1 else 0.0)


@inline
def log_beta(generators: np.ndarray, a: float, b: float) -> tuple[float, float]:
    """`log_betas` for one number."""
    log_odds = log_gamma(generators, a) - log_gamma(generators, b)
    log_complement = -max(log_odds, 0.0) - math.log1p(math.exp(-abs(log_odds)))
    return log_complement + log_odds, log_complement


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
