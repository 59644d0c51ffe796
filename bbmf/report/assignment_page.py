"""The page of `bbmf assign`: each new sample's genome, its factors, and what they leave out."""

from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bbmf.base.prose import counted, listed
from bbmf.calling.cohort import Cohort
from bbmf.inference.assignment import Assignment
from bbmf.plots.loci import Loci, arrange
from bbmf.plots.manuscript import PLAIN
from bbmf.plots.style import MISSING
from bbmf.plots.tiles import COLOURS, event_tiles
from bbmf.posterior.fit import Fit, explained, filled_factors
from bbmf.report import factor_rows
from bbmf.report.page import write_page
from bbmf.report.tables import Table, as_probability, call_columns, make_column, set_column

# Past this many loci over all samples, a browser slows down. The table lists every sample.
MOST_DRAWN, FEWEST_SAMPLES_DRAWN = 40_000, 10
_CALLED = {1: "gain", -1: "loss"}
_CARRIER = {1: "carrier", 0: "no"}


def assignment_report(path: Path, fit: Fit, assignment: Assignment, cohort: Cohort) -> None:
    """`cohort` holds the calls of the samples that were assigned to `fit`."""
    loci, factors = arrange(assignment), filled_factors(fit)
    resemblance = assignment.resemblance
    events = _events(assignment, loci, cohort.calls)
    drawn = np.argsort(~resemblance["unlike_cohort"].to_numpy(), kind="stable")
    drawn = drawn[: max(MOST_DRAWN // len(loci.names), FEWEST_SAMPLES_DRAWN)]
    tiles = event_tiles(loci, assignment.X.iloc[drawn], explained(assignment).iloc[drawn])
    warnings = cohort.qc["warnings"].reindex(assignment.X.index).fillna("")
    described = factor_rows.describe_factors(fit, arrange(fit), None)
    samples = [
        {
            "row": row,
            "name": assignment.X.index[row],
            "sentence": _sentence(assignment.carriers.iloc[row], described),
            "reason": resemblance["reason"].iloc[row],
            "warnings": warnings.iloc[row],
            "probabilities": assignment.W_probability.iloc[row][factors].dropna().to_dict(),
            "calls": assignment.carriers.iloc[row].map(_CARRIER).fillna("undetermined"),
            "events": {heading: lists[row] for heading, lists in events.items()},
            "cells": [tiles.palette[code] for code in codes],
            "bars": bars,
        }
        for row, codes, bars in zip(
            drawn, tiles.codes, _bars(cohort, assignment.X.index[drawn], loci), strict=True
        )
    ]
    edges = [0, *loci.chromosome_starts, len(loci.names)]
    context = {
        "title": f"The factors of {counted(len(resemblance), 'new sample')}",
        "summary": fit.summary,
        "unlike": assignment.X.index[resemblance["unlike_cohort"]].map(str).tolist(),
        "data_warnings": cohort.warnings,
        "samples": samples,
        "key": list(tiles.key.items()),
        "loci": loci,
        "chromosomes": [(loci.chromosomes[start], start, end) for start, end in pairwise(edges)],
        "has_calls": not cohort.calls.columns.empty,
        "has_copy_number": cohort.copy_number.notna().any(axis=None),
        "unit": fit.dataset.unit,
        "factors": described,
        "sure": factor_rows.SURE,
        "rank_was_chosen": fit.rank_curves is not None,
        "manuscript": PLAIN,
    }
    write_page("assignment.html", path, context, [_table(assignment, factors, events, warnings)])


def _sentence(calls: pd.Series, factors: list[factor_rows.Factor]) -> str:
    carried = [
        f"{'the tentative ' * (factor.standing == 'tentative')}{factor.name} "
        f"(typically {factor.in_words})"
        for factor in factors
        if calls[factor.name] == 1
    ]
    unknown = [factor.name for factor in factors if pd.isna(calls[factor.name])]
    said = f"carries {listed(carried, len(carried))}" if carried else "shows none of the factors"
    doubt = f" Its genome cannot tell whether it has {listed(unknown, 12, 'or')}." * bool(unknown)
    return f"This tumour {said}.{doubt}"


def _events(assignment: Assignment, loci: Loci, calls: pd.DataFrame) -> dict[str, list[list[str]]]:
    """Under each heading, a list of events for each sample."""
    features = loci.features.sort_values("position", kind="stable").index
    labels = np.array([loci.label(feature) for feature in features])
    seen, held = (
        table[features].to_numpy() == 1 for table in (assignment.X, explained(assignment))
    )
    events = {
        "In its factors": [labels[row].tolist() for row in seen & held],
        "Unexplained": [labels[row].tolist() for row in seen & ~held],
    }
    called = np.array([[f"{locus} {kind}" for kind in _CALLED.values()] for locus in calls])
    is_called = calls.reindex(assignment.X.index).to_numpy()[..., None] == list(_CALLED)
    # A feature of unknown kind has its locus's bare name.
    is_called &= assignment.X.reindex(columns=calls.columns).to_numpy()[..., None] != 1
    if called.size and (is_outside := is_called & ~np.isin(called, labels)).any():
        events["Not in the fit"] = [called[row].tolist() for row in is_outside]
    return events


def _bars(cohort: Cohort, samples: pd.Index, loci: Loci) -> Iterator[list[tuple[Any, ...]]]:
    """For each sample, each measured locus's place, its copies above two, and its call's colour."""
    calls, copies = (
        table.reindex(index=samples, columns=loci.names)
        for table in (cohort.calls, cohort.copy_number)
    )
    colours = {call: COLOURS[kind] for call, kind in _CALLED.items()}
    heights = (copies - 2).fillna(calls).clip(-2, 3)
    for row, called in zip(heights.to_numpy(), calls.to_numpy(), strict=True):
        measured = np.flatnonzero(np.isfinite(row))
        yield [(at, row[at], colours.get(called[at], MISSING)) for at in measured]


def _table(
    assignment: Assignment, factors: pd.Index, events: dict[str, Any], warnings: pd.Series
) -> Table:
    flags = [
        ["unlike the cohort"] * is_unlike + list(filter(None, own.split("; ")))
        for is_unlike, own in zip(assignment.resemblance["unlike_cohort"], warnings, strict=True)
    ]
    columns = [
        make_column("Sample", assignment.X.index.to_series().astype(str)),
        set_column("Flag", flags),
        *call_columns(assignment.carriers[factors], assignment.X.notna().any(axis=1)),
        *(set_column(heading, lists) for heading, lists in events.items()),
        *(
            make_column(f"P({name})", assignment.W_probability[name], as_probability)
            for name in factors
        ),
    ]
    if len(assignment.dataset.strata):
        columns.insert(1, make_column("Stratum", assignment.samples["stratum"]))
    return Table("patients", columns)
