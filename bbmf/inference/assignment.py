"""The factors of a saved fit, looked for in new samples."""

import logging
import shlex
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bbmf.base.errors import InputError
from bbmf.base.files import write_table
from bbmf.base.prose import counted, listed
from bbmf.dataset.data import Data
from bbmf.dataset.dataset import Dataset
from bbmf.dataset.features import counterparts, feature_table
from bbmf.dataset.samples import sample_table
from bbmf.dataset.strata import JOINT, NO_VALUE
from bbmf.inference.resemblance import resemblance
from bbmf.model.factors import Factors
from bbmf.model.models import as_model
from bbmf.model.schedule import sweep_cost
from bbmf.posterior.draws import narrowed
from bbmf.posterior.fit import Fit, filled_factors
from bbmf.posterior.intervals import describe_factors
from bbmf.posterior.predictive import prediction, predictive_check
from bbmf.posterior.storage import ASSIGNMENT_TABLES
from bbmf.posterior.strata import with_strata_of
from bbmf.posterior.tables import Tables
from bbmf.readers.sample_frame import dataset_of
from bbmf.sampler.models.independent_prediction import Z_probabilities
from bbmf.sampler.new_samples import draw_new_samples
from bbmf.sampler.sweep import ROWS_EVERY
from bbmf.tables.frames import as_binary_table, named_frame

logger = logging.getLogger(__name__)

SECONDS = 1.0
FEWEST_STEPS, MOST_STEPS = 200, 4000
KEPT_DRAWS = 40


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Assignment(Fit):
    """A fit with new samples in place of its own, so that every analysis and figure takes either.

    `W` is whether a sample is more likely than not to carry a factor. `H`, `noise`, `traces` and
    `summary` stay the fit's. `resemblance` says whether each sample is unlike the fitted cohort.
    """

    resemblance: pd.DataFrame
    # The fit's, in each new sample's stratum. No sample's call may depend on who came with it.
    _fitted_prevalences: np.ndarray

    def _prevalences(self) -> np.ndarray:
        return self._fitted_prevalences

    def save(self, folder: Path | str) -> None:
        """Write carriers.tsv, W.tsv, W_probability.tsv and resemblance.tsv."""
        for name in ASSIGNMENT_TABLES:
            write_table(getattr(self, name).rename_axis("sample"), Path(folder) / f"{name}.tsv")

    def _headline(self) -> str:
        unlike = self.resemblance["unlike_cohort"].sum()
        return (
            f"{counted(len(self.X), 'new sample')}, {unlike:,} unlike the fitted cohort. "
            f"The fit: {super()._headline()}"
        )


def assign(fit: Fit, X: Any, *, strata: Any = None, samples: Any = None) -> Assignment:
    """Infer W for new samples, over the fit's draws of all else. They do not change the factors.

    Args:
        fit: from `bbmf.fit` or `bbmf.load`.
        X: 0, 1 and NaN, with samples in rows. A data frame's columns are matched to the fit's
            by name, and any that it lacks count as missing. An array's must be in the fit's order.
        strata: if the fit has strata, the new samples', as for `bbmf.fit`, or one name for all.
        samples: a data frame with the columns that `strata` names, or that the fit's named.
    """
    if isinstance(strata, str) and strata in fit.dataset.strata:
        strata = [strata] * len(as_binary_table(X))
    if samples is None and strata is None:
        return assign_features(fit, X, None)
    known = dataset_of(X, samples, strata, fit.summary.get("strata", ())).samples
    check_strata(fit, known)
    return assign_features(fit, X, None, known)


def check_strata(fit: Fit, samples: pd.DataFrame) -> None:
    """A stratum that the fit lacks may be a slip, which would quietly change every probability."""
    strata, known = sample_table(samples.index, samples)["stratum"], fit.dataset.strata
    if not fit.dataset.is_stratified:
        if (strata != "").any():
            logger.warning("The fit has no strata, so those of the new samples were not used.")
        return
    is_given = strata.map(lambda name: NO_VALUE not in name.split(JOINT))
    strange = strata[is_given & ~strata.isin([*known, ""])]
    if len(strange):
        raise InputError(
            f"The fit has no stratum {listed(map(repr, strange.unique()), last='or')}, given for "
            f"{listed(strange.index, 3)}. Give one of {listed(known, 50, 'or')}, as with "
            f"`--strata {shlex.quote(known[0])}` for all, or leave it empty to take their average."
        )


