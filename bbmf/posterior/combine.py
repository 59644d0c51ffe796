"""Put a plan's chains together into one fit."""

from typing import Any

import numpy as np
import pandas as pd

from bbmf.archive import FORMAT_VERSION
from bbmf.bits import pack, unpack
from bbmf.errors import InputError
from bbmf.factors import Factors
from bbmf.models import PaperModel
from bbmf.plan import Plan
from bbmf.posterior.cells import cell_probabilities
from bbmf.posterior.diagnostics import diagnose
from bbmf.posterior.estimate import least_error_factors
from bbmf.posterior.intervals import describe_factors, describe_noise
from bbmf.posterior.labels import relabelled, shares
from bbmf.posterior.modes import compare
from bbmf.posterior.predictive import predictive_check
from bbmf.problem import Problem
from bbmf.provenance import versions
from bbmf.result import Fit, FitDraws, factor_names
from bbmf.sampler.chain import Chain, Draws, joined

DRAWS_IN_A_FIT = 1000


def combine(
    problem: Problem, plan: Plan, chains: list[Chain], provenance: dict[str, Any] | None = None
) -> Fit:
    if {chain.origin for chain in chains} != {plan.origin(problem)}:
        raise InputError("These chains are from other data or settings. Run them again.")
    chains = sorted(chains, key=lambda chain: chain.index)
    samples, features = problem.shape
    paper = isinstance(plan.settings.model, PaperModel)
    leader = int(np.argmax([_standing(chain, paper) for chain in chains]))
    comparison = compare(chains, leader, features)
    draws = joined([comparison.draws[position] for position in comparison.agreeing])

    W_probability, H_probability = shares(draws.W, samples).T, shares(draws.H, features)
    Z_probability, X_probability = cell_probabilities(draws, problem.shape, problem.gain_of)
    if paper:
        best = comparison.best
        estimate = Factors(unpack(best.W[0], samples).T, unpack(best.H[0], features))
    else:
        estimate = least_error_factors(
            W_probability, H_probability, Z_probability, problem.data.rivals
        )

    order = np.argsort(-estimate.W.sum(axis=0) * estimate.H.sum(axis=1), kind="stable")
    names = factor_names(plan.rank)
    factors = pd.DataFrame(describe_factors(estimate, draws, joined(comparison.draws)))
    rows, columns = problem.X.index[problem.rows], problem.X.columns[problem.columns]

    def by_sample(values: np.ndarray) -> pd.DataFrame:
        return pd.DataFrame(values[:, order], rows, names, float).reindex(problem.X.index)

    def by_feature(values: np.ndarray) -> pd.DataFrame:
        return pd.DataFrame(values[order], names, columns, float).reindex(columns=problem.X.columns)

    def by_cell(values: np.ndarray) -> pd.DataFrame:
        return pd.DataFrame(values, rows, columns, float, copy=False).reindex_like(problem.X)

    pair_check, event_check = predictive_check(problem, draws, plan.settings.seed)
    return Fit(
        X=problem.X,
        W=by_sample(estimate.W),
        H=by_feature(estimate.H),
        Z=by_cell(estimate.Z),
        W_probability=by_sample(W_probability),
        H_probability=by_feature(H_probability),
        Z_probability=by_cell(Z_probability),
        X_probability=by_cell(X_probability),
        factors=factors.iloc[order].set_axis(names),
        noise=pd.DataFrame(describe_noise(draws), columns).reindex(problem.X.columns),
        traces=_trace_table(chains, plan),
        pair_check=pair_check,
        event_check=event_check,
        rank_curves=plan.curves,
        draws=_at_full_size(relabelled(draws.evenly(DRAWS_IN_A_FIT), order), problem),
        summary=_summary(problem, plan, estimate, diagnose(chains, comparison, plan), provenance),
    )


def _standing(chain: Chain, paper: bool) -> float:
    """The paper's model is led by the chain that holds the MAP draw."""
    return chain.traces["log_posterior"].max() if paper else chain.traces["log_likelihood"].mean()


def _trace_table(chains: list[Chain], plan: Plan) -> pd.DataFrame:
    sweeps = np.arange(plan.burn_in + 1, plan.sweeps + 1, dtype=np.int32)
    columns = {
        "chain": np.repeat([chain.index + 1 for chain in chains], len(sweeps)).astype(np.int32),
        "sweep": np.tile(sweeps, len(chains)),
    }
    for name in chains[0].traces:
        columns[name] = np.concatenate([chain.traces[name] for chain in chains])
    for name in ("covered_cells", "effective_rank"):
        columns[name] = columns[name].astype(np.int32)
    return pd.DataFrame(columns, copy=False)


def _at_full_size(draws: Draws, problem: Problem) -> FitDraws:
    """Put back the samples and features that were left out, in no factor and with no rates."""
    samples, features = problem.X.shape
    rates = np.full((len(draws.W), 2, features), np.nan, np.float32)
    rates[:, :, problem.columns] = draws.rates
    W, H = _widened(draws.W, problem.rows, samples), _widened(draws.H, problem.columns, features)
    return FitDraws(draws._replace(W=W, H=H, rates=rates), (samples, features))


def _widened(words: np.ndarray, positions: np.ndarray, size: int) -> np.ndarray:
    if len(positions) == size:
        return words
    full = np.zeros((words.shape[1], size), bool)
    result = []
    for draw in words:
        full[:, positions] = unpack(draw, len(positions))
        result.append(pack(full))
    return np.array(result)


def _summary(
    problem: Problem,
    plan: Plan,
    estimate: Factors,
    verdict: dict[str, Any],
    provenance: dict[str, Any] | None,
) -> dict[str, Any]:
    settings = plan.settings
    return {
        "format_version": FORMAT_VERSION,
        "model": settings.model.name,
        "rank": plan.rank,
        "effective_rank": estimate.effective_rank,
        **verdict,
        "seed": settings.seed,
        "chains": settings.chains,
        "sweeps": plan.sweeps,
        "burn_in": plan.burn_in,
        "start": settings.start,
        "samples": len(problem.X),
        "features": problem.X.shape[1],
        "settings": settings.describe(),
        "versions": versions(),
        "data_sha256": problem.checksum,
        **(provenance or {}),
    }
