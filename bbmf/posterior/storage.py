"""Save and load fits, chains and factors.

A fit's tables are for people and other programs. `bbmf.load` reads `fit.npz` alone, which holds
everything exactly and is replaced in one step.
"""

import json
import shutil
import tempfile
from collections import ChainMap
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bbmf.atlas.matching import with_entries
from bbmf.base.archive import check_version, read_archive, write_archive
from bbmf.base.files import PARTIAL_SUFFIX, read_json, write_json, write_table
from bbmf.model.factors import Factors, factor_names
from bbmf.posterior.draws import FitDraws
from bbmf.posterior.migration import column_array, migrated
from bbmf.sampler.chain import Chain, Draws, Refit

# Each matrix of a fit, with the names of its two axes.
_MATRICES = {
    "W": ("sample", "factor"),
    "H": ("factor", "feature"),
    "Z": ("sample", "feature"),
    "W_probability": ("sample", "factor"),
    "H_probability": ("factor", "feature"),
    "Z_probability": ("sample", "feature"),
    "X_probability": ("sample", "feature"),
}
# Each other table, with the name of its rows, if they have one.
_TABLES = {
    "factors": "factor",
    "noise": "feature",
    "pair_check": None,
    "event_check": None,
    "rank_curves": None,
    "links": None,
    "strata": None,
}
# These follow from the rest, so fit.npz need not hold them.
_DERIVED = {"carriers": "sample", "frequencies": None, "stratum_events": None, "transitions": None}
# These are in fit.npz alone, as the user has them in frequencies.tsv or from `bbmf binarize`.
_UNLISTED_MATRICES = {
    "X": ("sample", "feature"),
    "H_core": ("factor", "feature"),
    "H_support": ("factor", "feature"),
}
_DESCRIPTIONS = {"features": "feature", "samples": "sample"}
ASSIGNMENT_TABLES = ("carriers", "W", "W_probability", "resemblance")
_NO_CURVES = pd.DataFrame(columns=["hidden", "rank", "log_loss", "standard_error"])
FILES = (
    *(f"{name}.tsv" for name in (*_MATRICES, *_TABLES, *_DERIVED)),
    "traces.nc",
    "fit.npz",
    "summary.json",
)


def write_fit(part: Callable[[str], Any], folder: Path) -> None:
    """Write each `part`, by its name, beside the old files, and only then put it in their place."""
    from bbmf.posterior.trace_export import write_traces

    folder.mkdir(parents=True, exist_ok=True)
    scratch = Path(tempfile.mkdtemp(PARTIAL_SUFFIX, ".", folder))
    try:
        rows = {name: axes[0] for name, axes in _MATRICES.items()} | _TABLES | _DERIVED
        for name, row_name in rows.items():
            table = _NO_CURVES if part(name) is None else part(name)
            labelled = table.set_axis(table.index.to_flat_index().rename(row_name))
            write_table(labelled, scratch / f"{name}.tsv", index=row_name is not None)
        write_traces(part("traces"), scratch / "traces.nc")
        _write_archive(part, scratch / "fit.npz")
        write_json(part("summary"), scratch / "summary.json")
        # The summary is the sign that the other files belong together.
        (folder / "summary.json").unlink(missing_ok=True)
        for name in FILES:
            (scratch / name).replace(folder / name)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def read_fit(folder: Path) -> dict[str, Any]:
    """The parts of a fit, by name."""
    if not (folder / "fit.npz").exists() and (folder / "fit" / "fit.npz").exists():
        folder /= "fit"
    _check_summary_version(folder / "summary.json")
    header, arrays = migrated(*read_archive(folder / "fit.npz", "fit"))
    labels = {axis: _as_index(**header["labels"][axis]) for axis in ("sample", "feature")}
    labels["factor"] = pd.Index(factor_names(header["summary"]["rank"]), dtype=str)
    parts: dict[str, Any] = {"rank_curves": None}
    for name, (rows, columns) in (_MATRICES | _UNLISTED_MATRICES).items():
        values = arrays[name].astype(float, copy=False)
        values[values < 0] = np.nan
        parts[name] = pd.DataFrame(values, labels[rows], labels[columns], copy=False)
    for name, columns in header["tables"].items():
        table = pd.DataFrame({column: arrays[f"{name}.{column}"] for column in columns}, copy=False)
        row_name = (_TABLES | _DESCRIPTIONS).get(name)
        parts[name] = table.set_axis(labels[row_name]) if row_name else table
    if "atlas_entry" not in parts["factors"]:  # it was saved before there was an atlas
        parts["factors"] = with_entries(*(parts[n] for n in ("factors", "H", "H_core", "features")))
    packed = [_read_draws(arrays, f"chain_{n}") for n in range(1, header["chains"] + 1)]
    chains = tuple(FitDraws(draws, parts["X"].shape) for draws in packed)
    draws = FitDraws(_read_draws(arrays, "draws"), parts["X"].shape)
    return parts | {"draws": draws, "chains": chains, "summary": header["summary"]}