def assign_features(
    fit: Fit, X: Any, features: pd.DataFrame | None, samples: pd.DataFrame | None = None
) -> Assignment:
    """`assign`, for a matrix that comes with its feature and sample tables."""
    table = with_columns_of(fit, X, features)
    if table.isna().all(axis=None):
        raise InputError(
            "The new samples have no value for any feature of the fit. Check the input."
        )
    table = table if samples is None else table.set_axis(samples.index)
    dataset = Dataset(table, fit.features, samples)
    # The model knows only the features that it was fitted to, be they measured here or not.
    tables = Tables(dataset, columns := fit.dataset.columns)
    data = Data.of(dataset.X.to_numpy()[np.ix_(dataset.rows, columns)], fit.dataset.fitted_features)
    model, seed = as_model(fit.summary["settings"]["model"]), fit.summary["seed"]
    cost = ROWS_EVERY * sweep_cost(*data.shape, len(fit.H), model)
    steps = int(np.clip(SECONDS / cost, FEWEST_STEPS, MOST_STEPS))
    draws = narrowed(fit.draws.packed, columns, fit.X.shape[1])
    places = _places_of_strata(fit, dataset)
    if draws.parameters.get("factor_departures_by_stratum", np.zeros((0, 0))).shape[1]:
        data, draws = data.in_strata(dataset.stratum), with_strata_of(draws, places)
    means, draws = draw_new_samples(model, draws, data, seed, steps, KEPT_DRAWS)
    H = fit.H.to_numpy()[:, columns] == 1
    estimate = Factors((means > 0.5) & fit.H.index.isin(filled_factors(fit)), H)
    described = describe_factors(estimate, draws, draws, dataset.patients)
    del described["stability"]
    return Assignment(
        **tables.of_samples(
            estimate, means, Z_probabilities(draws, data), prediction(data, model, [draws], ())
        ),
        **predictive_check(dataset, columns, data, model, draws, seed),
        H=fit.H.set_axis(table.columns, axis=1),
        H_probability=fit.H_probability.set_axis(table.columns, axis=1),
        H_core=fit.H_core.set_axis(table.columns, axis=1),
        H_support=fit.H_support.set_axis(table.columns, axis=1),
        links=fit.links,
        strata=fit.strata,
        factors=fit.factors.assign(**described),
        noise=fit.noise.set_axis(table.columns),
        traces=fit.traces,
        rank_curves=fit.rank_curves,
        draws=tables.draws(draws),
        chains=(),
        summary=fit.summary,
        resemblance=resemblance(fit.dataset, dataset),
        _fitted_prevalences=_prevalences(fit, dataset.samples["stratum"]),
    )


def _places_of_strata(fit: Fit, new: Dataset) -> np.ndarray:
    """Each new stratum's among the fit's, or −1."""
    places = fit.dataset.strata.get_indexer(new.strata if len(new.strata) else [""])
    others = new.fitted_samples.index[places[new.stratum] < 0]
    if fit.dataset.is_stratified and len(others):
        logger.warning(
            "%s had none of the fit's strata (%s), and took their average: %s. Give "
            "--strata a column that holds them, or COLUMN=VALUE for all.",
            counted(len(others), "new sample"),
            listed(fit.dataset.strata),
            listed(others, 3),
        )
    return places


def _prevalences(fit: Fit, strata: pd.Series) -> np.ndarray:
    known = fit.W_probability.groupby(fit.samples["stratum"].to_numpy()).mean()
    return known.reindex(strata).fillna(known.mean()).to_numpy()


def with_columns_of(fit: Fit, X: Any, features: pd.DataFrame | None) -> pd.DataFrame:
    """X under the fit's columns, which are missing where it has no such feature."""
    table = as_binary_table(X)
    wanted = fit.X.columns.map(str)
    if named_frame(X) is None:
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
