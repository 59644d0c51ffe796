"""The model of Wagala, Samur and Parmigiani: α, ψ, β, π, and one p11 and p10 for all features."""

from typing import Any, NamedTuple

import numpy as np
from scipy.special import betaln

from bbmf.dataset.data import Data
from bbmf.kernels.jit import inline
from bbmf.kernels.lanes import (
    Reals,
    count,
    each,
    first_lane,
    load,
    store,
    total,
    where,
)
from bbmf.kernels.random import bernoullis, log_beta, log_betas
from bbmf.model.models import PaperModel
from bbmf.sampler.chain import Draws
from bbmf.sampler.coverage import log_prior_ratio as log_prior_ratio
from bbmf.sampler.guesses import BY_LIKENESS
from bbmf.sampler.models.independent_noise import (
    Noise,
    cells,
    count_cases,
    counted_evidence,
    describe_noise,
    in_order,
    keep_rates,
    new_noise,
    reset_rates,
    set_rate,
    set_rates,
)
from bbmf.sampler.models.independent_noise import refresh as refresh
from bbmf.sampler.models.independent_prediction import cell_probabilities as cell_probabilities
from bbmf.sampler.models.independent_prediction import simulations as simulations
from bbmf.sampler.state import (
    LOG_HYPERPRIOR,
    LOG_PRIOR,
    NO_TURN,
    SLAB,
    Side,
    State,
)

UPDATES_COLUMNS = True
SEARCH = BY_LIKENESS
A, B, C, D = range(4)


class Paper(NamedTuple):
    noise: Noise
    shapes: np.ndarray  # [4, 3]: for a, b, c and d, the two shapes and their log Beta function
    slab_evidence: np.ndarray  # [rank + 1]: log Bayes factor of slab to spike, for that many ones
    fixed: np.ndarray  # [2]: whether p11 and p10 stay as they are
    log_pi: np.ndarray  # [2]: log π and log(1 − π)


def new_model(data: Data, rank: int, model: PaperModel) -> Paper:
    ones = np.arange(rank + 1)
    slab, spike = (
        betaln(first + ones, second + rank - ones) - betaln(first, second)
        for first, second in (model.b, model.c)
    )
    p11 = model.p11 or max(0.8, (1 + (model.p10 or 0)) / 2)
    return Paper(
        noise=new_noise(data, p11, model.p10 or p11 / 8),
        shapes=np.array([(*pair, betaln(*pair)) for pair in (model.a, model.b, model.c, model.d)]),
        slab_evidence=slab - spike,
        fixed=np.array([model.p11 is not None, model.p10 is not None]),
        log_pi=np.log(np.array(model.d) / sum(model.d)),
    )


def variables(model: Paper) -> list[np.ndarray]:
    return [*model.noise, model.log_pi]


class Parameters(NamedTuple):
    pi: np.ndarray


def parameters(state: State) -> Parameters:
    return Parameters(np.zeros((), np.float32))


def restart(state: State, changed: np.ndarray) -> None:
    if not state.model.fixed.any():
        reset_rates(state.model.noise)


def load_draw(state: State, draw: Draws) -> dict[str, np.ndarray]:
    set_rates(state.model.noise, *draw.rates[:, 0].astype(float))
    return {}


@inline
def evidence(
    model: Paper, side: Side, block: int, row: np.ndarray, work: np.ndarray, slots: tuple[int, int]
) -> Reals:
    return counted_evidence(model.noise, 0, side, block, row, work, slots)


@inline
def draw_own_parameters(
    model: Paper,
    state: State,
    side: Side,
    block: int,
    work: np.ndarray,
    sweep: int,
    moves: int,
    scoring: bool,
) -> None:
    if side.of_samples:
        draw_alpha(side, block, model)
    else:
        count_cases(side, block, model.noise, work)
        draw_psi_and_beta(side, block, model)


