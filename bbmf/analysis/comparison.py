"""Compare a fit's factors with a table of annotations."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd
from scipy.stats import false_discovery_control

from bbmf.analysis.annotation_settings import AnnotationSettings
from bbmf.analysis.associations import Associations
from bbmf.analysis.carriers import draw_carriers, fitted_samples
from bbmf.analysis.logistic import odds_ratios
from bbmf.analysis.reading import Annotations, read_annotations
from bbmf.base.files import sha256

if TYPE_CHECKING:
    from bbmf.posterior.fit import Fit

MOST_TRACKS = 6

logger = logging.getLogger(__name__)


def associate(
    fit: Fit,
    annotations: Path | str | pd.DataFrame,
    *,
    annotation_columns: Sequence[str] = (),
    adjust: Sequence[str] = (),
    survival_time: str | None = None,
    survival_event: str | None = None,
) -> Associations:
    """Test each factor against each annotation, allowing for the uncertainty of W.

    `annotations` is a file or a DataFrame with sample names in a column or in its index.
    `annotation_columns` are compared (all, if none is named) with those in `adjust` held fixed.
    Given `survival_time` and `survival_event`, the result holds hazard ratios and curves too.
    """
    settings = AnnotationSettings(
        annotations=annotations,
        annotation_columns=annotation_columns,
        adjust=adjust,
        survival_time=survival_time,
        survival_event=survival_event,
    )
    read = read_annotations(settings, fit.X.index)
    samples = fitted_samples(fit)
    values = read.values.loc[samples]
    carriers = {factor: drawn.usable for factor, drawn in draw_carriers(fit).items()}
    effects, notes = odds_ratios(carriers, values, read.compared, read.adjust)
    effects = _with_q(effects).sort_values("p", kind="stable", ignore_index=True)

    hazards = curves = None
    if read.outcome is not None:
        from bbmf.analysis.survival import hazard_ratios, survival_curves

        outcome = read.outcome.loc[samples]
        hazards, untested = hazard_ratios(carriers, outcome, values[read.adjust])
        hazards, curves = _with_q(hazards), survival_curves(fit.W[list(carriers)], outcome)
        notes += untested

    for note in (*read.mismatches, *read.notes, *notes):
        logger.warning(note)
    files = [] if isinstance(annotations, pd.DataFrame) else [Path(annotations)]
    return Associations(
        effects=effects,
        hazards=hazards,
        curves=curves,
        tracks=read.values[_tracked_columns(read, effects)],
        adjust=read.adjust,
        survival_time=survival_time,
        not_annotated=read.not_annotated,
        not_in_cohort=read.not_in_cohort,
        warnings=read.mismatches,
        notes=[*read.notes, *notes],
        inputs={file.name: sha256(file) for file in files},
        synthetic=bool(fit.summary.get("synthetic")),
    )


def _with_q(tests: pd.DataFrame) -> pd.DataFrame:
    """Add Benjamini and Hochberg's q-values, over all the rows."""
    return tests.assign(q=false_discovery_control(tests["p"].to_numpy(float)))


def _tracked_columns(read: Annotations, effects: pd.DataFrame) -> list[str]:
    """The columns to draw beside the heatmap: if there are many, those with the best evidence."""
    ranked = list(dict.fromkeys([*effects["column"], *read.compared]))[:MOST_TRACKS]
    return [name for name in read.compared if name in ranked]
