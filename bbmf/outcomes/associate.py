"""Compare a fit's factors with a table of annotations."""

import logging
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from bbmf.atlas.presence import Presence
from bbmf.base import prose
from bbmf.base.discoveries import q_values
from bbmf.base.files import sha256
from bbmf.outcomes import known_patterns
from bbmf.outcomes.associations import Associations, explained_by_groups, ranked
from bbmf.outcomes.carriers import draw_carriers
from bbmf.outcomes.core_events import Events, core_events, core_odds
from bbmf.outcomes.curves import factor_curves, group_curves
from bbmf.outcomes.groups import factor_groups
from bbmf.outcomes.hazards import Hazards
from bbmf.outcomes.logistic import odds_ratios
from bbmf.outcomes.within_groups import within_groups
from bbmf.posterior.fit import Fit, tentative_factors
from bbmf.readers.clinical.annotations import Annotations, read_annotations
from bbmf.readers.clinical.settings import AnnotationSettings
from bbmf.tables.messages import Notes

MOST_TRACKS = 6
MOST_NAMES_IN_A_NOTE = 1000
# From this many samples times factors, each step takes long enough to be worth announcing.
LARGE = 20_000

logger = logging.getLogger(__name__)


def associate(
    fit: Fit,
    annotations: Any,
    *,
    annotation_columns: Sequence[str] = (),
    adjust: Sequence[str] = (),
    survival_time: str | Sequence[str] | None = None,
    survival_event: str | Sequence[str] | None = None,
    groups: bool = False,
    atlas: Presence | None = None,
    survival_start: str | Sequence[str] | None = None,
    survival_entry: str | Sequence[str] | None = None,
) -> Associations:
    """Test each factor against each annotation, allowing for the uncertainty of W.

    Args:
        fit: a fit, or an assignment of new samples.
        annotations: a file or a data frame that names samples or patients, in a column or its
            index. A list of them is joined.
        annotation_columns: the columns to compare. All, if none is named.
        adjust: columns to hold fixed.
        survival_time: a column, or `"EVENT_TIME,LAST_FOLLOW_UP"`. A list gives several endpoints.
        survival_event: for each time a column, or `"COLUMN=VALUE"` to say what means an event.
        groups: also sort the samples by their combination of factors.
        atlas: from `bbmf.atlas.find`. The carriers of its present entries are tested too.
        survival_start: a column of dates or numbers that the times count from.
        survival_entry: a column of the times at which patients came under observation.
    """
    settings = AnnotationSettings(
        annotations=annotations,
        annotation_columns=annotation_columns,
        adjust=adjust,
        survival_time=survival_time,
        survival_event=survival_event,
        groups=groups,
        survival_start=survival_start,
        survival_entry=survival_entry,
    )
    dataset = fit.dataset
    read = read_annotations(settings, dataset.samples, "where" in fit.summary)
    fitted = dataset.fitted_samples.index
    is_annotated = fitted.astype(str).isin(read.matched["sample"])
    is_counted = dataset.one_per_patient(is_annotated)
    counted = fitted[is_counted]
    carriers = {name: drawn.usable[:, is_counted] for name, drawn in draw_carriers(fit).items()}
    remarks = []
    if repeats := int((is_annotated & ~is_counted).sum()):
        remarks.append(
            "Associations and survival count each patient once, by their earliest annotated "
            f"sample. That leaves out {prose.counted(repeats, 'further sample')}."
        )
        logger.info(remarks[0])
    notes = Notes()
    effects = odds_ratios(carriers, read.values.loc[counted], read.compared, read.adjust, notes)
    entries = known_patterns.calls(atlas, counted)
    effects = _stacked([_with_q(effects), _with_q(known_patterns.odds(entries, read, notes))])
    effects = effects.sort_values("p", kind="stable", ignore_index=True)
    grouping = factor_groups(fit.carriers.loc[fitted, list(carriers)]) if groups else None
    cores = {factor: list(core_events(fit, factor, counted)) for factor in carriers}
    survival = _survival(fit, read, counted, carriers, entries, cores, grouping, notes)
    notes.log()
    read.notes.extend(notes)
    found = Associations(
        effects=effects,
        core_odds=pd.DataFrame(),
        within_groups=pd.DataFrame(),
        **survival,
        groups=None if grouping is None else grouping.rename_axis("sample").reset_index(),
        tracks=read.values[_tracked_columns(read, effects)],
        adjust=read.adjust,
        endpoints=list(read.outcomes),
        matched=read.matched.query("sample != name").to_numpy().tolist(),
        not_annotated=read.not_annotated,
        not_in_cohort=read.not_in_cohort,
        remarks=[*read.remarks, *remarks],
        warnings=read.warnings,
        notes=list(read.notes.sentences(MOST_NAMES_IN_A_NOTE)),
        inputs={file.name: sha256(file) for file in settings.files},
        synthetic=bool(fit.summary.get("synthetic")),
        tentative=list(tentative_factors(fit)),
    )
    # These two follow the order of the discoveries.
    found = replace(
        found,
        core_odds=core_odds(cores, ranked(found), read.values.loc[counted], read.adjust),
        within_groups=within_groups(fit, found.discoveries, read.values),
    )
    for warning in explained_by_groups(found):
        logger.warning(warning)
    return found


