"""What all segment formats share: samples, chromosomes and coordinates, checked line by line."""

import re
import shlex
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from bbmf.base.errors import InputError
from bbmf.dataset.calling_settings import CallingSettings
from bbmf.dataset.genome import ARMS, chromosome_name, chromosome_number
from bbmf.readers.builds import check_build
from bbmf.readers.positions import Fault, check_positions, skip_if_few
from bbmf.readers.samples import Sample, facets_fit, name_from_file, without_file_ending
from bbmf.tables import vocabulary
from bbmf.tables.bounds import check_cells
from bbmf.tables.cells import Labels, NumberReader
from bbmf.tables.table import Table

COORDINATES = ("chromosome", "start", "end")
_SYNONYMS = {
    "sample": vocabulary.SAMPLE,
    "chromosome": vocabulary.CHROMOSOME,
    "start": vocabulary.START,
    "end": vocabulary.END,
}
LARGEST_VALUE = 1e9
_LOWEST_VALUE = -100.0  # as a log ratio, this is no copies, like the -Inf that R writes for them
_PLACEHOLDERS = [-99, 2**31 - 1, *(sign * (10**n - 1) for n in range(3, 10) for sign in (1, -1))]
_NORMAL_CALLS = ("neut", "neutral", "normal", "loh", "nloh", "cnloh")
_FACT_CEILINGS = {"purity": 1.0, "ploidy": 20.0}


@dataclass(frozen=True)
class Segments:
    """One entry for each row of the file. Coordinates are 1-based and inclusive."""

    samples: list[Sample]
    sample: np.ndarray
    chromosome: np.ndarray  # 0 for a row that is skipped
    start: np.ndarray
    end: np.ndarray
    copy_number: np.ndarray  # NaN where missing
    is_relative: bool = False  # to the sample's own average, as a log ratio is
    is_relative_to_two: bool = False  # but to the level of two copies, whatever the ploidy
    may_be_ratios: bool = False  # rounded to whole copies, which no purity can correct
    cell_fraction: np.ndarray | None = None
    minor: np.ndarray | None = None  # the copies of the rarer allele
    is_called_normal: np.ndarray | None = None  # by the caller, in so many words
    is_rejected: np.ndarray | None = None  # by the caller, so that no value is no normal one


def has_coordinates(table: Table, settings: CallingSettings) -> bool:
    """True even if one of the three columns is missing, so that the error can name it."""
    names = [(settings.columns.get(role, role), *_SYNONYMS[role]) for role in COORDINATES]
    return sum(table.has(*synonyms) for synonyms in names) >= 2


def role_column(table: Table, settings: CallingSettings, role: str) -> int | None:
    """The column that the user named for a role, else one with a usual name for it."""
    if role in settings.columns:
        return table.require([settings.columns[role]], "Correct the name in --columns.")
    if role == "sample":
        return _sample_column(table, settings)
    return table.require(_SYNONYMS[role], f"Add it, or name it with --columns {role}=NAME.")


def _sample_column(table: Table, settings: CallingSettings) -> int | None:
    """Failing a usual name, the column where `.seg` files have it, if it is filled and repeats."""
    column = table.find([*vocabulary.SAMPLE, *vocabulary.FILE])
    if column is not None:
        is_empty = all(cell.lower() in vocabulary.MISSING for cell in table.first_cells(column))
        return None if is_empty and set(_names(table, column)) <= vocabulary.MISSING else column
    column = (role_column(table, settings, "chromosome") or 0) - 1
    if column < 0 or any(table.header[:column]) or not table.header[column]:
        return None
    if table.keys[column] in vocabulary.COLUMN_WORDS:
        return None
    cells = table.first_cells(column)
    has_repeats = len(set(cells)) < len(cells)
    return column if has_repeats and vocabulary.MISSING.isdisjoint(_names(table, column)) else None


def _names(table: Table, column: int) -> list[str]:
    return [name.lower() for name in table.read([column]).labels[0].names]


def minor_column(
    table: Table, settings: CallingSettings, names: Sequence[str] = vocabulary.MINOR
) -> int | None:
    if "minor" in settings.columns:
        return table.require([settings.columns["minor"]], "Correct the name in --columns.")
    return table.find(names)


