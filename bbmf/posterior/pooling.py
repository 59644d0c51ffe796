"""The posterior means and the point estimate, from the chains that agree with the best one."""

from typing import NamedTuple

import numpy as np

from bbmf.base.errors import InputError
from bbmf.kernels.bits import unpack
from bbmf.model.factors import Factors
from bbmf.model.plan import Plan
from bbmf.model.problem import Problem
from bbmf.posterior.estimate import least_error_factors
from bbmf.posterior.labels import shares
from bbmf.posterior.modes import Comparison, compare, most_typical
from bbmf.sampler.chain import Chain, Draws, joined
from bbmf.sampler.models.independent_prediction import Z_probabilities

MOST_STARTS, CELLS_TO_SEARCH = 8, 5_000_000


class Pooled(NamedTuple):
    """Arrays over the fitted samples and features, with the factors in no special order."""

    estimate: Factors
    W_probability: np.ndarray
    H_probability: np.ndarray
    Z_probability: np.ndarray
    draws: Draws
    comparison: Comparison


def pool(problem: Problem, plan: Plan, chains: list[Chain]) -> Pooled:
    if {chain.origin for chain in chains} != {plan.origin(problem)}:
        raise InputError("These chains are from other data or settings. Run them again.")
    samples, features = problem.shape
    model = plan.settings.model
    if model.spans_chromosomes:
        leader = most_typical(chains, features)
    else:
        leader = int(np.argmax([_standing(chain, model.as_published) for chain in chains]))
    comparison = compare(chains, leader, features)
    draws = joined([comparison.draws[position] for position in comparison.agreeing])

    W_probability, H_probability = shares(draws.W, samples).T, shares(draws.held, features)
    Z_probability = Z_probabilities(draws, problem.data)
    if model.as_published:
        estimate = _unpacked(comparison.best, problem)[0]
    else:
        affordable = CELLS_TO_SEARCH // (samples * features * max(plan.rank, 1))
        starts = _unpacked(draws.evenly(MOST_STARTS).take(slice(affordable)), problem)
        estimate = least_error_factors(
            W_probability, H_probability, Z_probability, problem.data.rivals, starts
        )
    if model.spans_chromosomes:
        estimate = _meaningful(estimate, problem)
    return Pooled(estimate, W_probability, H_probability, Z_probability, draws, comparison)


def _meaningful(estimate: Factors, problem: Problem) -> Factors:
    """Drop what no carrier shows, amplifications without gains, and factors on one chromosome.

    A feature that few carriers have measured costs little to hold, and would pass for a second one.
    """
    H = estimate.H & (estimate.W.T.astype(np.float32) @ problem.data.ones > 0)
    H &= (problem.required < 0) | H[:, problem.required]
    spans = np.array([len(set(problem.data.chromosomes[row])) > 1 for row in H], bool)
    return Factors(estimate.W & spans, H & spans[:, None])


def _unpacked(draws: Draws, problem: Problem) -> list[Factors]:
    samples, features = problem.shape
    pairs = zip(unpack(draws.W, samples), unpack(draws.held, features), strict=True)
    return [Factors(W.T, H) for W, H in pairs]


def _standing(chain: Chain, paper: bool) -> float:
    """The paper's model is led by the chain that holds the MAP draw."""
    return chain.traces["log_posterior"].max() if paper else chain.traces["log_likelihood"].mean()
