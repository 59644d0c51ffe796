"""The parameters of the paper's model, given W and H: α, ψ, β, π, p11 and p10."""

from bbmf.kernels.jit import inline
from bbmf.kernels.lanes import Reals, count, each, first_lane, load, store, total, where
from bbmf.kernels.random import bernoullis, log_beta, log_betas
from bbmf.sampler.rates import cells, in_order, set_rate
from bbmf.sampler.state import LOG_HYPERPRIOR, LOG_PRIOR, NO_TURN, SLAB, PaperPrior, Side, State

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


@inline
def draw_alpha(samples: Side, block: int, prior: PaperPrior) -> None:
    """α_k ~ Beta(a1 + Σ_r W[k,r], a2 + R − Σ_r W[k,r])."""
    a = prior.shapes[A]
    draw_chances(samples, block, each(a[0]), each(a[1]), each(-a[2]))


@inline
def draw_psi_and_beta(features: Side, block: int, prior: PaperPrior) -> None:
    """ψ_g with β_g integrated out, then β_g. Given β_g, ψ_g would seldom leave a narrow spike."""
    ones = count(load(features.entries, block))
    log_odds = each(prior.log_pi[0] - prior.log_pi[1])
    for number, log_bayes_factor in enumerate(prior.slab_evidence):
        log_odds += where(ones == number, log_bayes_factor, 0.0)
    slab = bernoullis(features.generators, block, log_odds)
    store(features.notes, (block, SLAB), where(slab, 1.0, 0.0))
    b, c = prior.shapes[B], prior.shapes[C]
    first, second = where(slab, b[0], c[0]), where(slab, b[1], c[1])
    draw_chances(features, block, first, second, where(slab, -b[2], -c[2]))


@inline
def draw_shared(state: State) -> float:
    """Draw π, p11 and p10, and return log p(ψ, π)."""
    features, noise, prior = state.features, state.noise, state.prior
    for rate in range(2):
        if not prior.fixed[rate]:
            a, b = 1 + cells(noise, 2 * rate), 1 + cells(noise, 2 * rate + 1)
            log_p, log_q = log_beta(state.generators, a, b)
            shapes, drawn = (each(a), each(b)), (each(log_p), each(log_q))
            drawn = in_order(noise, state.generators, 0, rate, shapes, drawn)
            for block in range(len(noise.counts)):
                set_rate(noise, block, rate, (first_lane(drawn[0]), first_lane(drawn[1])))
    in_slab = noted(features, SLAB)
    a, b = prior.shapes[D, 0] + in_slab, prior.shapes[D, 1] + features.size - in_slab
    prior.log_pi[0], prior.log_pi[1] = log_beta(state.generators, a, b)
    return (a - 1) * prior.log_pi[0] + (b - 1) * prior.log_pi[1] - prior.shapes[D, 2]


@inline
def noted(side: Side, row: int) -> float:
    """The sum of one row of the notes over all units."""
    result = each(0.0)
    for block in range(len(side.notes)):
        result += where(load(side.turn, block) != NO_TURN, load(side.notes, (block, row)), 0.0)
    return total(result)
