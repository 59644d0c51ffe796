"""Whether the chains can be trusted, and what to do if not."""

from typing import Any

import numpy as np
import pandas as pd

from bbmf.base.prose import counted
from bbmf.model.plan import Plan
from bbmf.model.schedule import FEWEST_KEPT_IN_OUTLINE
from bbmf.model.thresholds import (
    HIGHEST_RHAT,
    LOWEST_ESS,
    LOWEST_STABILITY,
    STEEPEST_CLIMB,
    WIDEST_SPREAD,
)
from bbmf.posterior.modes import Comparison
from bbmf.sampler.chain import Chain

LABEL_FREE = ("log_likelihood", "covered_cells", "p11", "p10")
FEWEST_POINTS = 1000
_SETTLED_IN_PART = (
    "The chains agree on the reliable factors, but not on everything else. Take the rest of the "
    "fit as one description among several, and the probabilities as somewhat too sure."
)
_STUCK = "They have stopped improving, so more sweeps are unlikely to settle this."
_UNSTEADY = "They agree on the factors, so more sweeps would at most steady the numbers."
# p11 should exceed p10 by this share of what it could, and by this much more.
LEAST_CONTRAST, SMALLEST_GAP = 0.3, 0.03
# Longer traces are thinned to this, which can only understate the effective sample size.
MOST_POINTS = 5000
# Stands for an infinite R-hat, which JSON cannot hold.
WORST_RHAT = 99.0


def thinning(kept: int) -> int:
    return -(-kept // MOST_POINTS)


def diagnose(
    chains: list[Chain], comparison: Comparison, plan: Plan, factors: pd.DataFrame | None = None
) -> dict[str, Any]:
    """The entries `converged`, `advice` and `diagnostics` of a fit's summary.

    Given `factors` with their support, chains may differ in all but the reliable ones.
    """
    step = thinning(plan.sweeps - plan.burn_in)
    # With no factor nothing is covered, and p11 only wanders over its prior.
    names = LABEL_FREE if plan.rank else ("log_likelihood", "p10")
    traces = {name: np.array([chain.traces[name][::step] for chain in chains]) for name in names}
    rhat, ess = {}, {}
    for name, values in traces.items():
        rhat[name], ess[name] = rhat_and_ess(values)
    fewest = FEWEST_POINTS if plan.outline is None else FEWEST_KEPT_IN_OUTLINE
    is_level = _is_level(traces["log_likelihood"], fewest)
    advice = _advice(chains, comparison, plan, rhat, ess, is_level)
    converged, mixed = not advice, not advice
    if advice and is_level and factors is not None and _agree_on_reliable(comparison, factors):
        converged, advice = True, [_SETTLED_IN_PART]
    if not plan.rank:
        advice = []
    agreement = round(float(comparison.agreement.min()), 4) if len(chains) > 1 else None
    diagnostics = {
        "mixed": mixed,
        "rhat": rhat,
        "ess_bulk": ess,
        "chain_agreement": agreement,
        "chains_used": [chains[position].index + 1 for position in comparison.agreeing],
        "acceptance": {
            move: round(float(np.mean([chain.acceptance.get(move, 0) for chain in chains])), 4)
            for move in chains[0].acceptance
        },
    }
    return {
        "converged": converged,
        "advice": advice + _warnings(chains, plan),
        "diagnostics": diagnostics,
    }


def _is_level(fits: np.ndarray, fewest_points: int) -> bool:
    """Whether the chains are long enough to show that they have stopped climbing."""
    if fits.shape[1] < fewest_points:
        return False
    early, late = (half.mean(axis=1) for half in np.array_split(fits, 2, axis=1))
    return bool(np.median(late - early) <= STEEPEST_CLIMB * fits.std(axis=1).mean())


def _agree_on_reliable(comparison: Comparison, factors: pd.DataFrame) -> bool:
    reliable = factors["reliable"].to_numpy()
    if not reliable.any() or len(comparison.draws) < 2:
        return False
    carriers = [np.bitwise_count(draws.W).sum(axis=2).mean(axis=0) for draws in comparison.draws]
    spread = np.std(carriers, axis=0) / np.maximum(np.mean(carriers, axis=0), 1)
    agreed = (factors["stability"].to_numpy() >= LOWEST_STABILITY) & (spread <= WIDEST_SPREAD)
    return bool(agreed[reliable].all())


def arviz_statistics() -> Any:
    """Imported on request, as that takes about as long as the paper's chains do."""
    from arviz_stats.base import array_stats

    return array_stats


def rhat_and_ess(traces: np.ndarray) -> tuple[float | None, float | None]:
    """Rank-normalised split R-hat and bulk ESS of [chain, draw]; None where they mean nothing."""
    array_stats = arviz_statistics()
    if traces.shape[1] < 4 or np.ptp(traces) == 0:
        return None, None
    with np.errstate(all="ignore"):
        ess = float(array_stats.ess(traces, method="bulk"))
        rhat = float(array_stats.rhat(traces, method="rank")) if len(traces) > 1 else np.nan
    return (
        None if np.isnan(rhat) else round(min(rhat, WORST_RHAT), 4),
        round(ess, 1) if np.isfinite(ess) else None,
    )


def _warnings(chains: list[Chain], plan: Plan) -> list[str]:
    """What a reader must know even of chains that converged."""
    p11, p10 = (np.mean([chain.traces[name] for chain in chains]) for name in ("p11", "p10"))
    if not plan.rank or p11 - p10 >= LEAST_CONTRAST * min(p11, 1 - p10) + SMALLEST_GAP:
        return []
    return [
        f"An event is hardly likelier in a factor ({p11:.0%}) than outside ({p10:.0%}), so the "
        "factors may be noise. --rank auto tests whether there are any."
    ]


def _advice(
    chains: list[Chain],
    comparison: Comparison,
    plan: Plan,
    rhat: dict[str, float | None],
    ess: dict[str, float | None],
    is_level: bool,
) -> list[str]:
    """More sweeps help chains that are short or climbing, but seldom bring level ones together."""
    advice = []
    if len(chains) == 1:
        advice.append(
            "One chain cannot show that it missed nothing. Run at least four (--chains 4)."
        )
    used = comparison.agreeing
    if len(used) < len(chains):
        advice.append(
            "The chains found different factors. The results describe only the best chain's, so "
            f"they understate the doubt: {len(used)} of {len(chains)} chains found them all. Trust "
            "only reliable factors of high stability."
        )
    name, worst = max(rhat.items(), key=lambda item: item[1] or 0)
    if worst and worst > HIGHEST_RHAT:
        advice.append(
            f"The chains have not settled on the same values: R-hat for {name} is {worst:.2f}, and "
            f"should be at most {HIGHEST_RHAT}."
        )
    else:
        draws = len(chains) * (plan.sweeps - plan.burn_in)
        fewest = min(value for value in (*ess.values(), draws) if value is not None)
        if fewest < LOWEST_ESS:
            advice.append(
                f"The chains are worth only {counted(round(fewest), 'independent draw')}, and "
                f"should be worth at least {LOWEST_ESS}."
            )
            is_level &= len(used) < len(chains)  # chains that mix gain draws as they go on
    if len(advice) > (len(chains) == 1):
        longer = f"Run longer (--sweeps {max(4 * plan.sweeps, 4000)})."
        level = _STUCK if len(used) < len(chains) else _UNSTEADY
        advice[-1] += f" {level if is_level else longer}"
    return advice