def save_chain(chain: Chain, path: Path | str) -> None:
    header = {"index": chain.index, "origin": chain.origin, "acceptance": chain.acceptance}
    arrays = _prefixed("traces", chain.traces) | _prefixed("draws", chain.draws.arrays)
    write_archive(path, "chain", header, arrays | _prefixed("best", chain.best.arrays))


def load_chain(path: Path | str) -> Chain:
    header, arrays = migrated(*read_archive(path, "chain"))
    draws, best = _read_draws(arrays, "draws"), _read_draws(arrays, "best")
    traces = _under("traces", arrays)
    return Chain(header["index"], header["origin"], traces, draws, best, header["acceptance"])


def save_refits(refits: dict[int, Refit], path: Path | str) -> None:
    arrays = [_prefixed(str(number), refit.arrays) for number, refit in refits.items()]
    write_archive(path, "set of refits", {"numbers": list(refits)}, dict(ChainMap(*arrays)))


def load_refits(paths: Iterable[Path | str]) -> list[Refit]:
    """Those of all the files, in the order of their numbers."""
    found: dict[int, Refit] = {}
    for path in paths:
        header, arrays = read_archive(path, "set of refits")
        found |= {n: Refit.from_arrays(_under(str(n), arrays)) for n in header["numbers"]}
    return [found[number] for number in sorted(found)]


def save_factors(factors: Factors, path: Path | str) -> None:
    write_archive(path, "factorization", {}, factors._asdict())


def load_factors(path: Path | str) -> Factors:
    return Factors(**read_archive(path, "factorization")[1])


def _write_archive(part: Callable[[str], Any], path: Path) -> None:
    arrays = _prefixed("draws", part("draws").packed.arrays)
    for number, chain in enumerate(part("chains"), 1):
        arrays |= _prefixed(f"chain_{number}", chain.packed.arrays)
    for name in (*_UNLISTED_MATRICES, *_MATRICES):
        values = part(name).to_numpy()
        binary = not name.endswith(("_probability", "_support"))
        arrays[name] = np.nan_to_num(values, nan=-1).astype(np.int8) if binary else values
    tables = {name: part(name) for name in (*_TABLES, *_DESCRIPTIONS, "traces")}
    columns = {name: list(table) for name, table in tables.items() if table is not None}
    for name in columns:
        for column, values in tables[name].items():
            arrays[f"{name}.{column}"] = column_array(values)
    labels = dict(zip(("sample", "feature"), map(_describe_index, part("X").axes), strict=True))
    header = {
        "summary": part("summary"),
        "labels": labels,
        "tables": columns,
        "chains": len(part("chains")),
    }
    write_archive(path, "fit", header, arrays)


def _describe_index(index: pd.Index) -> Any:
    """Labels that JSON has no type for, such as dates, become text."""
    described = {"labels": index.tolist(), "names": list(index.names)}
    return json.loads(json.dumps(described, default=str))


def _as_index(labels: list[Any], names: list[Any]) -> pd.Index:
    return (
        pd.MultiIndex.from_tuples(labels, names=names)
        if names[1:]
        else pd.Index(labels, name=names[0])
    )


def _prefixed(prefix: str, arrays: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    return {f"{prefix}.{name}": values for name, values in arrays.items()}


def _under(prefix: str, arrays: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    parts = {tuple(name.split(".", 1)): values for name, values in arrays.items()}
    return {key[-1]: values for key, values in parts.items() if key[0] == prefix}


def _read_draws(arrays: dict[str, np.ndarray], prefix: str) -> Draws:
    return Draws.from_arrays(_under(prefix, arrays))


def _check_summary_version(path: Path) -> None:
    """A newer format need not have a `fit.npz` at all, but it will have a summary."""
    try:
        version = read_json(path)["format_version"]
    except (OSError, ValueError, KeyError, TypeError):
        return
    check_version(version, path)