@inline
def draw_shared_parameters(
    model: Paper, state: State, sweep: int, moves: int, scoring: bool
) -> tuple[float, float, float]:
    samples, features = state.samples, state.features
    log_hyperprior = noted(samples, LOG_HYPERPRIOR) + noted(features, LOG_HYPERPRIOR)
    log_hyperprior += draw_rates_and_pi(model, state)
    return noted(samples, LOG_PRIOR), noted(features, LOG_PRIOR), log_hyperprior


@inline
def describe(model: Paper, state: State) -> tuple[float, float, float, float]:
    return describe_noise(model.noise, 1)


@inline
def keep_parameters(model: Paper, state: State, kept: Any, index: int) -> None:
    keep_rates(model.noise, state, kept.rates[index])
    kept.of_model.pi[index] = np.exp(model.log_pi[0])


@inline
def draw_probabilities(
    side: Side, block: int, first: Reals, second: Reals, constant: Reals
) -> None:
    """Each unit's probability, from Beta(first + its ones, second + its zeros)."""
    ones = count(load(side.entries, block))
    zeros = len(side.effect) - ones
    log_p, log_q = log_betas(side.generators, block, first + ones, second + zeros)
    store(side.offset, block, log_p - log_q)
    store(side.notes, (block, LOG_PRIOR), ones * log_p + zeros * log_q)
    log_density = (first - 1.0) * log_p + (second - 1.0) * log_q + constant
    store(side.notes, (block, LOG_HYPERPRIOR), log_density)


@inline
def draw_alpha(samples: Side, block: int, model: Paper) -> None:
    """α_k ~ Beta(a1 + Σ_r W[k,r], a2 + R − Σ_r W[k,r])."""
    a = model.shapes[A]
    draw_probabilities(samples, block, each(a[0]), each(a[1]), each(-a[2]))


@inline
def draw_psi_and_beta(features: Side, block: int, model: Paper) -> None:
    """ψ_g with β_g integrated out, then β_g. Given β_g, ψ_g would seldom leave a narrow spike."""
    ones = count(load(features.entries, block))
    log_odds = each(model.log_pi[0] - model.log_pi[1])
    for number, log_bayes_factor in enumerate(model.slab_evidence):
        log_odds += where(ones == number, log_bayes_factor, 0.0)
    slab = bernoullis(features.generators, block, log_odds)
    store(features.notes, (block, SLAB), where(slab, 1.0, 0.0))
    b, c = model.shapes[B], model.shapes[C]
    first, second = where(slab, b[0], c[0]), where(slab, b[1], c[1])
    draw_probabilities(features, block, first, second, where(slab, -b[2], -c[2]))


@inline
def draw_rates_and_pi(model: Paper, state: State) -> float:
    """Draw π, p11 and p10, and return log p(ψ, π)."""
    features, noise = state.features, model.noise
    for rate in range(2):
        if not model.fixed[rate]:
            a, b = 1 + cells(noise, 2 * rate), 1 + cells(noise, 2 * rate + 1)
            log_p, log_q = log_beta(state.generators, a, b)
            shapes, drawn = (each(a), each(b)), (each(log_p), each(log_q))
            drawn = in_order(noise, state.generators, 0, rate, shapes, drawn)
            for block in range(len(noise.counts)):
                set_rate(noise, block, rate, (first_lane(drawn[0]), first_lane(drawn[1])))
    in_slab = noted(features, SLAB)
    a, b = model.shapes[D, 0] + in_slab, model.shapes[D, 1] + features.size - in_slab
    model.log_pi[0], model.log_pi[1] = log_beta(state.generators, a, b)
    return (a - 1) * model.log_pi[0] + (b - 1) * model.log_pi[1] - model.shapes[D, 2]


@inline
def noted(side: Side, row: int) -> float:
    """The sum of one row of the notes over all units."""
    result = each(0.0)
    for block in range(len(side.notes)):
        result += where(load(side.turn, block) != NO_TURN, load(side.notes, (block, row)), 0.0)
    return total(result)
