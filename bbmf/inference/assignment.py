"""The factors of a saved fit, looked for in new samples."""

import logging
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bbmf.base.errors import InputError
from bbmf.base.files import write_table
from bbmf.base.prose import counted, listed
from bbmf.inference.resemblance import resemblance
from bbmf.kernels.bits import unpack
from bbmf.model.data import Data
from bbmf.model.factors import Factors
from bbmf.model.features import counterparts, feature_table
from bbmf.model.models import Model, as_model
from bbmf.model.problem import Problem, as_binary_table, data_of
from bbmf.model.schedule import sweep_cost
from bbmf.posterior.fit import Fit, FitDraws, filled_factors
from bbmf.posterior.intervals import describe_factors
from bbmf.posterior.predictive import predictive_check
from bbmf.posterior.resizing import narrowed, widened
from bbmf.sampler.chain import Draws, joined
from bbmf.sampler.models import implementation
from bbmf.sampler.models.independent_prediction import Z_probabilities
from bbmf.sampler.moves import ENTRIES, ROWS
from bbmf.sampler.state import new_state, set_members
from bbmf.sampler.sweep import ROWS_EVERY
from bbmf.sampler.sweeper import Sweeper

logger = logging.getLogger(__name__)

SECONDS = 1.0
FEWEST_STEPS, MOST_STEPS, WARM_UP_STEPS = 200, 4000, 10
KEPT_DRAWS = 40


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Assignment(Fit):
    """A fit with new samples in place of its own, so that every analysis and figure takes either.

    `W` is whether a sample is more likely than not to carry a factor. `H`, `noise`, `traces` and
    `summary` stay the fit's. `resemblance` says whether each sample is unlike the fitted cohort.
    """

    resemblance: pd.DataFrame

    def save(self, folder: Path | str) -> None:
        """Write W.tsv, W_probability.tsv and resemblance.tsv."""
        for name in ("W", "W_probability", "resemblance"):
            write_table(getattr(self, name).rename_axis("sample"), Path(folder) / f"{name}.tsv")

    def _headline(self) -> str:
        unlike = self.resemblance["unlike_cohort"].sum()
        return (
            f"{counted(len(self.X), 'new sample')}, {unlike:,} unlike the fitted cohort. "
            f"The fit: {super()._headline()}"
        )


def assign(fit: Fit, X: Any) -> Assignment:
    """Infer W for new samples, over the fit's draws of all else. They do not change the factors.

    Args:
        fit: from `bbmf.fit` or `bbmf.load`.
        X: 0, 1 and NaN, with samples in rows. A DataFrame's columns are matched to the fit's by
            name, and any that it lacks count as missing. An array's must be in the fit's order.
    """
    return assign_features(fit, X, None)


