"""The posterior means and the point estimate, from the chains that share the best one's factors."""

from typing import NamedTuple

import numpy as np

from bbmf.base.errors import InputError
from bbmf.dataset.dataset import Dataset
from bbmf.dataset.features import conditions
from bbmf.model.factors import Factors
from bbmf.model.plan import Plan
from bbmf.posterior.draws import FitDraws
from bbmf.posterior.estimate import least_error_factors
from bbmf.posterior.labels import shares
from bbmf.posterior.modes import Comparison, compare, most_typical, pooled_by_factor
from bbmf.sampler.chain import Chain, Draws, joined
from bbmf.sampler.guesses import without_rivals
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


def pool(dataset: Dataset, plan: Plan, chains: list[Chain]) -> Pooled:
    if {chain.origin for chain in chains} != {plan.origin(dataset)}:
        raise InputError("These chains are from other data or settings. Run them again.")
    samples, features = dataset.data.shape
    model = plan.settings.model
    leader = _best_chain(chains, model.best_chain, features)
    comparison = compare(chains, leader, features)
    agreeing = joined([comparison.draws[position] for position in comparison.agreeing])
    draws = agreeing if model.as_published else pooled_by_factor(comparison, features)
    W_probability, H_probability = shares(draws.W, samples).T, shares(draws.held, features)
    # Factors from different chains were not drawn to share out the same cells.
    Z_probability = Z_probabilities(agreeing, dataset.data)
    if model.as_published:
        estimate = FitDraws(comparison.best, (samples, features))[0]
    else:
        affordable = CELLS_TO_SEARCH // (samples * features * max(plan.rank, 1))
        starts = FitDraws(draws.evenly(MOST_STARTS), (samples, features))[:affordable]
        estimate = least_error_factors(
            W_probability, H_probability, Z_probability, dataset.data.rivals, starts
        )
    if plan.outline is not None and plan.settings.start != "asso":
        estimate = _holding(plan.outline.core, estimate, W_probability, dataset.data.rivals)
    if not model.allows_one_chromosome:
        estimate = _meaningful(estimate, dataset)
    return Pooled(estimate, W_probability, H_probability, Z_probability, draws, comparison)


def _holding(
    cores: np.ndarray, estimate: Factors, W_probability: np.ndarray, rivals: np.ndarray
) -> Factors:
    """Fewest errors would drop a core's feature that other factors cover, or a factor of few."""
    is_dropped = cores.any(axis=1) & ~estimate.filled
    W = np.where(is_dropped, W_probability > 0.5, estimate.W)
    H = without_rivals(estimate.H | cores, cores, rivals)
    return Factors(W, H & np.reshape(W.any(axis=0), (-1, 1)))


def _meaningful(estimate: Factors, dataset: Dataset) -> Factors:
    """Drop what no carrier shows, amplifications without gains, and factors on one chromosome.

    A feature that few carriers have measured costs little to hold, and would pass for a second one.
    """
    H = estimate.H & (estimate.W.T.astype(np.float32) @ dataset.data.ones > 0)
    given, needed = conditions(dataset.fitted_features)
    H &= (given < 0) | (needed == 0) | H[:, given]
    spans = dataset.data.chromosomes.spanned(H)
    return Factors(estimate.W & spans, H & spans[:, None])


def _best_chain(chains: list[Chain], way: str, features: int) -> int:
    if way == "typical":
        return most_typical(chains, features)
    summary = np.max if way == "posterior" else np.mean
    return int(np.argmax([summary(chain.traces[f"log_{way}"]) for chain in chains]))
