"""The sample sheet: which files to read, and what is known of each sample."""

import math
import os
import unicodedata
from pathlib import Path
from typing import Any, NamedTuple

from bbmf.base.errors import InputError
from bbmf.base.home import HOME
from bbmf.readers.samples import Sample
from bbmf.readers.times import read_times
from bbmf.tables import vocabulary
from bbmf.tables.cells import NumberReader
from bbmf.tables.messages import Notes, Problems, listing
from bbmf.tables.table import Table

_SYNONYMS = {
    "file": vocabulary.FILE,
    "patient": ("patient", "patientid", "case", "caseid", "subject", "donor"),
    "sample": vocabulary.SAMPLE,
    "purity": ("purity",),
    "ploidy": ("ploidy",),
    "time": ("time", "timepoint"),
    "sex": ("sex", "gender"),
    "stratum": ("stratum", "strata"),
}
_NUMBERS = ("purity", "ploidy")
_SEXES = dict.fromkeys(("f", "female", "woman", "xx"), "female") | dict.fromkeys(
    ("m", "male", "man", "xy"), "male"
)


class Entry(NamedTuple):
    """One row of a sheet. `purity` is None without the column, and NaN if its cell is empty."""

    place: str
    file: Path | None = None
    sample: str | None = None
    patient: str | None = None
    purity: float | None = None
    ploidy: float | None = None
    time: float | None = None
    sex: str | None = None
    stratum: str | None = None


def is_sheet(table: Table) -> bool:
    return table.has(*vocabulary.FILE) and not table.has(*vocabulary.START, *vocabulary.CHROMOSOME)


def describes_samples(table: Table) -> bool:
    """A sheet without files, which is about the samples of the other inputs."""
    fields = [field_of(key) for key in table.keys if key]
    return "sample" in fields and len(fields) > 1 and all(fields) and "file" not in fields


def read_sheet(table: Table) -> list[Entry]:
    """The rows that pass the schema and whose files exist. The others become problems."""
    import jsonschema

    validator = jsonschema.Draft202012Validator(_schema())
    fields = _fields(table)
    labels = dict(zip(fields, table.read(list(fields.values())).labels, strict=True))
    if "sample" in labels:
        table.flag_names(labels["sample"], fields["sample"])
    columns: dict[str, Any] = {
        field: [_value(field, cell) for cell in column.texts()] for field, column in labels.items()
    }
    if "time" in fields:
        patients = [patient or "" for patient in columns.get("patient", [""] * len(table.lines))]
        times, faults = read_times(labels["time"].texts(), patients)
        for index, fault in faults.items():
            place = table.place(int(table.lines[index]))
            table.problems.append(f"{place}: {table.header[fields['time']]} {fault}")
        columns["time"] = [time if math.isfinite(time) else None for time in times]
    entries = []
    for line, *cells in zip(table.lines.tolist(), *columns.values(), strict=True):
        place = table.place(line)
        row = {field: cell for field, cell in zip(fields, cells, strict=True) if cell is not None}
        errors = list(validator.iter_errors(row))
        errors = [error for error in errors if error.path or "file" in fields]
        for error in errors:
            field = error.path[0] if error.path else "file"
            wanted = validator.schema["properties"][field]["description"]
            table.problems.append(f"{place}: {field} is {row.get(field, '')!r}. Give {wanted}.")
        file = _listed_file(table, str(row["file"]), place) if "file" in row else None
        if not errors and (file or "file" not in fields):
            blanks: dict[str, Any] = {"purity": math.nan} if "purity" in fields else {}
            entries.append(Entry(place, **{**blanks, **row, "file": file}))
    return entries


def apply_entries(
    entries: list[Entry], samples: list[Sample], problems: Problems, notes: Notes
) -> list[int]:
    """Name and describe a file's samples from the rows that list it. Return those to keep."""
    by_name: dict[str, list[int]] = {}
    for index, sample in enumerate(samples):
        by_name.setdefault(sample.name, []).append(index)
    kept: dict[int, Entry] = {}
    for entry in entries:
        takes_all = entry.sample is None or len(entries) == len(by_name) == 1
        chosen = range(len(samples)) if takes_all else by_name.get(entry.sample or "", [])
        if not chosen:
            problems.append(
                f"{entry.place}: {entry.file} has no sample {entry.sample!r}, only "
                f"{listing(map(repr, by_name))}. Correct the name or the file."
            )
        elif earlier := next((kept[index] for index in chosen if index in kept), None):
            problems.append(
                f"{entry.place}: {samples[chosen[0]].name!r} of {entry.file} is listed already, "
                f"at {earlier.place}. List each sample once."
            )
        else:
            kept.update(dict.fromkeys(chosen, entry))
    for index, entry in kept.items():
        describe(samples[index], entry)
    unlisted = [sample.name for index, sample in enumerate(samples) if index not in kept]
    notes.add("Left out, since the sample sheet does not list them", *unlisted)
    return sorted(kept)


def describe(sample: Sample, entry: Entry) -> None:
    if entry.sample is not None and entry.file:
        sample.name, sample.place = entry.sample, entry.place
    sample.patient = entry.patient or sample.patient
    has_purity = entry.purity is not None and not math.isnan(entry.purity)
    if has_purity or sample.purity is None:
        sample.purity = entry.purity
    sample.ploidy = entry.ploidy or sample.ploidy
    sample.has_sheet_purity |= has_purity
    sample.time = sample.time if entry.time is None else entry.time
    sample.sex = entry.sex or sample.sex
    sample.stratum = entry.stratum or sample.stratum


def _schema() -> dict[str, Any]:
    import yaml

    schema = HOME / "workflow/schemas/samples.schema.yaml"
    return yaml.safe_load(schema.read_text(encoding="utf-8"))


def field_of(heading: str) -> str | None:
    key = vocabulary.column_key(heading)
    return next((field for field, words in _SYNONYMS.items() if key in words), None)


def _fields(table: Table) -> dict[str, int]:
    """Each field's column. The schema is closed, so that a misspelt `purity` is never ignored."""
    fields: dict[str, int] = {}
    unknown = []
    for column, key in enumerate(table.keys):
        field = field_of(key)
        if field and field not in fields:
            fields[field] = column
        elif key:
            unknown.append(table.header[column])
    if unknown:
        raise InputError(
            f"{table.place(table.header_line)}: a sample sheet has no place for "
            f"{listing(map(repr, unknown))}. Its columns are sample, file, purity, ploidy, "
            "patient, time, sex and stratum; give any others to --annotations."
        )
    return fields


def _value(field: str, cell: str) -> str | float | None:
    if field in _NUMBERS:
        number = NumberReader()[cell]
        return None if math.isnan(number) else cell if math.isinf(number) else number
    if field == "sex" and not vocabulary.is_blank(cell) and cell.lower() != "u":
        return _SEXES.get(cell.lower(), cell)
    is_missing = field == "sex" or (
        field in ("patient", "stratum") and cell.lower() in vocabulary.MISSING
    )
    return None if is_missing or not cell else cell


def _listed_file(table: Table, cell: str, place: str) -> Path | None:
    spellings = (cell, cell.replace("\\", "/"), unicodedata.normalize("NFD", cell))
    paths = [table.path.parent / spelling for spelling in spellings]
    if found := next(filter(os.path.isfile, paths), None):
        return found
    table.problems.append(
        f"{place}: no such file as {paths[0]}. Correct the path, which starts from the sheet's "
        "folder, or delete the row."
    )
    return None
