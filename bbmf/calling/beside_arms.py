"""The features that stand beside the arms: peaks, mutated genes, and the user's own."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from bbmf.base.errors import InputError
from bbmf.calling import focal
from bbmf.calling.mutated_genes import Sequencing, mutation_matrix, read_sequencing
from bbmf.calling.x_reference import Reference
from bbmf.dataset.features import feature_table, joined
from bbmf.dataset.genome import Region
from bbmf.dataset.peaks import AUTO, Peak, peak_features
from bbmf.readers.extra_features import add_features, read_features
from bbmf.readers.focal import read_peaks
from bbmf.readers.samples import Sample
from bbmf.readers.sources import Sources
from bbmf.tables.messages import listing


class Fitted(NamedTuple):
    """What a saved fit holds, and new samples are to be called for."""

    kinds: Sequence[str] = ()
    regions: list[Region] | None = None
    peaks: Sequence[Peak] = ()
    genes: Sequence[str] | None = None
    x_reference: Reference | None = None


class Additions(NamedTuple):
    peaks: Sequence[Peak] | None  # None if they are yet to be found
    sequencing: Sequencing
    own: dict[Path, pd.DataFrame]


def read_additions(sources: Sources, fitted: Fitted) -> Additions:
    wanted, peaks = sources.settings.focal, fitted.peaks
    if wanted and wanted != AUTO and not peaks:
        with sources.problems.catching(wanted):
            peaks = read_peaks(wanted, sources)
    is_to_be_found = wanted == AUTO and not peaks
    return Additions(
        None if is_to_be_found else peaks, read_sequencing(sources), read_features(sources)
    )


def with_additions(
    matrix: pd.DataFrame,
    features: pd.DataFrame,
    samples: list[Sample],
    additions: Additions,
    sources: Sources,
    fitted: Fitted,
) -> tuple[pd.DataFrame, pd.DataFrame, Sequence[Peak]]:
    """The wider matrix, its features, and the peaks among them."""
    settings, notes, peaks = sources.settings, sources.notes, additions.peaks
    if settings.focal and not fitted.peaks:
        focal.require_segments(samples)
    if peaks is None:
        peaks = focal.recurrent_peaks(samples, settings, notes)
    if peaks and any(sample.departures is not None for sample in samples):
        matrix = _beside(matrix, focal.peak_matrix(samples, peaks, settings, notes), "--focal")
        features = joined(features, peak_features(peaks, settings.build))
    else:
        peaks = ()
    if settings.mutations:
        patients = pd.DataFrame({"patient": [s.patient or "" for s in samples]}, matrix.index)
        genes = mutation_matrix(additions.sequencing, patients, sources, fitted.genes)
        matrix = _beside(matrix, genes, "--mutations")
    matrix = add_features(matrix, additions.own, notes)
    others = feature_table(matrix.columns[len(features) :], build=settings.build)
    return matrix, joined(features, others), peaks


def _beside(matrix: pd.DataFrame, more: pd.DataFrame, flag: str) -> pd.DataFrame:
    if len(clashes := more.columns.intersection(matrix.columns)):
        raise InputError(f"The matrix has {listing(clashes)} already. Leave out {flag}.")
    return pd.concat([matrix, more], axis=1)
