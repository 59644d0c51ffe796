"""The lanes' arithmetic and random numbers, against NumPy and SciPy."""

import numba
import numpy as np
import pytest
from scipy import stats
from scipy.special import expit

from bbmf.kernels import elementary, random
from bbmf.kernels.lanes import LANES, count, each, largest, load, store, total, where
from bbmf.sampler.models.independent_noise import slice_step

BLOCKS = 4000
LOWEST_P = 1e-4


def generators():
    return np.random.SeedSequence(1).generate_state(2 * LANES, np.uint64).reshape(1, 2, LANES)


@numba.njit
def _functions(x, found):
    for block in range(len(x)):
        value = load(x, block)
        positive = elementary.exp(value)
        store(found, (0, block), positive)
        store(found, (1, block), elementary.log(positive))
        store(found, (2, block), elementary.softplus(value))
        store(found, (3, block), elementary.sine_of_half_turns(value / 1400.0))
        store(found, (4, block), elementary.rough_log_ratio(positive, each(1.3)))


def test_elementary_functions_match_numpy():
    x = 700 * np.linspace(-1, 1, BLOCKS * LANES).reshape(-1, LANES) ** 5
    found = np.zeros((5, *x.shape))
    _functions(x, found)
    np.testing.assert_allclose(found[0], np.exp(x), rtol=2e-11)
    np.testing.assert_allclose(found[1], np.log(found[0]), rtol=0, atol=2e-11)
    np.testing.assert_allclose(found[2], np.logaddexp(0, x), rtol=0, atol=3e-11)
    np.testing.assert_allclose(found[3], np.sin(np.pi * x / 1400), rtol=0, atol=1e-11)
    assert abs(found[4] - (x - np.log(1.3))).max() < elementary.ROUGH_ERROR


def test_lanes_count_bits_and_fold():
    @numba.njit
    def fold(words):
        return total(count(load(words, 0))), largest(count(load(words, 0)))

    words = np.random.default_rng(1).integers(2**64, size=(1, LANES), dtype=np.uint64)
    counts = [int(word).bit_count() for word in words[0]]
    assert fold(words) == (sum(counts), max(counts))


@numba.njit
def _variates(generators, a, b, found):
    cut = each(0.45)
    for block in range(found.shape[1]):
        store(found, (0, block), random.uniforms(generators, 0))
        store(found, (1, block), random.normals(generators, 0))
        store(found, (2, block), random.log_gammas(generators, 0, each(a)))
        log_p, log_q = random.log_betas(generators, 0, each(a), each(b))
        store(found, (3, block), log_p)
        store(found, (4, block), log_q)
        store(found, (5, block), where(random.bernoullis(generators, 0, each(a - b)), 1.0, 0.0))
        for _ in range(6):
            shapes, bounds = (each(a), each(b)), (each(0.4), each(0.7))
            cut = slice_step(generators, 0, cut, shapes, bounds, cut > 0.0)
        store(found, (6, block), cut)
        for lane in range(LANES):
            found[7, block, lane] = random.log_beta(generators, a, b)[0]


@pytest.mark.slow
@pytest.mark.parametrize(("a", "b"), [(1, 5), (3, 3), (22, 18), (21, 20), (0.3, 2.5), (9e5, 9e5)])
def test_random_numbers_have_their_distributions(a, b):
    found = np.zeros((8, BLOCKS, LANES))
    _variates(generators(), float(a), float(b), found)
    uniform, normal, log_gamma, log_p, log_q, flags, cut, lone_log_p = found.reshape(8, -1)
    beta = stats.beta(a, b)
    low, high = beta.cdf([0.4, 0.7])
    for values, cdf in [
        (uniform, stats.uniform.cdf),
        (normal, stats.norm.cdf),
        (np.exp(log_gamma), stats.gamma(a).cdf),
        (np.exp(log_p), beta.cdf),
        (np.exp(lone_log_p), beta.cdf),
        (cut[LANES:], lambda p: (beta.cdf(p) - low) / (high - low)),
    ]:
        assert stats.kstest(values, cdf).pvalue > LOWEST_P
    np.testing.assert_allclose(np.exp(log_p) + np.exp(log_q), 1, atol=1e-9)
    assert stats.binomtest(int(flags.sum()), len(flags), expit(a - b)).pvalue > LOWEST_P


def test_the_rough_logit_never_changes_a_decision():
    @numba.njit
    def both_ways(generators, twins, log_odds, found):
        for block in range(len(log_odds)):
            flags = random.bernoullis(generators, 0, load(log_odds, block))
            store(found, (0, block), where(flags, 1.0, 0.0))
            store(found, (1, block), random.uniforms(twins, 0))

    log_odds = np.random.default_rng(1).normal(0, 3, (BLOCKS, LANES))
    found = np.zeros((2, BLOCKS, LANES))
    both_ways(generators(), generators(), log_odds, found)
    np.testing.assert_array_equal(found[0], found[1] < expit(log_odds))


@pytest.mark.slow
def test_the_generator_has_xoroshiro128s_period():
    """Its step is linear over GF(2), and has the order 2¹²⁸ − 1 only with the right shifts."""
    unit_states = np.packbits(np.eye(128, dtype=bool), axis=1).view(np.uint64)
    stepped = np.stack(random.advanced(unit_states[:, 0].copy(), unit_states[:, 1].copy()), axis=1)
    step = np.unpackbits(stepped.view(np.uint8), axis=1).astype(np.float32)

    def is_identity(exponent):
        result, square = np.eye(128, dtype=np.float32), step
        for position in range(128):
            result = result @ square % 2 if exponent >> position & 1 else result
            square = square @ square % 2
        return (result == np.eye(128)).all()

    period = 2**128 - 1
    primes = [3, 5, 17, 257, 641, 65537, 274177, 6700417, 67280421310721]
    assert is_identity(period)
    assert not any(is_identity(period // prime) for prime in primes)