def assign_features(
    fit: Fit, X: Any, features: pd.DataFrame | None, samples: pd.DataFrame | None = None
) -> Assignment:
    """`assign`, for a matrix that comes with its feature and sample tables."""
    table = with_columns_of(fit, X, features)
    if table.isna().all(axis=None):
        raise InputError(
            "The new samples have no value for any feature of the fit. Check the input."
        )
    problem = Problem(table, fit.features, samples)
    # The model knows only the features that it was fitted to, be they measured here or not.
    fitted = np.flatnonzero(fit.X.notna().any())
    data = data_of(problem.X.to_numpy()[np.ix_(problem.rows, fitted)], fit.features.iloc[fitted])
    model, rank = as_model(fit.summary["settings"]["model"]), len(fit.H)
    cost = ROWS_EVERY * sweep_cost(len(problem.rows), len(fitted), rank, model)
    steps = int(np.clip(SECONDS / cost, FEWEST_STEPS, MOST_STEPS))
    draws = narrowed(fit.draws.packed, fitted, fit.X.shape[1])
    means, draws = draw_new_samples(model, draws, data, fit.summary["seed"], steps, KEPT_DRAWS)
    H = fit.H.to_numpy()[:, fitted] == 1
    estimate = Factors((means > 0.5) & fit.H.index.isin(filled_factors(fit)), H)
    rows, columns = table.index[problem.rows], table.columns[fitted]

    def by_sample(values: np.ndarray) -> pd.DataFrame:
        return pd.DataFrame(values, rows, fit.W.columns, float).reindex(table.index)

    def by_cell(values: np.ndarray) -> pd.DataFrame:
        return pd.DataFrame(values, rows, columns, float).reindex_like(table)

    described = pd.DataFrame(describe_factors(estimate, draws, draws), fit.factors.index)
    pair_check, event_check = predictive_check(data, columns, model, draws, fit.summary["seed"])
    return Assignment(
        X=problem.X,
        features=problem.features,
        samples=problem.samples,
        W=by_sample(estimate.W),
        H=fit.H.set_axis(table.columns, axis=1),
        Z=by_cell(estimate.Z),
        W_probability=by_sample(means),
        H_probability=fit.H_probability.set_axis(table.columns, axis=1),
        Z_probability=by_cell(Z_probabilities(draws, data)),
        X_probability=by_cell(implementation(model.name).cell_probabilities(draws, data)),
        factors=fit.factors.assign(**described.drop(columns="stability")),
        noise=fit.noise.set_axis(table.columns),
        traces=fit.traces,
        pair_check=pair_check,
        event_check=event_check,
        rank_curves=fit.rank_curves,
        draws=FitDraws(widened(draws, problem.rows, fitted, table.shape), table.shape),
        chains=(),
        summary=fit.summary,
        resemblance=resemblance(fit, problem),
    )


def with_columns_of(fit: Fit, X: Any, features: pd.DataFrame | None) -> pd.DataFrame:
    """X under the fit's columns, which are missing where it has no such feature."""
    table = as_binary_table(X)
    wanted = fit.X.columns.map(str)
    if not isinstance(X, pd.DataFrame):
        if table.shape[1] != len(wanted):
            raise InputError(
                f"The array has {table.shape[1]} columns and the fit {len(wanted)}. Give the fit's "
                "columns in order, or a DataFrame with their names."
            )
        table.columns = wanted
    offered = feature_table(table.columns) if features is None else features
    fitted = fit.X.notna().any().to_numpy()
    source = counterparts(fit.features, offered)
    found = fitted & (source >= 0)
    if not found.any():
        raise InputError(
            f"No column of the new samples ({listed(table.columns)}) is a feature of the fit "
            f"({listed(wanted[fitted])}). Give them the fit's names, for events of the same kind."
        )
    if len(absent := wanted[fitted & ~found]):
        logger.warning(
            "The new samples lack these features, which count as missing: %s", listed(absent)
        )
    if len(unknown := table.columns.delete(source[source >= 0])):
        logger.warning("The fit has none of these features, which are ignored: %s", listed(unknown))
    return pd.DataFrame(np.where(found, table.to_numpy()[:, source], np.nan), table.index, wanted)


def draw_new_samples(
    model: Model, draws: Draws, data: Data, seed: int, steps: int, kept: int
) -> tuple[np.ndarray, Draws]:
    """P(W = 1) of samples that had no part in `draws`, and `kept` of the draws with theirs in."""
    samples, features = data.ones.shape
    home, rank = implementation(model.name), draws.H.shape[1]
    state = new_state(data, rank, model, np.random.SeedSequence(seed))
    sweeper = Sweeper(state)
    carried = np.zeros((rank, samples))
    joint: list[Draws] = []
    for step in range(-WARM_UP_STEPS, steps):
        draw = draws.take([max(step, 0) * len(draws.W) // steps])
        set_members(state.features, unpack(draw.H[0], features))
        own = home.load_draw(state, draw.take(0))
        state.stale[0] = True
        sweeper.run_samples_only(0, ROWS_EVERY, ENTRIES + ROWS)
        if step >= 0:
            carried += unpack(state.samples.members, samples)
        if step >= len(joint) * steps / kept:
            parameters = draw.parameters | {
                name: values[None].copy() for name, values in own.items()
            }
            joint.append(draw._replace(W=state.samples.members[None].copy(), parameters=parameters))
    return carried.T / steps, joined(joint)
