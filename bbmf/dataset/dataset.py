"""A matrix with its features and samples: all that a fit depends on, apart from its settings."""

import hashlib
import json
import logging
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from bbmf.base.errors import InputError
from bbmf.dataset import samples as sample_tables
from bbmf.dataset.chromosomes import Chromosomes
from bbmf.dataset.data import Data
from bbmf.dataset.features import conditions, feature_table
from bbmf.tables.frames import as_binary_table

logger = logging.getLogger(__name__)


class Dataset:
    """It alone says which cells are known, which features share a chromosome, and who is who.

    A conditional feature is modelled only where its condition holds, so that a locus's gain and
    loss are one feature with three states. Elsewhere it is missing in `X`, and 0 in `events`.
    Only the `rows` and `columns` in which anything is observed are fitted: the others would join
    factors through the prior alone. Without a table of `features`, their names describe them.
    """

    def __init__(
        self,
        X: Any,
        features: pd.DataFrame | None = None,
        samples: pd.DataFrame | None = None,
        provenance: dict[str, Any] | None = None,
    ) -> None:
        self.provenance = provenance or {}  # how it was made, which a fit's summary repeats
        table = as_binary_table(X)
        features = feature_table(table.columns) if features is None else features
        values, self.features = _conditioned(table.to_numpy(), features.set_axis(table.columns))
        self.samples = sample_tables.sample_table(table.index, samples)
        self.X = pd.DataFrame(values, table.index, table.columns, copy=False)
        observed = ~np.isnan(values)
        self.rows = np.flatnonzero(observed.any(axis=1))
        self.columns = np.flatnonzero(observed.any(axis=0))
        if not len(self.rows):
            raise InputError("Every cell of the matrix is missing. Give at least one 0 or 1.")

    @cached_property
    def events(self) -> pd.DataFrame:
        """All that is known: a gained arm is not lost, and a normal one is not amplified."""
        return self.X.mask(self.ruled_out(self.X.to_numpy()), 0)

    def ruled_out(self, values: np.ndarray) -> np.ndarray:
        """The cells, of any matrix of these features, whose condition fails."""
        given, needed = self._conditions
        return (given >= 0) & (values[:, given] == 1 - needed)

    @cached_property
    def _conditions(self) -> tuple[np.ndarray, np.ndarray]:
        return conditions(self.features)

    @cached_property
    def chromosomes(self) -> Chromosomes:
        return Chromosomes.of(self.features)

    @property
    def fitted_features(self) -> pd.DataFrame:
        return self.features.iloc[self.columns]

    @property
    def fitted_samples(self) -> pd.DataFrame:
        return self.samples.iloc[self.rows]

    @cached_property
    def patients(self) -> np.ndarray:
        """For each fitted sample, a number from 0 that it shares with its patient's others."""
        return sample_tables.patient_numbers(self.fitted_samples)

    @property
    def patient_count(self) -> int:
        return int(self.patients.max()) + 1

    @property
    def unit(self) -> str:
        """What a prevalence is a share of."""
        return "patients" if self.patient_count < len(self.rows) else "samples"

    def one_per_patient(self, among: np.ndarray | None = None) -> np.ndarray:
        """Whether each fitted sample is its patient's earliest, of all or of those `among`."""
        among = np.ones(len(self.rows), bool) if among is None else among
        return sample_tables.earliest(self.patients, self.fitted_samples["time"].to_numpy(), among)

    @cached_property
    def is_paired(self) -> bool:
        """Whether any patient was seen at two times."""
        return bool(self.fitted_samples["time"].groupby(self.patients).nunique().max() > 1)

    @cached_property
    def is_training(self) -> np.ndarray:
        """Whether each fitted sample shapes the factors. The others are only assigned to them."""
        if not self.is_paired:
            return self.one_per_patient()
        times = self.fitted_samples["time"].to_numpy()
        return self.one_per_patient() | sample_tables.spread_over_time(self.patients, times)

    @cached_property
    def strata(self) -> pd.Index:
        """The names of the fitted samples' strata, if they have any."""
        return pd.Index(sorted(set(self.fitted_samples["stratum"]) - {""}), dtype=str)

    @cached_property
    def stratum(self) -> np.ndarray:
        """Each fitted sample's place in `strata`, or 0 if there are none."""
        return self.strata.get_indexer(self.fitted_samples["stratum"]).clip(0)

    @property
    def is_stratified(self) -> bool:
        return len(self.strata) > 1

    def of_stratum(self, name: str) -> "Dataset":
        is_its = (self.samples["stratum"] == name).to_numpy()
        return Dataset(self.X[is_its], self.features, self.samples[is_its])

    @cached_property
    def data(self) -> Data:
        """The fitted rows and columns."""
        data = Data.of(self.X.to_numpy()[np.ix_(self.rows, self.columns)], self.fitted_features)
        return data.in_strata(self.stratum) if self.is_stratified else data

    @cached_property
    def training(self) -> Data:
        """The part of `data` that the chains see, with the patients' times."""
        visits = np.column_stack([self.patients, self.fitted_samples["time"].fillna(0)])
        return self.data._replace(visits=visits if self.is_paired else None).rows(self.is_training)

    @cached_property
    def checksum(self) -> str:
        values = self.X.to_numpy()
        digest = hashlib.sha256(np.packbits([values == 1, values == 0]).tobytes())
        for table in (self.features, self.samples):
            digest.update(json.dumps(table.to_dict("split"), default=str).encode())
        return digest.hexdigest()


def _conditioned(values: np.ndarray, features: pd.DataFrame) -> tuple[np.ndarray, pd.DataFrame]:
    """Cells whose condition fails become missing. A condition that the cells break is dropped."""
    masked, features = values.copy(), features.copy()
    given, needed = conditions(features)
    for feature in np.flatnonzero(given >= 0):
        ruled_out = values[:, given[feature]] == 1 - needed[feature]
        if (values[ruled_out, feature] == 1).any():
            logger.warning(
                "A sample holds %s %s %s, so they are fitted as unrelated features.",
                features.index[feature],
                "without" if needed[feature] else "together with",
                features.index[given[feature]],
            )
            features.iloc[feature, features.columns.get_loc("given")] = ""
        else:
            masked[ruled_out, feature] = np.nan
    return masked, features
