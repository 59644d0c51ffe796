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
from bbmf.model.models import as_model
from bbmf.model.problem import Problem, as_binary_table
from bbmf.posterior.fit import Fit, filled_factors
from bbmf.sampler.state import new_state, set_effects, set_members, set_rates
from bbmf.sampler.sweep import ENTRIES, ROWS, ROWS_EVERY
from bbmf.sampler.sweeper import Sweeper

logger = logging.getLogger(__name__)

SECONDS = 1.0
FEWEST_STEPS, MOST_STEPS, WARM_UP_STEPS = 200, 4000, 10


@dataclass(frozen=True, eq=False)
class Assignment:
    """Each new sample's chance of carrying each factor, and whether it is more likely than not."""

    W: pd.DataFrame
    W_probability: pd.DataFrame

    def save(self, folder: Path | str) -> None:
        for name, table in vars(self).items():
            write_table(table.rename_axis("sample"), Path(folder) / f"{name}.tsv")


def assign(fit: Fit, X: Any) -> Assignment:
    """Infer W for new samples, over the fit's draws of all else. They do not change the factors.

    Args:
        fit: from `bbmf.fit` or `bbmf.load`.
        X: 0, 1 and NaN, with samples in rows. A DataFrame's columns are matched to the fit's by
            name, and any that it lacks count as missing. An array's must be in the fit's order.
    """
    return assign_features(fit, X, None)


def assign_features(fit: Fit, X: Any, features: pd.DataFrame | None) -> Assignment:
    """`assign`, for a matrix that comes with its feature table."""
    table = _with_columns_of(fit, X, features)
    if table.isna().all(axis=None):
        raise InputError(
            "The new samples have no value for any feature of the fit. Check the input."
        )
    problem = Problem(table, fit.features)
    values = problem.X.to_numpy()[problem.rows]
    chances = _carrier_chances(fit, Data.of(values))
    probability = pd.DataFrame(chances, table.index[problem.rows], fit.W.columns).reindex(
        table.index
    )
    carried = (probability > 0.5) & probability.columns.isin(filled_factors(fit))
    return Assignment(carried.astype(float).where(probability.notna()), probability)


def _with_columns_of(fit: Fit, X: Any, features: pd.DataFrame | None) -> pd.DataFrame:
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


def _carrier_chances(fit: Fit, data: Data) -> np.ndarray:
    draws, summary = fit.draws._packed, fit.summary
    samples, features = data.ones.shape
    model = as_model(summary["settings"]["model"])
    state = new_state(data, summary["rank"], model, np.random.SeedSequence(summary["seed"]))
    sweeper = Sweeper(state)
    steps = int(np.clip(SECONDS / (ROWS_EVERY * sweeper.cost), FEWEST_STEPS, MOST_STEPS))
    carried = np.zeros((summary["rank"], samples))
    for step in range(-WARM_UP_STEPS, steps):
        draw = draws.take(max(step, 0) * len(draws.W) // steps)
        set_members(state.features, unpack(draw.H, features))
        # A feature that was not fitted has no rates, and is missing in the new samples too.
        rates = draw.rates.astype(float)
        rates = np.nan_to_num(rates, nan=0.5) if state.adaptive else np.nanmax(rates, axis=1)
        set_rates(state.noise, *rates)
        set_effects(state.samples, draw.effects)
        state.samples.spread[0] = draw.spreads
        sweeper.run_samples_only(0, ROWS_EVERY, ENTRIES + ROWS)
        if step >= 0:
            carried += unpack(state.samples.members, samples)
    return carried.T / steps