def value_column(table: Table, *names: str) -> int:
    return table.require(names, "Add it, or name another with --columns value=NAME.")


def read_segments(
    table: Table,
    settings: CallingSettings,
    values: Sequence[int],
    *,
    first_base: int = 1,
    minor_names: Sequence[str] = vocabulary.MINOR,
) -> tuple[Segments, np.ndarray]:
    """The segments, as yet without copy numbers, and a row of numbers for each of `values`."""
    sample, chromosome, start, end = (role_column(table, settings, role) for role in _SYNONYMS)
    assert chromosome is not None and start is not None and end is not None
    text = [chromosome] if sample is None else [chromosome, sample]
    used = [start, end, *values]
    if len({*text, *used}) < len(text) + len(used):
        raise InputError(f"{table.path}: one column has two roles. Correct --columns.")
    found = {name: table.find([name]) for name in _FACT_CEILINGS}
    found["minor"] = minor_column(table, settings, minor_names)
    extra_columns = {name: i for name, i in found.items() if i is not None and i not in text + used}
    readers = dict.fromkeys([start, end], NumberReader(whole=True))
    reader = NumberReader({"-inf": _LOWEST_VALUE})
    readers |= dict.fromkeys([*values, *extra_columns.values()], reader)
    labels, numbers = table.read(text, readers)

    if sample is None:
        names = Labels(np.zeros(len(table.lines), np.int32), [name_from_file(table.path)])
    else:
        names = labels[1]
        check_cells(len(names.names), len(ARMS), table.path)
        table.flag_names(names, sample)
        if table.keys[sample] in vocabulary.FILE or names.names[0].endswith(table.path.name):
            names = names._replace(names=list(map(without_file_ending, names.names)))
        if table.keys[sample] not in vocabulary.SAMPLE and "sample" not in settings.columns:
            remark = (
                f"Took {table.header[sample]!r} as the sample; --columns sample=NAME changes it"
            )
            table.notes.add(remark, table.path.name)
    samples = _samples(table, names)
    extras = dict(zip(extra_columns, numbers[len(used) :], strict=True))
    _add_facts(samples, table, names, extras)
    if (minor := extras.get("minor")) is not None:
        minor[(minor <= -1) | (minor > LARGEST_VALUE)] = np.nan

    number, is_blank = _chromosomes(labels[0], names, samples, settings.include_x)
    is_unusable, faults = check_positions(table, start, end, numbers[:2])
    cause = "which is no chromosome. Give one, or delete the row."
    skip_if_few(table, [Fault(is_blank, chromosome, cause), *faults], names.codes)
    number[is_unusable] = 0
    number[check_build(table, end, number, numbers[:2], settings.build)] = 0
    numbers[:2, number == 0] = 0
    starts, ends = numbers[:2].astype(np.int32)
    if sample is not None and "sample" not in settings.columns:
        _flag_nameless_rows(table, sample, names, ends - starts)
    segments = Segments(
        samples,
        names.codes,
        number,
        np.maximum(starts + (1 - first_base), 1),
        ends,
        np.broadcast_to(np.nan, len(number)),
        minor=minor,
    )
    return segments, _checked_numbers(table, values, numbers[2 : len(used)])


def _flag_nameless_rows(table: Table, column: int, names: Labels, lengths: np.ndarray) -> None:
    """A sample may be called NA, but then it has about as much of a genome as the others."""
    is_doubtful = np.array(
        [bool(name) and name.lower() in vocabulary.MISSING for name in names.names]
    )
    if is_doubtful.any() and not is_doubtful.all():
        bases = np.bincount(names.codes, lengths)
        is_doubtful &= bases < np.median(bases[~is_doubtful]) / 2
        option = shlex.quote(f"sample={table.header[column]}")
        cure = f"Fill in the name or delete the row. If it is a name, add --columns {option}."
        table.flag(is_doubtful[names.codes], column, f"which names no sample. {cure}")


