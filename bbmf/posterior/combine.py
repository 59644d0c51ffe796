"""Put a plan's chains together into one fit."""

import logging
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from bbmf.base.archive import FORMAT_VERSION
from bbmf.base.provenance import versions
from bbmf.model.factors import Factors
from bbmf.model.plan import Plan
from bbmf.model.problem import Problem
from bbmf.model.recurrence import describe_support
from bbmf.posterior.diagnostics import diagnose
from bbmf.posterior.fit import Fit, FitDraws, factor_names
from bbmf.posterior.intervals import describe_factors, describe_noise
from bbmf.posterior.labels import relabelled
from bbmf.posterior.pooling import pool
from bbmf.posterior.predictive import prediction, predictive_check
from bbmf.posterior.resizing import widened
from bbmf.sampler.chain import Chain, Draws, Refit, joined

logger = logging.getLogger(__name__)

DRAWS_PER_FIT = 1000


def combine(
    problem: Problem,
    plan: Plan,
    chains: list[Chain],
    refits: Sequence[Refit] = (),
    provenance: dict[str, Any] | None = None,
) -> Fit:
    if problem.is_paired and plan.settings.model.as_published:
        logger.warning(
            "The paper's model ignores the samples' times, so transitions.tsv has no rows. "
            "Leave out --model to fit the times jointly."
        )
    chains = sorted(chains, key=lambda chain: chain.index)
    pooled = pool(problem, plan, chains)
    estimate, draws, comparison = pooled.estimate, pooled.draws, pooled.comparison
    order = np.argsort(-estimate.W.sum(axis=0) * estimate.H.sum(axis=1), kind="stable")
    names = factor_names(plan.rank)
    factors = pd.DataFrame(describe_factors(estimate, draws, joined(comparison.draws)))
    found = [refit.H for refit in refits]
    factors = factors.assign(**describe_support(estimate.H, found, problem.data.chromosomes))
    verdict = diagnose(chains, comparison, plan, factors if refits else None)
    rows, columns = problem.X.index[problem.rows], problem.X.columns[problem.columns]

    def by_sample(values: np.ndarray) -> pd.DataFrame:
        return pd.DataFrame(values[:, order], rows, names, float).reindex(problem.X.index)

    def by_feature(values: np.ndarray) -> pd.DataFrame:
        return pd.DataFrame(values[order], names, columns, float).reindex(columns=problem.X.columns)

    def by_cell(values: np.ndarray) -> pd.DataFrame:
        return pd.DataFrame(values, rows, columns, float, copy=False).reindex_like(problem.X)

    pair_check, event_check = predictive_check(
        problem.data, columns, plan.settings.model, draws, plan.settings.seed
    )
    per_chain = max(DRAWS_PER_FIT // len(chains), 1)
    return Fit(
        X=problem.X,
        features=problem.features,
        samples=problem.samples,
        W=by_sample(estimate.W),
        H=by_feature(estimate.H),
        Z=by_cell(estimate.Z),
        W_probability=by_sample(pooled.W_probability),
        H_probability=by_feature(pooled.H_probability),
        Z_probability=by_cell(pooled.Z_probability),
        X_probability=by_cell(prediction(problem, plan.settings.model, comparison.draws, refits)),
        factors=factors.iloc[order].set_axis(names),
        noise=pd.DataFrame(describe_noise(draws), columns).reindex(problem.X.columns),
        traces=_trace_table(chains, plan),
        pair_check=pair_check,
        event_check=event_check,
        rank_curves=plan.curves,
        draws=_at_full_size(relabelled(draws.evenly(DRAWS_PER_FIT), order), problem),
        chains=tuple(
            _at_full_size(relabelled(own.evenly(per_chain), order), problem)
            for own in comparison.draws
        ),
        summary=_summary(problem, plan, estimate, verdict, provenance),
    )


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
    return FitDraws(widened(draws, problem.rows, problem.columns, problem.X.shape), problem.X.shape)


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
        "refits": settings.refits,
        "rank_chosen_by": _rank_chosen_by(plan),
        "samples": len(problem.X),
        "features": problem.X.shape[1],
        "settings": settings.describe(),
        "versions": versions(),
        "data_sha256": problem.checksum,
        **(provenance or {}),
    }


def _rank_chosen_by(plan: Plan) -> str:
    if plan.curves is None:
        return "user"
    return "cross-validation" if plan.first_guess is None else "recurrence"
