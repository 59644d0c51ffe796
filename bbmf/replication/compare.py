"""Look for a fit's factors in a second cohort."""

import logging
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bbmf.base.errors import InputError
from bbmf.base.files import write_table
from bbmf.dataset.dataset import Dataset
from bbmf.inference.assignment import Assignment, assign_features, with_columns_of
from bbmf.inference.fitting import fit_dataset
from bbmf.links.excess import excess
from bbmf.links.pairs import find_links
from bbmf.links.sets import linkage
from bbmf.model.recurrence import matches
from bbmf.model.settings import FitSettings
from bbmf.model.thresholds import LARGEST_P, LEAST_CORRELATION, LEAST_EXCESS
from bbmf.posterior.fit import Fit, filled_factors
from bbmf.readers.sample_frame import dataset_of
from bbmf.replication.overlap import Overlap, overlap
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

    def save(self, folder: Path | str) -> None:
        """Write replication.tsv, and the new samples' factors in assignment/."""
        self.assignment.save(Path(folder) / "assignment")
        write_table(self.table, Path(folder) / "replication.tsv")

    def __repr__(self) -> str:
        shown = self.table[
            ["replicates", "link_z", "excess", "p", "match", "similarity", "agreement"]
        ]
        rows = shown.round(3).to_string() if len(shown) else "The first fit has no factors."
        return "\n".join([rows, *self.overlap.warnings])


def compare(fit: Fit, X: Any, *, threads: int | None = None, samples: Any = None) -> Replication:
    """Test a fit's factors in a new cohort, and match them with that cohort's own.

    Args:
        fit: from `bbmf.fit` or `bbmf.load`.
        X: a matrix as for `bbmf.assign`, which is fitted with the settings of `fit`. Or a fit of
            the new cohort, made with any settings.
        threads: by default, every processor available.
        samples: the new samples' patients and times, as for `bbmf.fit`.

    Raises:
        InputError: if the matrix is not valid, or the cohorts share too few features.
    """
    if isinstance(X, Fit) and samples is not None:
        raise InputError(
            "A fit has its own samples. Give `samples` to `bbmf.fit`, or a matrix here."
        )
    second = X
    if isinstance(X, Assignment) or not isinstance(X, Fit):
        if isinstance(X, Assignment):
            dataset = X.dataset
        else:
            is_array = named_frame(X) is None
            dataset = dataset_of(with_columns_of(fit, X, None) if is_array else X, samples)
        overlap(fit, dataset)  # a refusal should not wait for the fit
        second = fit_dataset(dataset, FitSettings(**fit.summary["settings"]), threads=threads)
    shared = overlap(fit, second.dataset)
    for warning in shared.warnings:
        logger.warning(warning)
    assignment = assigned(fit, second)
    H = fit.H.loc[filled_factors(fit)] == 1
    table = pd.concat(
        [
            _matches(H, second, assignment, shared),
            fit.factors.loc[H.index, PREVALENCE],
            assignment.factors.loc[H.index, PREVALENCE].add_prefix("new_"),
            verdicts(H, assignment.dataset, second.summary["seed"], fit.H_core.loc[H.index] == 1),
        ],
        axis=1,
    ).rename_axis("factor")
    return Replication(table=table, first=fit, second=second, assignment=assignment, overlap=shared)


def assigned(fit: Fit, second: Fit) -> Assignment:
    """The samples of a second fit, on the factors of the first."""
    return assign_features(fit, second.dataset.events, second.features, second.samples)


def verdicts(
    H: pd.DataFrame, new: Dataset, seed: int, cores: pd.DataFrame | None = None
) -> pd.DataFrame:
    """Whether each factor replicates in the cells of `new`, which has the same features.

    Its core is tested, or all of it if the new cohort did not measure two chromosomes of one.
    """
    is_measured = new.events.notna().any().to_numpy()
    measured = H.to_numpy(bool) & is_measured
    is_covered = 2 * measured.sum(axis=1) >= H.sum(axis=1)
    core = measured if cores is None else cores.to_numpy(bool) & is_measured
    tested = np.where(new.chromosomes.spanned(core)[:, None], core, measured)
    tested = tested[:, new.columns] & is_covered.to_numpy()[:, None]
    links = find_links(new, wanted=tested.any(axis=0))
    found = [linkage(links, held) for held in tested[:, links.tested]]
    z, p = np.reshape(found, (-1, 2)).T
    table = excess(new, H[is_covered], seed).reindex(H.index)
    is_linked = (p <= LARGEST_P) & (z >= LEAST_CORRELATION * np.sqrt(links.patients))
    # In a quiet cohort a pattern is most of the burden, which leaves its links little to show.
    is_linked |= ((table["p"] <= LARGEST_P) & (table["excess"] >= LEAST_EXCESS)).to_numpy()
    reasons = {
        "linked beyond burden": is_linked,
        "not tested: most of its features were not measured": ~is_covered,
        "not tested: it lies on one chromosome": table["p"].isna(),
        "too weak a link beyond burden": np.fmin(p, table["p"]) <= LARGEST_P,
    }
    return table.assign(
        features=H.sum(axis=1),
        shared_features=measured.sum(axis=1),
        replicates=is_linked,
        reason=np.select(list(reasons.values()), list(reasons), "no clear link beyond burden"),
        link_z=z,
        link_p=p,
    )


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
