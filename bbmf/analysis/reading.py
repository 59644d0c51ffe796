"""Read a table of annotations, and match its rows to a cohort's samples."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

import pandas as pd

from bbmf.analysis.annotation_settings import AnnotationSettings
from bbmf.analysis.columns import UnusableColumn, as_annotation
from bbmf.analysis.design import holds_groups
from bbmf.analysis.endpoints import Parser, as_outcome, find_endpoints, is_follow_up
from bbmf.analysis.notes import Note, by_reason
from bbmf.analysis.sheet import Sheet
from bbmf.base.errors import InputError
from bbmf.base.prose import counted, listed
from bbmf.model.matching import Matches, match_samples
from bbmf.model.samples import sample_table
from bbmf.tables.messages import Problems

# A sample table, or just the names.
Samples: TypeAlias = pd.DataFrame | Iterable[str]

_IS_A_TIME = (
    "Left out as times of follow-up, which censoring would distort. Give each with --survival-time"
)

logger = logging.getLogger(__name__)


class Annotations(NamedTuple):
    """`values`, and each endpoint's time and event, have a row for each sample of the cohort."""

    values: pd.DataFrame
    outcomes: dict[str, pd.DataFrame]
    compared: list[str]
    adjust: list[str]
    matches: Matches
    not_annotated: list[str]
    not_in_cohort: list[str]
    warnings: list[str]
    notes: list[Note]


def check_annotations(settings: AnnotationSettings, samples: Samples | None = None) -> None:
    """Raise InputError now for what would stop the comparison after the fit, and give its warnings.

    Without `samples`, only the table's form and its column names can be checked.
    """
    if settings.annotations is None:
        return
    if samples is not None:
        read_annotations(settings, samples)
        return
    sheet = Sheet(settings.annotations)
    find_endpoints(sheet, settings.endpoints)
    for name in (*settings.annotation_columns, *settings.adjust):
        sheet.column(name)


def read_annotations(settings: AnnotationSettings, samples: Samples) -> Annotations:
    """A column that cannot be read stops everything if the user named it; else it gets a note."""
    sheet = Sheet(settings.annotations)
    cohort = samples if isinstance(samples, pd.DataFrame) else sample_table(pd.Index(list(samples)))
    chosen, adjust = (
        list(dict.fromkeys(map(sheet.column, given)))
        for given in (settings.annotation_columns, settings.adjust)
    )
    endpoints = find_endpoints(sheet, settings.endpoints)
    survival = [name for endpoint in endpoints for name in endpoint.columns]
    matches = match_samples(cohort, sheet.cells, sheet.name)
    key = sheet.column(matches.column)
    compared = chosen or [
        sheet.column(name) for name in sheet.cells if name and name not in (key, *survival)
    ]
    if not compared and not survival:
        raise InputError(f"{sheet.name}: there is no column beside the sample names. Add one.")
    rows = _Rows(sheet, matches, compared, named=[*chosen, *adjust, *survival])

    values = rows.parse(dict.fromkeys([*compared, *adjust], as_annotation))
    parsed = [rows.parse(endpoint.parsers) for endpoint in endpoints]
    rows.problems.stop_if_any()
    outcomes, warnings = {}, _sparse_adjustments(values[adjust])
    for endpoint, columns in zip(endpoints, parsed, strict=True):
        outcomes[endpoint.name], doubts = as_outcome(endpoint, columns, rows.cells, sheet.name)
        warnings += doubts
    times = [name for endpoint in endpoints for name in endpoint.times if name in compared]
    times += [
        name
        for name, column in values.items()
        if name not in rows.named
        and not holds_groups(column)
        and is_follow_up(column, outcomes.values())
    ]

    def by_sample(table: pd.DataFrame) -> pd.DataFrame:
        theirs = matches.pairs["name"].reindex(cohort.index.astype(str))
        by_name = table.set_axis(rows.cells[key])
        return by_name.reindex(theirs).set_axis(cohort.index.rename("sample"))

    not_annotated = cohort.index.astype(str).difference(matches.pairs.index, sort=False).tolist()
    strangers = sheet.cells[key][~sheet.cells[key].isin(matches.pairs["name"])]
    not_in_cohort = list(
        dict.fromkeys(name or f"({sheet.unit} {line})" for line, name in strangers.items())
    )
    read = Annotations(
        values=by_sample(values),
        outcomes={name: by_sample(outcome) for name, outcome in outcomes.items()},
        compared=[name for name in compared if name in values and name not in times],
        adjust=adjust,
        matches=matches,
        not_annotated=not_annotated,
        not_in_cohort=not_in_cohort,
        warnings=[*_mismatches(not_annotated, not_in_cohort), *dict.fromkeys(warnings)],
        notes=[*rows.notes, *(Note(_IS_A_TIME, f"“{name}”") for name in dict.fromkeys(times))],
    )
    for remark in matches.remarks():
        logger.info(remark)
    for warning in (*read.warnings, *by_reason(read.notes)):
        logger.warning(warning)
    return read


class _Rows:
    """The table's one row for each name that was matched, and what is wrong with its columns."""

    def __init__(
        self, sheet: Sheet, matches: Matches, compared: Sequence[str], named: Sequence[str]
    ) -> None:
        self.sheet, self.named, self.problems = sheet, set(named), Problems()
        self.notes: list[Note] = []
        key = matches.column
        cells = sheet.cells[list(dict.fromkeys([key, *compared, *named]))]
        cells = cells[cells[key].isin(matches.pairs["name"])].drop_duplicates()
        if cells[key].duplicated(keep=False).mean() > 0.5 and len(cells) > 10:
            # The GDC repeats each patient's row for every treatment.
            varies = cells.groupby(key).nunique().max() > 1
            varying = [name for name in varies.index[varies] if name not in named]
            reason = "Left out, as they differ between the rows of one sample"
            self.notes += [Note(reason, f"“{name}”") for name in varying]
            cells = cells.drop(columns=varying).drop_duplicates()
        if (repeats := cells[key][cells[key].duplicated()]).size:
            first = cells.index[cells[key] == repeats.iloc[0]][0]
            raise InputError(
                f"{sheet.place(repeats.index[0])}: {repeats.iloc[0]!r} has other values on "
                f"{sheet.unit} {first}. Keep one row for each sample."
            )
        self.cells = cells

    def parse(self, parsers: Mapping[str, Parser]) -> pd.DataFrame:
        parsed = {}
        for name in filter(self.cells.__contains__, parsers):
            try:
                parsed[name] = parsers[name](self.cells[name])
            except UnusableColumn as error:
                if name in self.named:
                    self.problems.append(f"{self.sheet.place(error.line)}: {name} {error}")
                    continue
                where = f" ({error.text!r} on {self.sheet.unit} {error.line})" if error.line else ""
                reason = f"Left out, for {error.cause}. {error.cure}"
                self.notes.append(Note(reason, f"“{name}”{where}"))
        return pd.DataFrame(parsed, self.cells.index)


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