def with_stated_calls(segments: Segments, table: Table) -> Segments:
    """A row that has no value, and is said to be of normal copy number, counts as not listed."""
    keys = table.keys
    if not (columns := [keys.index(word) for word in vocabulary.CALL if word in keys]):
        return segments
    codes, words = table.read(columns[:1]).labels[0]
    is_normal = np.array([vocabulary.column_key(word) in _NORMAL_CALLS for word in words])[codes]
    chromosome = np.where(is_normal & np.isnan(segments.copy_number), 0, segments.chromosome)
    return replace(segments, chromosome=chromosome, is_called_normal=is_normal)


def _samples(table: Table, names: Labels) -> list[Sample]:
    first_lines = np.full(len(names.names), table.lines[-1])
    np.minimum.at(first_lines, names.codes, table.lines)
    fit_of_file = facets_fit(name_from_file(table.path))
    return [
        Sample(name, table.place(line), fit=facets_fit(name) or fit_of_file)
        for name, line in zip(names.names, first_lines.tolist(), strict=True)
    ]


def _add_facts(
    samples: list[Sample], table: Table, names: Labels, columns: dict[str, np.ndarray]
) -> None:
    """Purity and ploidy, from columns or from lines such as `##purity=0.6` above the header."""
    for fact, ceiling in _FACT_CEILINGS.items():
        values = np.full(len(samples), np.nan)
        pattern = rf"^#+ *(?:EstimatedTumor|Overall)?{fact} *[=:] *(\S*)"
        stated = re.search(pattern, "\n".join(table.preamble), re.I | re.M)
        if fact in columns:
            np.fmax.at(values, names.codes, columns[fact])
        elif stated and len(samples) == 1:
            values[0] = NumberReader()[stated[1]]
        else:
            continue
        for sample, value in zip(samples, values.tolist(), strict=True):
            setattr(sample, fact, value if 0 < value <= ceiling else np.nan)


def _chromosomes(
    contigs: Labels, names: Labels, samples: list[Sample], with_x: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Each row's chromosome or 0, and whether it names none. Other contigs are counted."""
    is_blank = np.array([name.lower() in vocabulary.MISSING for name in contigs.names])
    numbers = np.array([chromosome_number(name, with_x) for name in contigs.names], np.int8)
    skipped = np.flatnonzero(((numbers == 0) & ~is_blank)[contigs.codes])
    pairs = names.codes[skipped].astype(np.int64) * len(contigs.names) + contigs.codes[skipped]
    for pair, count in zip(
        *(part.tolist() for part in np.unique(pairs, return_counts=True)), strict=True
    ):
        sample, contig = divmod(pair, len(contigs.names))
        name = chromosome_name(contigs.names[contig])
        samples[sample].skipped[name] = samples[sample].skipped.get(name, 0) + count
    return numbers[contigs.codes], is_blank[contigs.codes]


def _checked_numbers(table: Table, columns: Sequence[int], numbers: np.ndarray) -> np.ndarray:
    drop_placeholders(table, numbers)
    for column, values in zip(columns, numbers, strict=True):
        is_bad = values > LARGEST_VALUE
        table.flag(is_bad, column, "which is not a number. Give a number, or NA if it is missing.")
        values[is_bad] = np.nan
    return np.maximum(numbers, _LOWEST_VALUE, out=numbers)


def drop_placeholders(table: Table, cells: np.ndarray, *, are_counts: bool = False) -> None:
    """Make missing what programs write for a missing number. `cells` has the table's rows last."""
    is_placeholder = np.isin(cells, _PLACEHOLDERS)
    is_placeholder |= np.isfinite(cells) & (cells < -LARGEST_VALUE)
    if are_counts:
        is_placeholder |= (cells < 0) & (cells == np.round(cells))
    if is_placeholder.any():
        line = table.lines[np.atleast_2d(is_placeholder).any(axis=0).argmax()]
        table.notes.add(
            "Read as missing the numbers that only stand for a missing value, such as "
            f"{cells[is_placeholder][0]:.0f}",
            f"{is_placeholder.sum():,} in {table.place(line)} onward",
        )
        cells[is_placeholder] = np.nan
