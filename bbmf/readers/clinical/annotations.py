"""Read tables of annotations, and match their rows to a cohort's samples."""

import logging
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import pandas as pd

from bbmf.base.errors import InputError
from bbmf.base.prose import counted, listed
from bbmf.dataset.sample_names import match_samples
from bbmf.dataset.strata import type_warnings
from bbmf.readers.clinical.codes import is_code
from bbmf.readers.clinical.columns import UnusableColumn, as_annotation, check_points, holds_groups
from bbmf.readers.clinical.endpoints import Parser, as_outcome, find_endpoints, is_follow_up
from bbmf.readers.clinical.joining import Joined
from bbmf.readers.clinical.settings import AnnotationSettings
from bbmf.readers.clinical.sheet import Headings, Sheet
from bbmf.tables.messages import Notes, Problems

_IS_A_TIME = (
    "Left out as times of follow-up, which censoring would distort. Give each with "
    "--survival-time, and its status with --survival-event"
)

logger = logging.getLogger(__name__)


class Annotations(NamedTuple):
    """`values`, and each endpoint's time and event, have a row for each sample of the cohort."""

    values: pd.DataFrame
    outcomes: dict[str, pd.DataFrame]
    compared: list[str]
    adjust: list[str]
    matched: pd.DataFrame  # each `sample` that was found, its `name` in a table, and `how`
    remarks: list[str]
    not_annotated: list[str]
    not_in_cohort: list[str]
    warnings: list[str]
    notes: Notes


def check_headings(settings: AnnotationSettings) -> None:
    """All that can be checked without the cohort: the tables' form, and the columns named."""
    headings = Headings([Sheet(table) for table in settings.tables])
    find_endpoints(headings, settings.endpoints)
    for name in (*settings.annotation_columns, *settings.adjust):
        headings.column(name)


def read_annotations(
    settings: AnnotationSettings, cohort: pd.DataFrame, is_subset: bool = False
) -> Annotations:
    """A column that cannot be read stops everything if the user named it; else it gets a note.

    For a cohort that `is_subset`, rows of other samples are to be expected.
    """
    sheets = [Sheet(table) for table in settings.tables]
    headings = Headings(sheets)
    chosen, adjust = (
        list(dict.fromkeys(map(headings.column, given)))
        for given in (settings.annotation_columns, settings.adjust)
    )
    endpoints = find_endpoints(headings, settings.endpoints)
    survival = [name for endpoint in endpoints for name in endpoint.columns]
    matched = {sheet: match_samples(cohort, sheet.cells, sheet.name) for sheet in sheets}
    keys = [headings.column(matches.column) for matches in matched.values()]
    compared = chosen or [
        headings.column(name) for name in headings.names if name and name not in (*keys, *survival)
    ]
    if not compared and not survival:
        raise InputError(f"{headings.source}: there is no column beside the sample names. Add one.")

    named = [*chosen, *adjust, *survival]
    rows, problems = Joined(matched, compared, named), Problems()
    statuses = [endpoint.status for endpoint in endpoints]
    warnings = _blank_codes(rows, [name for name in rows.cells if name not in statuses])
    values = _parse(rows, dict.fromkeys([*compared, *adjust], as_annotation), named, problems)
    parsed = [_parse(rows, endpoint.parsers, named, problems) for endpoint in endpoints]
    problems.stop_if_any()

    outcomes = {}
    warnings += _sparse_adjustments(values[adjust])
    for endpoint, columns in zip(endpoints, parsed, strict=True):
        source = rows.origin(endpoint.status, None)[0].name
        outcomes[endpoint.name], doubts = as_outcome(endpoint, columns, rows.cells, source)
        warnings += doubts
    times = [name for endpoint in endpoints for name in endpoint.time_columns if name in compared]
    times += [
        name
        for name, column in values.items()
        if name not in named
        and not holds_groups(column)
        and is_follow_up(column, outcomes.values())
    ]

    rows.notes.add(_IS_A_TIME, *(f"“{name}”" for name in dict.fromkeys(times)))

    def by_sample(table: pd.DataFrame) -> pd.DataFrame:
        own = rows.row_of.reindex(cohort.index.astype(str), fill_value=-1)
        return table.reindex(own).set_axis(cohort.index.rename("sample"))

    not_annotated = cohort.index.astype(str).difference(rows.row_of.index, sort=False).tolist()
    strangers = [
        name or f"({sheet.unit} {line})"
        for sheet, (key, pairs) in matched.items()
        for line, name in sheet.cells[key][~sheet.cells[key].isin(pairs["name"])].items()
    ]
    not_in_cohort = [] if is_subset else list(dict.fromkeys(strangers))
    groups = {
        str(name): list(own.astype(object))
        for name, own in by_sample(values).items()
        if holds_groups(own)
    }
    strata = list(cohort.get("stratum", [""] * len(cohort)))
    warnings += [f"{text}: {listed(found)}." for text, found in type_warnings(groups, strata)]
    read = Annotations(
        values=by_sample(values),
        outcomes={name: by_sample(outcome) for name, outcome in outcomes.items()},
        compared=[name for name in compared if name in values and name not in times],
        adjust=adjust,
        matched=pd.concat(matches.pairs for matches in matched.values()).reset_index(),
        remarks=[remark for matches in matched.values() for remark in matches.remarks()],
        not_annotated=not_annotated,
        not_in_cohort=not_in_cohort,
        warnings=[*_mismatches(not_annotated, not_in_cohort), *dict.fromkeys(warnings)],
        notes=rows.notes,
    )
    for remark in read.remarks:
        logger.info(remark)
    for warning in (*read.warnings, *read.notes.sentences()):
        logger.warning(warning)
    return read


