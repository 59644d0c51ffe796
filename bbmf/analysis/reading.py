"""Read a table of annotations, and match its rows to a cohort's samples."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import pandas as pd

from bbmf.analysis.annotation_settings import AnnotationSettings
from bbmf.analysis.columns import UnusableColumn, as_annotation, as_event, as_time
from bbmf.base.errors import InputError
from bbmf.base.prose import counted, listed
from bbmf.tables.messages import Problems
from bbmf.tables.table import read_text_table
from bbmf.tables.vocabulary import SAMPLE, column_key


class Annotations(NamedTuple):
    """`values` and `outcome` (time and event, or None) have a row for each sample of the cohort."""

    values: pd.DataFrame
    outcome: pd.DataFrame | None
    compared: list[str]
    adjust: list[str]
    not_annotated: list[str]
    not_in_cohort: list[str]
    notes: list[str]

    @property
    def mismatches(self) -> list[str]:
        """A sentence for each kind of sample name that found no partner."""
        kinds = {
            "The annotations have no row for {} of the cohort: {}.": self.not_annotated,
            "The annotations name {} that the cohort lacks: {}.": self.not_in_cohort,
        }
        return [
            f"{text.format(counted(len(names), 'sample'), listed(names))} Names must match exactly."
            for text, names in kinds.items()
            if names
        ]


class _Sheet:
    """A table as text, and how to point a user at a place in it."""

    def __init__(self, source: object) -> None:
        if isinstance(source, pd.DataFrame):
            self.name, self.unit, self.cells = "The annotations", "row", _as_text(source)
        else:
            self.name, self.unit, self.cells = str(source), "line", read_text_table(str(source))

    def place(self, line: int | None) -> str:
        return self.name if line is None else f"{self.name}, {self.unit} {line}"

    def column(self, wanted: str) -> str:
        """The header that a user means, whatever its case and punctuation."""
        header = list(self.cells)
        matches = [name for name in header if name == wanted]
        matches = matches or [name for name in header if column_key(name) == column_key(wanted)]
        if not matches:
            names = listed(map(repr, header), 30)
            raise InputError(f"{self.name}: there is no column {wanted!r}. Choose from {names}.")
        if len(matches) > 1:
            raise InputError(f"{self.name}: two columns are named {wanted!r}. Rename one.")
        return matches[0]


def check_annotations(settings: AnnotationSettings, samples: Iterable[str] | None = None) -> None:
    """Raise InputError now for what would stop the comparison after the fit.

    Without `samples`, only the table's form and its column names can be checked.
    """
    if settings.annotations is None:
        return
    if samples is not None:
        read_annotations(settings, samples)
        return
    sheet = _Sheet(settings.annotations)
    for name in settings.named_columns:
        sheet.column(name)


def read_annotations(settings: AnnotationSettings, samples: Iterable[str]) -> Annotations:
    """A column that cannot be read stops everything if the user named it; else it gets a note."""
    sheet = _Sheet(settings.annotations)
    index = pd.Index(list(samples), name="sample")
    names = index.astype(str)
    chosen, adjust, survival = (
        list(dict.fromkeys(map(sheet.column, given)))
        for given in (settings.annotation_columns, settings.adjust, settings.survival_columns)
    )
    if len(survival) == 1:
        raise InputError(f"{survival[0]!r} is named as survival time and event. Name two columns.")
    key = _sample_column(sheet, names)
    others = [sheet.column(name) for name in sheet.cells if name and name != key and not chosen]
    compared = chosen or [name for name in others if name not in survival]
    if not compared and not survival:
        raise InputError(f"{sheet.name}: there is no column beside the sample names. Add one.")
    named = [*chosen, *adjust, *survival]
    rows = _cohort_rows(sheet, key, names, [*compared, *named])
    problems, notes = Problems(), []

    def read(columns: Sequence[str], parse: Callable[[pd.Series], pd.Series]) -> pd.DataFrame:
        parsed = {}
        for name in columns:
            try:
                parsed[name] = parse(rows[name])
            except UnusableColumn as error:
                if name in named:
                    problems.append(f"{sheet.place(error.line)}: {name} {error}")
                else:
                    where = "it" if error.line is None else f"on {sheet.unit} {error.line} it"
                    notes.append(f"“{name}” was left out: {where} {error}")
        return pd.DataFrame(parsed, rows.index).set_axis(rows[key]).reindex(names).set_axis(index)

    values = read(list(dict.fromkeys([*compared, *adjust])), as_annotation)
    outcome = read(survival[:1], as_time).join(read(survival[1:], as_event))
    problems.stop_if_any()
    listed_names = sheet.cells[key]
    strangers = listed_names[~listed_names.isin(names)]
    return Annotations(
        values=values,
        outcome=outcome.set_axis(["time", "event"], axis="columns") if survival else None,
        compared=[name for name in compared if name in values],
        adjust=adjust,
        not_annotated=list(names[~names.isin(listed_names)]),
        not_in_cohort=list(
            dict.fromkeys(name or f"({sheet.unit} {line})" for line, name in strangers.items())
        ),
        notes=notes,
    )


def _sample_column(sheet: _Sheet, samples: pd.Index) -> str:
    """The column that names most samples. A header such as `sample` outranks any other."""
    found = [(name, samples.isin(cells).sum()) for name, cells in sheet.cells.items()]
    usual = [(name, count) for name, count in found if column_key(name) in SAMPLE]
    name, count = max([pair for pair in usual if pair[1]] or found, key=lambda pair: pair[1])
    if not count:
        guess = [name for name, _ in found].index((usual or found)[0][0])
        theirs = listed(map(repr, sheet.cells.iloc[:2, guess]))
        raise InputError(
            f"{sheet.name}: no column holds the cohort's sample names, such as "
            f"{listed(map(repr, samples[:2]))}. The table has names such as {theirs}. "
            "Spell them as the cohort does, with one row for each sample."
        )
    return sheet.column(name)


def _cohort_rows(sheet: _Sheet, key: str, samples: pd.Index, used: list[str]) -> pd.DataFrame:
    """One row for each sample that has any. Rows that repeat what is used count once."""
    rows = sheet.cells[list(dict.fromkeys([key, *used]))]
    rows = rows[rows[key].isin(samples)].drop_duplicates()
    if (repeats := rows[key][rows[key].duplicated()]).size:
        first = rows.index[rows[key] == repeats.iloc[0]][0]
        raise InputError(
            f"{sheet.place(repeats.index[0])}: {repeats.iloc[0]!r} has other values on "
            f"{sheet.unit} {first}. Keep one row for each sample."
        )
    return rows


def _as_text(table: pd.DataFrame) -> pd.DataFrame:
    """A DataFrame as `read_text_table` would give it, with its index as the first column."""
    cells = table.reset_index(names=table.index.name or "", allow_duplicates=True).astype(object)
    text = cells.where(cells.notna(), "").map(lambda cell: str(cell).strip())
    return text.rename(columns=str).set_axis(range(1, len(text) + 1))
