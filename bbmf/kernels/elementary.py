"""Logarithm, exponential and sine in lanes, each good to about 1e-11.

The C library takes one number at a time, and its last digit differs between machines.
"""

import math

import numpy as np

from bbmf.kernels.jit import inline
from bbmf.kernels.lanes import ROUNDER, Reals, as_reals, bits_of, each, from_bits, where

LOG_2 = math.log(2)
FRACTION_BITS = (1 << 52) - 1
BITS_OF_ONE = 1023 << 52
ROUGH_ERROR = 0.06

# Taylor coefficients of 2·atanh(s)/s and sin(x)/x in the square, and of exp(x).
ATANH = tuple(2 / (2 * n + 1) for n in range(10))
SINE = tuple((-1) ** n / math.factorial(2 * n + 1) for n in range(10))
EXP = tuple(1 / math.factorial(n) for n in range(10))


@inline
def polynomial(x: Reals, c: tuple[float, ...]) -> Reals:
    """The sum of c[n]·xⁿ up to n = 9, in short independent chains (Estrin's scheme)."""
    x2 = x * x
    x4 = x2 * x2
    low = (c[0] + c[1] * x) + x2 * (c[2] + c[3] * x)
    high = (c[4] + c[5] * x) + x2 * (c[6] + c[7] * x)
    return low + x4 * (high + x4 * (c[8] + c[9] * x))


@inline
def log_ratio(a: Reals, b: Reals) -> Reals:
    """log(a/b) for positive a and b: their exponents' gap, and 2·atanh((a−b)/(a+b)) of the rest."""
    a_bits, b_bits = bits_of(a), bits_of(b)
    a_rest = from_bits(a_bits & FRACTION_BITS | BITS_OF_ONE)
    b_rest = from_bits(b_bits & FRACTION_BITS | BITS_OF_ONE)
    s = (a_rest - b_rest) / (a_rest + b_rest)
    return as_reals((a_bits >> 52) - (b_bits >> 52)) * LOG_2 + s * polynomial(s * s, ATANH)


@inline
def rough_log_ratio(a: Reals, b: Reals) -> Reals:
    """log(a/b) within ROUGH_ERROR: a float's bits, read as a number, are nearly its logarithm."""
    return as_reals((bits_of(a) >> 20) - (bits_of(b) >> 20)) * (LOG_2 * 2.0**-32)


@inline
def log(x: Reals) -> Reals:
    return log_ratio(x, each(1.0))


@inline
def exp(x: Reals) -> Reals:
    """exp(x) for x up to 700. Anything below −700 gives exp(−700)."""
    x = where(x < -700.0, -700.0, x)
    doublings = x * (1 / LOG_2) + ROUNDER
    rest = x - (doublings - ROUNDER) * LOG_2
    return from_bits(bits_of(polynomial(rest, EXP)) + (bits_of(doublings) << 52))


@inline
def softplus(x: Reals) -> Reals:
    """log(1 + exp(x)), without overflow."""
    linear, factor = softplus_parts(x)
    return linear + log(factor)


@inline
def softplus_parts(x: Reals) -> tuple[Reals, Reals]:
    """a and b ≤ 2 such that softplus(x) = a + log b. A sum of many then needs one logarithm."""
    positive = x > 0.0
    return where(positive, x, 0.0), 1.0 + exp(where(positive, -x, x))


@inline
def sine_of_half_turns(turns: Reals) -> Reals:
    """sin(π·turns), for turns between −1/2 and 1/2."""
    x = turns * np.pi
    return x * polynomial(x * x, SINE)