def _blank_codes(rows: Joined, names: list[str]) -> list[str]:
    """Empty the cells that only stand for a missing value, and return a warning for each column."""
    warnings = []
    for name in names:
        if (found := is_code(rows.cells[name])).any():
            codes, (sheet, line) = rows.cells[name][found], rows.origin(name, found.idxmax())
            warnings.append(
                f"In “{name}”, {listed(codes.unique())} was read as missing, since it is so unlike "
                f"the other values: {counted(len(codes), 'row')}, such as {sheet.place(line)}. "
                "Write NA there to end this warning."
            )
            rows.cells[name] = rows.cells[name].mask(found, "")
    return warnings


def _parse(
    rows: Joined, parsers: Mapping[str, Parser], named: Sequence[str], problems: Problems
) -> pd.DataFrame:
    parsed = {}
    for name in filter(rows.cells.__contains__, parsers):
        try:
            check_points(rows.cells[name], rows.origin(name, None)[0].cells)
            parsed[name] = parsers[name](rows.cells[name])
        except UnusableColumn as error:
            sheet, line = rows.origin(name, error.row)
            if name in named:
                problems.append(f"{sheet.place(line)}: {name} {error}")
                continue
            where = f" ({error.text!r} on {sheet.unit} {line})" if line else ""
            reason = f"Left out, for {error.cause}. {error.cure}"
            rows.notes.add(reason, f"“{name}”{where}")
    return pd.DataFrame(parsed, rows.cells.index)


def _sparse_adjustments(adjusted: pd.DataFrame) -> list[str]:
    return [
        f"“{name}” has no value in {count:,} of {len(adjusted):,} rows, and adjusting for it "
        "leaves them out of every test."
        for name, count in adjusted.isna().sum().items()
        if count > len(adjusted) / 5
    ]


def _mismatches(not_annotated: list[str], not_in_cohort: list[str]) -> list[str]:
    kinds = {
        "The annotations have no row for {} of the cohort: {}.": not_annotated,
        "The annotations name {} that the cohort lacks: {}.": not_in_cohort,
    }
    return [
        text.format(counted(len(names), "sample"), listed(names))
        for text, names in kinds.items()
        if names
    ]
