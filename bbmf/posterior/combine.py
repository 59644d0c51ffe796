"""Put a plan's chains together into one fit."""

import logging
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from bbmf.atlas.matching import with_entries
from bbmf.base.archive import FORMAT_VERSION
from bbmf.base.prose import counted, listed
from bbmf.base.provenance import versions
from bbmf.dataset.dataset import Dataset
from bbmf.links.pairs import Links, find_links
from bbmf.links.reliability import judge
from bbmf.model.factors import Factors
from bbmf.model.plan import Plan
from bbmf.model.recurrence import describe_support, feature_support
from bbmf.posterior.diagnostics import diagnose
from bbmf.posterior.fit import Fit
from bbmf.posterior.intervals import describe_factors, describe_noise
from bbmf.posterior.labels import relabelled
from bbmf.posterior.pooling import pool
from bbmf.posterior.predictive import prediction, predictive_check
from bbmf.posterior.strata import NO_STRATA, describe_strata
from bbmf.posterior.tables import Tables
from bbmf.sampler.chain import Chain, Refit, joined

logger = logging.getLogger(__name__)

DRAWS_PER_FIT = 1000


def combine(
    dataset: Dataset,
    plan: Plan,
    chains: list[Chain],
    refits: Sequence[Refit] = (),
    links: Links | None = None,
) -> Fit:
    if dataset.is_paired and plan.settings.model.as_published:
        logger.warning(
            "The paper's model ignores the samples' times, so transitions.tsv has no rows. "
            "Leave out --model to fit the times jointly."
        )
    chains = sorted(chains, key=lambda chain: chain.index)
    pooled = pool(dataset, plan, chains)
    estimate, draws, comparison = pooled.estimate, pooled.draws, pooled.comparison
    order = np.argsort(-estimate.W.sum(axis=0) * estimate.H.sum(axis=1), kind="stable")
    model, data, tables = plan.settings.model, dataset.data, Tables(dataset, dataset.columns)
    links, found = links or find_links(dataset), [refit.H for refit in refits]
    factors = pd.DataFrame(
        describe_factors(estimate, draws, joined(comparison.draws), dataset.patients)
        | describe_support(estimate.H, found, data.chromosomes)
    )
    cores, verdicts = judge(estimate.H, factors, found, links, data.chromosomes)
    factors = factors.assign(**verdicts)
    # Predicting runs in a kernel, which leaves Python free for the rest.
    with ThreadPoolExecutor(1) as beside:
        predicted = beside.submit(prediction, data, model, comparison.draws, refits)
        verdict = diagnose(chains, comparison, plan, factors if refits else None)
        checks = predictive_check(dataset, dataset.columns, data, model, draws, plan.settings.seed)
    H, H_core = tables.by_feature(estimate.H[order]), tables.by_feature(cores[order])
    noise = pd.DataFrame(describe_noise(draws), dataset.fitted_features.index)
    per_chain = max(DRAWS_PER_FIT // len(chains), 1)
    fit = Fit(
        **tables.of_samples(
            Factors(estimate.W[:, order], estimate.H[order]),
            pooled.W_probability[:, order],
            pooled.Z_probability,
            predicted.result(),
        ),
        **checks,
        H=H,
        H_core=H_core,
        H_support=tables.by_feature(feature_support(estimate.H[order], found, data.chromosomes)),
        links=_with_holders(links.table(dataset.fitted_features.index), H),
        strata=NO_STRATA,
        H_probability=tables.by_feature(pooled.H_probability[order]),
        factors=with_entries(factors.iloc[order].set_axis(H.index), H, H_core, dataset.features),
        noise=noise.reindex(dataset.X.columns),
        traces=_trace_table(chains, plan),
        rank_curves=plan.curves,
        draws=tables.draws(relabelled(draws.evenly(DRAWS_PER_FIT), order)),
        chains=tuple(
            tables.draws(relabelled(own.evenly(per_chain), order)) for own in comparison.draws
        ),
        summary=_summary(dataset, plan, estimate, verdict),
    )
    if not dataset.is_stratified:
        return fit
    draws, seed = relabelled(draws, order), plan.settings.seed
    return replace(fit, strata=describe_strata(dataset, H, fit.H_core, fit.carriers, draws, seed))


def _with_holders(links: pd.DataFrame, H: pd.DataFrame) -> pd.DataFrame:
    held = H.rename(columns=str) == 1
    holds_both = held[links["feature"]].to_numpy(bool) & held[links["other"]].to_numpy(bool)
    return links.assign(
        factors=pd.Series([" ".join(H.index[rows]) for rows in holds_both.T], dtype=str)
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


def _summary(
    dataset: Dataset,
    plan: Plan,
    estimate: Factors,
    verdict: dict[str, Any],
) -> dict[str, Any]:
    settings = plan.settings
    return {
        "format_version": FORMAT_VERSION,
        "model": settings.model.name,
        "rank": plan.rank,
        "effective_rank": estimate.effective_rank,
        **verdict,
        "advice": verdict["advice"] + _only_assigned(dataset),
        "seed": settings.seed,
        "chains": settings.chains,
        "sweeps": plan.sweeps,
        "burn_in": plan.burn_in,
        "start": settings.start,
        "refits": settings.refits,
        "rank_chosen_by": _rank_chosen_by(plan),
        "samples": len(dataset.X),
        "features": dataset.X.shape[1],
        "settings": settings.describe(),
        "versions": versions(),
        "data_sha256": dataset.checksum,
        **dataset.provenance,
    }


def _only_assigned(dataset: Dataset) -> list[str]:
    others = dataset.fitted_samples["patient"][~dataset.is_training]
    if others.empty:
        return []
    return [
        f"So that no patient outweighs the rest, the factors were found without "
        f"{counted(len(others), 'further sample')} of {listed(others.unique(), 3)}, and then "
        "assigned to every sample."
    ]


def _rank_chosen_by(plan: Plan) -> str:
    if plan.curves is None:
        return "user"
    return "cross-validation" if plan.outline is None else "recurrence"