def _survival(
    fit: Fit,
    read: Annotations,
    samples: pd.Index,
    carriers: Mapping[str, np.ndarray],
    entries: pd.DataFrame,
    cores: Mapping[str, Sequence[Events]],
    groups: pd.Series | None,
    notes: Notes,
) -> dict[str, pd.DataFrame]:
    """The survival tables of `Associations`. An endpoint's rows do not depend on the others."""
    if not read.outcomes:
        return {}
    W, X = fit.W.loc[samples, list(carriers)], fit.dataset.events.loc[samples]
    calls = fit.carriers.loc[samples, list(carriers)].join(entries)
    own_features = {factor: X.loc[:, fit.H.loc[factor] == 1] for factor in carriers}
    parts, is_several = defaultdict(list), len(read.outcomes) > 1
    level = logging.INFO if W.size >= LARGE else logging.DEBUG
    for endpoint, outcome in read.outcomes.items():
        outcome = outcome.loc[samples]
        covariates = read.values.loc[samples, read.adjust]
        models = Hazards(carriers, outcome, covariates)
        steps: dict[str, Callable[[], pd.DataFrame]] = {
            "hazards": models.singly,
            "core_hazards": partial(models.of_events, cores),
            "joint_hazards": models.jointly,
            "added_value": partial(models.beyond, own_features),
            "proportional_hazards": partial(models.proportionality, W),
            "concordance": models.concordance,
            "curves": partial(factor_curves, calls, outcome),
        }
        if groups is not None:
            steps["group_curves"] = partial(group_curves, groups[samples], outcome)
        for number, (name, step) in enumerate(steps.items(), start=1):
            task = name.replace("_", " ")
            logger.log(level, "Survival by %s, %d of %d: %s", endpoint, number, len(steps), task)
            tables = [step()]
            if name == "hazards":
                tables.append(known_patterns.hazards(entries, outcome, covariates, models.notes))
            for table in tables:
                if is_several:
                    table.insert(0, "endpoint", endpoint)
                parts[name].append(_with_q(table) if "p" in table else table)
        notes.extend(models.notes, f" for “{endpoint}”" * is_several)
    return {name: _stacked(tables) for name, tables in parts.items()}


def _stacked(tables: list[pd.DataFrame]) -> pd.DataFrame:
    """An empty table has no types, and would take them from the others."""
    return pd.concat([table for table in tables if len(table)] or tables, ignore_index=True)


def _with_q(tests: pd.DataFrame) -> pd.DataFrame:
    """Add Benjamini and Hochberg's q-values, over all the rows."""
    return tests.assign(q=q_values(tests["p"].to_numpy(float)))


def _tracked_columns(read: Annotations, effects: pd.DataFrame) -> list[str]:
    """The columns to draw beside the heatmap: if there are many, those with the best evidence."""
    best = list(dict.fromkeys([*effects["column"], *read.compared]))[:MOST_TRACKS]
    return [name for name in read.compared if name in best]
