"""Look for a fit's factors in a second cohort."""

import logging
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bbmf.base.errors import InputError
from bbmf.base.files import write_json, write_table
from bbmf.inference.assignment import Assignment, assign_features, with_columns_of
from bbmf.inference.fitting import fit_dataset
from bbmf.links.confirmation import answers, second_verdicts
from bbmf.model.recurrence import matches
from bbmf.model.settings import FitSettings
from bbmf.posterior.fit import Fit, filled_factors
from bbmf.readers.sample_frame import dataset_of
from bbmf.replication.overlap import Overlap, overlap
from bbmf.replication.sentences import differences, headline
from bbmf.tables.frames import named_frame

logger = logging.getLogger(__name__)

PREVALENCE = ["prevalence", "prevalence_low", "prevalence_high"]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Replication:
    """`table` has a row for each factor of the `first` fit. `second` is the new cohort's own fit,
    and `assignment` holds its samples on the first's factors. docs/replication.md has the columns.
    """

    table: pd.DataFrame
    first: Fit
    second: Fit
    assignment: Assignment
    overlap: Overlap

    @property
    def only_in_second(self) -> list[str]:
        """The factors of the second fit that match none of the first."""
        return list(filled_factors(self.second).difference(self.table["match"], sort=False))

    @property
    def synthetic(self) -> bool:
        return any(fit.summary.get("synthetic") for fit in (self.first, self.second))

    @property
    def remarks(self) -> list[str]:
        """How the cohorts differ, which every verdict must be read with."""
        return differences(self.first, self.assignment, self.overlap.positions >= 0)

    def save(self, folder: Path | str) -> None:
        """Write replication.tsv, comparison.json, and the new samples' factors in assignment/."""
        summary = {"headline": headline(self.table), "remarks": self.remarks}
        write_json(summary, Path(folder) / "comparison.json")
        self.assignment.save(Path(folder) / "assignment")
        write_table(self.table, Path(folder) / "replication.tsv")

    def __repr__(self) -> str:
        shown = self.table[
            ["replicates", "link_z", "excess", "p", "match", "similarity", "agreement"]
        ]
        shown = shown.assign(replicates=answers(self.table))
        rows = shown.round(3).to_string() if len(shown) else "The first fit has no factors."
        return "\n".join([rows, *self.remarks, *self.overlap.warnings])


def compare(
    fit: Fit, X: Any, *, threads: int | None = None, samples: Any = None, strata: Any = None
) -> Replication:
    """Test a fit's factors in a new cohort, and match them with that cohort's own.

    Args:
        fit: from `bbmf.fit` or `bbmf.load`.
        X: a matrix as for `bbmf.assign`, which is fitted with the settings of `fit`. Or a fit of
            the new cohort, made with any settings.
        threads: by default, every processor available.
        samples: the new samples' patients and times, as for `bbmf.fit`.
        strata: the new samples' strata, likewise. Factors are tested within them.

    Raises:
        InputError: if the matrix is not valid, or the cohorts share too few features.
    """
    if isinstance(X, Fit) and (samples is not None or strata is not None):
        raise InputError(
            "A fit has its own samples. Give `samples` and `strata` to `bbmf.fit`, or give X here."
        )
    second = X
    if isinstance(X, Assignment) or not isinstance(X, Fit):
        if isinstance(X, Assignment):
            dataset = X.dataset
        else:
            X = with_columns_of(fit, X, None) if named_frame(X) is None else X
            dataset = dataset_of(X, samples, strata, fit.summary.get("strata", ()))
        overlap(fit, dataset)  # a refusal should not wait for the fit
        second = fit_dataset(dataset, FitSettings(**fit.summary["settings"]), threads=threads)
    shared = overlap(fit, second.dataset)
    for warning in shared.warnings:
        logger.warning(warning)
    assignment = assigned(fit, second)
    H = fit.H.loc[filled_factors(fit)] == 1
    cores, shares = fit.H_core.loc[H.index] == 1, fit.factors.loc[H.index, "prevalence"]
    seed = second.summary["seed"]
    table = pd.concat(
        [
            _matches(H, second, assignment, shared),
            fit.factors.loc[H.index, PREVALENCE],
            assignment.factors.loc[H.index, PREVALENCE].add_prefix("new_"),
            second_verdicts(H, cores, shares, fit.dataset, assignment.dataset, seed),
        ],
        axis=1,
    ).rename_axis("factor")
    return Replication(table=table, first=fit, second=second, assignment=assignment, overlap=shared)


def assigned(fit: Fit, second: Fit) -> Assignment:
    """The samples of a second fit, on the factors of the first."""
    return assign_features(fit, second.dataset.events, second.features, second.samples)


def _matches(H: pd.DataFrame, second: Fit, assignment: Assignment, shared: Overlap) -> pd.DataFrame:
    """Factors are paired one to one, by the features that both cohorts measured."""
    names, is_shared = filled_factors(second), shared.positions >= 0
    order, alike = matches(
        H.to_numpy()[:, is_shared],
        second.H.loc[names].to_numpy()[:, shared.positions[is_shared]] == 1,
        assignment.dataset.chromosomes.take(is_shared),
    )
    rows = {
        factor: (names[match], similarity, _kappa(assignment.W[factor], second.W[names[match]]))
        for factor, match, similarity in zip(H.index, order, alike, strict=True)
        if similarity
    }
    table = pd.DataFrame(rows.values(), list(rows), ["match", "similarity", "agreement"])
    return table.reindex(H.index).astype({"similarity": float, "agreement": float})


def _kappa(first: pd.Series, second: pd.Series) -> float:
    """Cohen's κ of two sets of carriers."""
    both = np.column_stack([first, second])
    both = both[~np.isnan(both).any(axis=1)]
    one, other = both.mean(axis=0)
    expected = one * (1 - other) + other * (1 - one)
    return 1 - np.mean(both[:, 0] != both[:, 1]) / expected if expected else np.nan
