"""From files of mutations to a feature for each chosen gene."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from bbmf.base.errors import InputError
from bbmf.base.prose import counted
from bbmf.dataset.features import MUTATION
from bbmf.dataset.genes import drivers, symbol
from bbmf.dataset.sample_names import match_samples
from bbmf.readers.mutations import Mutations, as_symbols, read_mutations
from bbmf.readers.name_lists import read_names
from bbmf.readers.sources import Sources
from bbmf.tables.bounds import check_cells
from bbmf.tables.messages import Notes, Problems

RAREST = 0.03
ALL = "all"


class Sequencing(NamedTuple):
    """`genes` and `sequenced` map the names that the user listed to where they stand."""

    files: list[Mutations]
    genes: dict[str, str]
    sequenced: dict[str, str]


def read_sequencing(sources: Sources) -> Sequencing:
    settings, found = sources.settings, Sequencing([], {}, {})
    for path in settings.mutations:
        with sources.problems.catching(path):
            found.files.append(read_mutations(path, sources))
    for name in ("genes", "sequenced"):
        if (setting := getattr(settings, name)) not in (None, ALL):
            with sources.problems.catching(setting):
                getattr(found, name).update(read_names(setting, f"--{name}", sources))
    return found


def mutation_matrix(
    sequencing: Sequencing, samples: pd.DataFrame, sources: Sources, fitted: Sequence[str] | None
) -> pd.DataFrame:
    """The `samples`, with their `patient`, × genes: those that were `fitted`, if any were."""
    files, notes = _matched(sequencing.files, samples, sources.notes), sources.notes
    silent = _listed_as_sequenced(sequencing, samples, sources).difference(
        pd.concat([file.samples for file in files])
    )
    # They have no mutation in any gene that a file could have shown.
    files += [file._replace(samples=pd.Series(silent), cells=file.cells[:0]) for file in files]
    genes = pd.Index(fitted or _listed_genes(sequencing), dtype=str).unique()
    is_chosen = not len(genes)
    if is_chosen:
        genes = pd.Index(sorted({gene for file in files for gene in file.cells["gene"].unique()}))
        genes = genes if sources.settings.genes == ALL else genes.intersection(drivers().index)
    check_cells(len(samples), len(genes), files[0].path)
    values = np.full((len(samples), len(genes)), np.nan, np.float32)
    for file in files:
        rows = samples.index.get_indexer(file.samples)
        values[rows] = np.fmax(values[rows], _values(file, genes))
    matrix = pd.DataFrame(values, samples.index, genes).astype(float)
    _say_who_was_sequenced(
        matrix.index.isin(pd.concat([f.samples for f in files])), samples, sources
    )
    if is_chosen:
        shares = matrix.mean().sort_values(ascending=False, kind="stable")
        matrix = matrix[shares.index[shares >= RAREST]]
    if matrix.columns.empty:
        remark = (
            f"No driver is mutated in {RAREST:.0%} of the samples; --genes names others. Unused"
        )
        notes.add(remark, *(file.path.name for file in sequencing.files))
    notes.add("Not in the table of mutations, and so missing", *matrix.columns[matrix.isna().all()])
    return matrix.add_suffix(f"_{MUTATION}")


def _matched(files: list[Mutations], samples: pd.DataFrame, notes: Notes) -> list[Mutations]:
    """Under the cohort's names. Of several files, some may be about other samples."""
    matched, errors = [], []
    for file in files:
        try:
            matches = match_samples(samples, file.samples.to_frame(), str(file.path))
        except InputError as error:
            errors.append(error)
            continue
        for how, pairs in matches.inexact.groupby("how", sort=False):
            both = (f"{ours} to {theirs}" for ours, theirs in pairs["name"].items())
            notes.add(f"Matched samples to their mutations {how}", *both, warn=False)
        names = matches.pairs["name"]
        others = pd.Index(file.samples).unique().difference(names, sort=False)
        notes.add("Sequenced, but not in the cohort", *others, warn=False)
        cells = file.cells.merge(
            names.reset_index(), left_on="sample", right_on="name", suffixes=("_", "")
        )
        matched.append(file._replace(samples=pd.Series(names.index), cells=cells))
    if not matched:
        raise errors[0]
    unused = {file.path for file in files} - {file.path for file in matched}
    notes.add("No sample of the cohort is in", *sorted(path.name for path in unused))
    return matched


def _listed_as_sequenced(
    sequencing: Sequencing, samples: pd.DataFrame, sources: Sources
) -> pd.Index:
    if sources.settings.sequenced == ALL:
        return samples.index
    if not sequencing.sequenced:
        return samples.index[:0]
    names = pd.DataFrame({"name": list(sequencing.sequenced)})
    return match_samples(samples, names, f"--sequenced {sources.settings.sequenced}").pairs.index


def _listed_genes(sequencing: Sequencing) -> list[str]:
    problems = Problems()
    for name, place in sequencing.genes.items():
        known = (
            file.cells["gene"] if file.genes is None else file.genes for file in sequencing.files
        )
        if not symbol(name) and not any((genes == name).any() for genes in known):
            problems.append(
                f"{place}: {name!r} is no gene symbol that bbmf or the mutations know. Correct it, "
                "or leave it out."
            )
    problems.stop_if_any()
    return list(as_symbols(list(sequencing.genes)))


def _values(file: Mutations, genes: pd.Index) -> np.ndarray:
    """Its samples × genes."""
    values = np.zeros((len(file.samples), len(genes)), np.float32)
    if file.genes is not None:
        values[:, ~genes.isin(file.genes)] = np.nan
    cells = file.cells[file.cells["gene"].isin(genes)].sort_values("value", na_position="first")
    rows = pd.Index(file.samples).get_indexer(cells["sample"])
    values[rows, genes.get_indexer(cells["gene"])] = cells["value"]
    return values


def _say_who_was_sequenced(
    is_sequenced: np.ndarray, samples: pd.DataFrame, sources: Sources
) -> None:
    how = "is named in the mutations, with any kind of change or none"
    how += ", or in --sequenced" * bool(sources.settings.sequenced)
    sources.notes.add(
        f"A sample counts as sequenced if it {how}",
        counted(int(is_sequenced.sum()), "sample"),
        warn=False,
    )
    cure = "" if sources.settings.sequenced else ". If they were, add --sequenced all, or list them"
    sources.notes.add(
        f"Taken as not sequenced, so their mutations are missing{cure}",
        *samples.index[~is_sequenced],
    )
