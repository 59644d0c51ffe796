"""The factors of a saved fit, looked for in new samples."""

import logging
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bbmf.base.errors import InputError
from bbmf.base.files import write_table
from bbmf.base.prose import listed
from bbmf.kernels.bits import unpack
from bbmf.model.data import Data
from bbmf.model.features import counterparts, feature_table
from bbmf.model.models import Model, as_model
from bbmf.model.problem import Problem, as_binary_table, data_of
from bbmf.model.schedule import sweep_cost
from bbmf.posterior.fit import Fit, FitDraws, filled_factors
from bbmf.posterior.resizing import narrowed, widened
from bbmf.sampler.chain import Draws, joined
from bbmf.sampler.models import implementation
from bbmf.sampler.moves import ENTRIES, ROWS
from bbmf.sampler.state import new_state, set_members
from bbmf.sampler.sweep import ROWS_EVERY
from bbmf.sampler.sweeper import Sweeper

logger = logging.getLogger(__name__)

SECONDS = 1.0
FEWEST_STEPS, MOST_STEPS, WARM_UP_STEPS = 200, 4000, 10
KEPT_DRAWS = 40


@dataclass(frozen=True, eq=False, repr=False)
class Assignment:
    """Each new sample's chance of carrying each factor, and whether it is more likely than not."""

    W: pd.DataFrame
    W_probability: pd.DataFrame
    # As in a `Fit`, so that an analysis can take either. `H` and `summary` are the fit's own.
    X: pd.DataFrame
    H: pd.DataFrame
    features: pd.DataFrame
    samples: pd.DataFrame
    draws: FitDraws
    summary: dict[str, Any]

    def save(self, folder: Path | str) -> None:
        for name, table in {"W": self.W, "W_probability": self.W_probability}.items():
            write_table(table.rename_axis("sample"), Path(folder) / f"{name}.tsv")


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
    probability = pd.DataFrame(means, table.index[problem.rows], fit.W.columns).reindex(table.index)
    carried = (probability > 0.5) & probability.columns.isin(filled_factors(fit))
    return Assignment(
        W=carried.astype(float).where(probability.notna()),
        W_probability=probability,
        X=problem.X,
        H=fit.H.set_axis(table.columns, axis=1),
        features=problem.features,
        samples=problem.samples,
        draws=FitDraws(widened(draws, problem.rows, fitted, table.shape), table.shape),
        summary=fit.summary,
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
